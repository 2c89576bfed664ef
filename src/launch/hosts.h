/* Which hosts a launch uses: those that the launcher picks, until one is lost. */
#ifndef FTCT_HOSTS_H
#define FTCT_HOSTS_H

#include "src/launch/argv.h"
#include "src/launch/rank_table.h"

typedef struct {
    char name[HOST_NAME_SIZE];
    char address[ADDRESS_SIZE]; /* empty for the supervisor's own, and for an unseen spare */
    bool unseen;                /* a spare from which no rank has reported yet */
    int ranks;                  /* that it is trusted with */
    int vacated;                /* that it had when it was lost, until a spare takes them */
    double suspected_at;        /* its first death in the latest job; infinite if it saw none */
} Host;

/* Every host that the launch has met. Starts zeroed. */
typedef struct {
    Host *items;
    size_t count, capacity;
    LauncherKind launcher;
    int most_ranks; /* on one host, as the user placed them */
    bool some_lost;
} Hosts;

void hosts_clear(Hosts *hosts);

/* Judges the hosts by a broken job, of which `absent` ranks never reported. A host is trusted with
 * its survivors. If the job has none, its launcher probably ended it, and a host is trusted with
 * the ranks whose end it reported. With `replace`, a host that showed any sign of life keeps all.
 */
ftct_status hosts_survey(Hosts *hosts, const RankTable *table, int absent, const Argv *launcher,
                         bool replace);

/* For when a new job cannot start: gives up the remote host that had the first death, or else a new
 * spare. Gives its name, or NULL if there is no such host, or no other. */
const char *hosts_drop_suspect(Hosts *hosts);

/* Gives this host the ranks of a lost one, if some are waiting and the launch has not met it. */
ftct_status hosts_offer_spare(Hosts *hosts, const char *name, bool *taken);

int hosts_ranks(const Hosts *hosts);

/* Once a host is lost, rewrites the launcher's arguments to place `size` ranks on the others, in
 * proportion. */
ftct_status hosts_restrict(const Hosts *hosts, int size, Argv *launcher);

#endif
