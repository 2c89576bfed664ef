/* All the grids that this rank holds slabs of. */
#ifndef FTCT_LOCAL_GRIDS_H
#define FTCT_LOCAL_GRIDS_H

#include "src/runtime/grids/local_grid.h"

typedef struct {
    GridContext context;
    size_t count;
    LocalGrid **held;     /* in the scheme's order */
    LocalGrid **by_index; /* one a grid of the scheme; NULL where this rank has no slab */
} LocalGrids;

/* Takes up the slabs that the distribution gives this rank. `grids` starts zeroed, and must not
 * move. Call local_grids_clear afterwards, even if this fails. */
ftct_status local_grids_create(Platform *platform, Distribution distribution, LocalGrids *grids);
void local_grids_clear(LocalGrids *grids);

/* Gives up and takes up slabs after the owners have changed. Nothing may be pending. */
ftct_status local_grids_redistribute(LocalGrids *grids, Distribution distribution);

/* The first of this rank's slabs, and the one after a slab; NULL at the end. Empty ones do not
 * count. */
Slab *local_grids_first_slab(const LocalGrids *grids);
Slab *local_grids_next_slab(const LocalGrids *grids, const Slab *slab);

#define FOR_EACH_SLAB(slab, grids)                              \
    for (Slab * (slab) = local_grids_first_slab(grids); (slab); \
         (slab) = local_grids_next_slab(grids, slab))

void local_grids_begin_round(LocalGrids *grids, RoundSteps round);

/* Starts the chains of the grids that are `due`, which has one entry a grid of the scheme. For a
 * solver that is itself parallel, it also waits for each. */
ftct_status local_grids_start(LocalGrids *grids, const bool *due, int64_t goal, bool may_retry);

/* After a full or a partial combination: the grids' next values come from its pieces. */
void local_grids_take_from(LocalGrids *grids, const Gather *pieces, bool partial);

/* How much of this round's work is done, from 0 to 1. */
double local_grids_progress(const LocalGrids *grids);

#endif
