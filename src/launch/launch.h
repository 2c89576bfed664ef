/* What the user has asked of a launch. */
#ifndef FTCT_LAUNCH_INTERNAL_H
#define FTCT_LAUNCH_INTERNAL_H

#include <stdatomic.h>

#include "ftct/launch.h"
#include "src/launch/argv.h"

struct ftct_launch {
    int ranks, tries;
    Argv launcher; /* empty for the default */
    double timeout;
    char *scratch, *address; /* NULL for automatic */
    bool replace;
    ftct_notice_fn *notice;
    void *user;
    atomic_int stop_requests;
};

#endif
