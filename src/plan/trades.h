/* Improving a placement by trading slabs between ranks. Pure, with the same result on every rank.
 */
#ifndef FTCT_TRADES_H
#define FTCT_TRADES_H

#include "src/plan/layout.h"

typedef struct {
    int ranks;
    const double *costs;  /* one a slab */
    const double *speeds; /* one a rank, or NULL for equal ones */
    double most_values;   /* that a rank's slabs and tiles may grow to, or 0 for any number */
} Workload;

/* Moves as few slabs as it can to even out the ranks' times: their slabs' costs over their speed.
 */
ftct_status trades_even_out(const Layout *layout, const Workload *workload, int *owners);

#endif
