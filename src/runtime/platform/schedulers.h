#ifndef FTCT_SCHEDULERS_H
#define FTCT_SCHEDULERS_H

#include <starpu.h>

#include "ftct/status.h"

/* The policy that `wanted` names, or else STARPU_SCHED, or else the default: one of StarPU's, one
 * of STARPU_SCHED_LIB's, or the first in a shared object. It lasts until the next call. */
ftct_status scheduler_choose(const char *wanted, struct starpu_sched_policy **policy);

#endif
