/* Who holds what during a round. It is the same on every rank, and changes only between rounds. */
#ifndef FTCT_DISTRIBUTION_H
#define FTCT_DISTRIBUTION_H

#include "src/plan/layout.h"

typedef struct {
    const Problem *problem;
    const Layout *layout;
    int ranks;
    const int *owners;    /* one a slab */
    const Groups *groups; /* NULL unless the solver is itself parallel */
} Distribution;

#endif
