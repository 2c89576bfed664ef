/* Which grids to cut, found by a trial packing. Ranks are filled up to a deadline, with the
 * costliest grid first, and each grid is cut into the fewest slabs that still fit. The deadline
 * starts just above the mean load, and moves back until everything fits. Halos count as load. */
#ifndef FTCT_PACKING_H
#define FTCT_PACKING_H

#include "src/plan/cuts.h"

/* `costs` and `parts` have one entry a grid. If it came to a packing, `owners` receives a new array
 * with the rank of each slab in it, grid by grid. */
ftct_status packing_choose_cuts(const Problem *problem, const double *costs, int ranks,
                                Parts *parts, int **owners);

#endif
