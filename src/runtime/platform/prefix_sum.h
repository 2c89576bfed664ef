/* Giving each rank its own stretch of something that all fill. */
#ifndef FTCT_PREFIX_SUM_H
#define FTCT_PREFIX_SUM_H

#include "src/runtime/platform/communicator.h"

/* Collective: sums `own` over the ranks before this one, and over all. It agrees on `status` too.
 */
ftct_status comm_prefix_sum(Communicator *comm, ftct_status status, size_t own, size_t *before,
                            size_t *total);

#endif
