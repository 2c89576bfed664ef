/* Which rank owns each slab. Pure functions, with the same result on every rank. */
#ifndef FTCT_PLACEMENT_H
#define FTCT_PLACEMENT_H

#include "src/plan/layout.h"

/* Slabs of like level go together, since they share most subspaces, and costs are evened out. */
ftct_status placement_choose(const Layout *layout, int ranks, int *owners);

typedef struct {
    int ranks;
    const double *costs;  /* one a slab */
    const double *speeds; /* one a rank, or NULL for equal ones */
    double most_values;   /* that a rank's slabs and tiles may grow to, or 0 for any number */
} Workload;

/* Moves as few slabs as it can to even out the ranks' times: their slabs' costs over their speed.
 */
ftct_status placement_improve(const Layout *layout, const Workload *workload, int *owners);

#endif
