#ifndef FTCT_SCHEDULERS_H
#define FTCT_SCHEDULERS_H

#include <starpu.h>

#include "ftct/status.h"

/* The policy that `wanted` names, or else STARPU_SCHED, or else the default: one of StarPU's, one
 * of STARPU_SCHED_LIB's, or the first in a shared object. It lasts as long as the process. */
ftct_status scheduler_choose(const char *wanted, struct starpu_sched_policy **policy);

/* Once StarPU runs: the priorities that its policy takes. */
void scheduler_priorities(int *least, int *most);

#endif
