#ifndef FTCT_SCHEDULERS_H
#define FTCT_SCHEDULERS_H

#include "ftct/status.h"

/* The StarPU policy that `wanted` names, or else STARPU_SCHED, or else the default. The name that
 * comes back is StarPU's own, and lasts. */
ftct_status scheduler_choose(const char *wanted, const char **name);

#endif
