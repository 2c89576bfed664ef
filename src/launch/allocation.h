/* The batch system's allocation that a launch runs in, if any. */
#ifndef FTCT_ALLOCATION_H
#define FTCT_ALLOCATION_H

#include "src/launch/argv.h"

bool allocation_exists(void);

/* Adds the names of its hosts. Adds none unless it is Slurm's, and Slurm answers in `seconds`. */
ftct_status allocation_list_hosts(double seconds, Argv *names);

#endif
