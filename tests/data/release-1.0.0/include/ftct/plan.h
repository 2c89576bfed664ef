/* What a run would do on some number of ranks, found without StarPU, MPI or any grid's memory. */
#ifndef FTCT_PLAN_H
#define FTCT_PLAN_H

#include "solver.h"

FTCT_BEGIN_DECLARATIONS

typedef struct ftct_plan ftct_plan;

/* The plan that a run with these options and this solver starts with on `ranks` ranks. */
FTCT_API ftct_status ftct_plan_create(const ftct_options *options, const ftct_solver *solver,
                                      int ranks, ftct_plan **plan);
FTCT_API void ftct_plan_free(ftct_plan *plan);

/* A rank's predicted work over the mean of all ranks. */
FTCT_API double ftct_plan_load(const ftct_plan *plan, int rank);

/* The grids, or slabs of split grids, that a rank holds. */
FTCT_API size_t ftct_plan_slabs(const ftct_plan *plan, int rank);

/* The bytes of a rank's grids, subspaces and buffers, with one worker. */
FTCT_API double ftct_plan_memory(const ftct_plan *plan, int rank);

/* The bytes that a rank sends in one combination. */
FTCT_API double ftct_plan_bytes_sent(const ftct_plan *plan, int rank);

/* The bytes that all ranks together would send in one all-reduce of the whole sparse grid. */
FTCT_API double ftct_plan_bytes_allreduce(const ftct_plan *plan);

FTCT_END_DECLARATIONS

#endif
