/* Which hosts a launcher is told to use: as the user said, until one is lost. */
#ifndef FTCT_HOSTS_H
#define FTCT_HOSTS_H

#include "src/launch/argv.h"
#include "src/launch/rank_table.h"

/* Whether the launcher's arguments or a batch system's allocation may put ranks on other hosts. */
bool hosts_may_be_remote(const Argv *launcher, const char *this_host);

typedef struct {
    char name[HOST_NAME_SIZE];
    char address[ADDRESS_SIZE]; /* empty for the supervisor's own */
    int ranks;                  /* that it can be trusted with */
    double first_death;         /* on the rank table's clock; infinite if it saw none */
} Host;

/* Starts zeroed. */
typedef struct {
    Host *items;
    size_t count, capacity;
    LauncherKind launcher;
    bool some_lost; /* in this job or an earlier one */
} Hosts;

void hosts_clear(Hosts *hosts);

/* Finds where a broken job's survivors were. If it has none, its launcher probably ended it, and
 * hosts are trusted with the ranks whose end they reported. */
ftct_status hosts_survey(Hosts *hosts, const RankTable *table, const Argv *launcher);

/* For when a new job cannot start: gives up the remote host that had the first death. Gives its
 * name, or NULL if there is no such host, or no other. */
const char *hosts_drop_suspect(Hosts *hosts);

int hosts_ranks(const Hosts *hosts);

/* Once a host is lost, rewrites the launcher's arguments to place `size` ranks on the others, in
 * proportion. Leaves those of an unknown launcher alone. */
ftct_status hosts_restrict(const Hosts *hosts, int size, Argv *launcher);

#endif
