/* Looking at the combined solution between rounds, through the grids sampled from it. */
#ifndef FTCT_OBSERVE_H
#define FTCT_OBSERVE_H

#include "src/runtime/chain.h"

typedef ftct_status SlabVisit(ftct_run *run, Slab *slab, ftct_grid *view, void *context);

/* Collective: runs `visit` as a task on each slab's values, and waits for all. */
ftct_status observe_slabs(ftct_run *run, SlabVisit *visit, void *context);

/* An order for a task on a slab between rounds. */
Order observe_order(Slab *slab, int priority);

/* Collective: these fill in the run's figures. The error comes after the mass. */
ftct_status observe_mass(ftct_run *run);
ftct_status observe_error(ftct_run *run);

#endif
