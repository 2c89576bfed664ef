/* Looking at the combined solution between rounds, through the grids sampled from it. */
#ifndef FTCT_VISIT_H
#define FTCT_VISIT_H

#include "src/runtime/grids/local_grids.h"

/* Collective: runs the visit as a task on each slab, and waits for all. */
ftct_status visit_slabs(LocalGrids *grids, Visit visit);

/* Collective: only gives every slab its values. */
ftct_status visit_restore(LocalGrids *grids);

/* For a task on a slab between rounds. */
TaskOptions visit_task_options(Slab *slab, int priority);

#endif
