/* What a run would do on some number of ranks, found without StarPU, MPI or any grid's memory. */
#ifndef FTCT_PLAN_H
#define FTCT_PLAN_H

#include "solver.h"

FTCT_BEGIN_DECLARATIONS

typedef struct ftct_plan ftct_plan;

/* Makes the `plan` that a run with `options` and `solver` starts with on `ranks` ranks. The solver
 * must outlive it. Free it with ftct_plan_free. Fails with FTCT_BAD_INPUT if the options describe
 * no run. */
FTCT_API ftct_status ftct_plan_create(const ftct_options *options, const ftct_solver *solver,
                                      int ranks, ftct_plan **plan);

/* Frees `plan`, which may be NULL. */
FTCT_API void ftct_plan_free(ftct_plan *plan);

/* The work that `plan` predicts for `rank`, over the mean of all ranks. Here and below, a rank must
 * be from 0 to one less than the plan's number of ranks. */
FTCT_API double ftct_plan_load(const ftct_plan *plan, int rank);

/* The grids, or slabs of split grids, that `rank` holds in `plan`. */
FTCT_API size_t ftct_plan_slabs(const ftct_plan *plan, int rank);

/* The bytes of the grids, subspaces and buffers of `rank` in `plan`, with one worker. */
FTCT_API double ftct_plan_memory(const ftct_plan *plan, int rank);

/* The bytes that `rank` sends in one combination under `plan`. */
FTCT_API double ftct_plan_bytes_sent(const ftct_plan *plan, int rank);

/* The messages in which `rank` sends those bytes under `plan`. */
FTCT_API size_t ftct_plan_messages(const ftct_plan *plan, int rank);

/* The bytes that all ranks of `plan` together would send in one all-reduce of the whole sparse
 * grid. */
FTCT_API double ftct_plan_bytes_allreduce(const ftct_plan *plan);

/* Replays one round of `plan` in SimGrid, in a child process, after timing the solver on a few
 * grids here. `platform` is the path of a SimGrid platform, or NULL for links of 100 Gb/s and 1 us.
 * Gives the `steps` of that round, its `seconds`, and the `efficiency`: the seconds on one rank,
 * over those seconds times the ranks. Fails with FTCT_BAD_INPUT if SimGrid is not installed, if it
 * cannot use the platform, or if the plan is too large or has compression or partial combinations.
 */
FTCT_API ftct_status ftct_plan_simulate(const ftct_plan *plan, const char *platform, int64_t *steps,
                                        double *seconds, double *efficiency);

FTCT_END_DECLARATIONS

#endif
