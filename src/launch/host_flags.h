/* Reading and rewriting the flags that tell a launcher which hosts to use. */
#ifndef FTCT_HOST_FLAGS_H
#define FTCT_HOST_FLAGS_H

#include "src/launch/argv.h"
#include "src/launch/origin.h"

/* Whether the launcher's arguments may put ranks on other hosts. */
bool host_flags_may_be_remote(const Argv *launcher, const char *this_host);

/* Whether they have a list or a file of hosts at all, and whether one has this name or address. */
bool host_flags_given(const Argv *launcher);
bool host_flags_mention(const Argv *launcher, const char *name);

typedef struct {
    const char *name;
    int ranks;
} HostShare;

/* Replaces the flags by ones that place ranks so. `crowded` means that a host gets more than the
 * user gave any. Leaves those of an unknown launcher alone. */
ftct_status host_flags_replace(Argv *launcher, LauncherKind kind, const HostShare *shares,
                               size_t count, bool crowded);

#endif
