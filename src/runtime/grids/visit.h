/* Looking at the combined solution between rounds, through the grids sampled from it. */
#ifndef FTCT_VISIT_H
#define FTCT_VISIT_H

#include "src/runtime/grids/local_grids.h"

/* Collective: runs `visit` as a task on each slab, and waits for all. */
ftct_status visit_slabs(LocalGrids *grids, SlabVisit *visit, void *context);

/* The same for a visit that calls the solver, in which empty slabs must take part. */
ftct_status visit_with_solver(LocalGrids *grids, SlabVisit *visit, void *context);

/* The same before a combination, on a copy of each grid's own result. Failed grids are left out. */
ftct_status visit_own_results(LocalGrids *grids, SlabVisit *visit, void *context);

/* Collective: only gives every slab its values. */
ftct_status visit_restore(LocalGrids *grids);

/* For a task on a slab between rounds. */
TaskOptions visit_task_options(Slab *slab, int priority);

#endif
