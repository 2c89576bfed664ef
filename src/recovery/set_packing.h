/* Weighted set packing: disjoint sets of the greatest total gain. */
#ifndef FTCT_SET_PACKING_H
#define FTCT_SET_PACKING_H

#include "src/scheme/bound.h"

typedef struct {
    Weight gain;
    int size;
    uint32_t members[MAX_DIM];
    bool chosen;
} PackingSet;

/* No element is in more than MAX_DIM sets. */
typedef struct {
    size_t element_count, set_count;
    PackingSet *sets;
    double effort, work;
    bool optimal;
} Packing;

/* Flags the chosen sets, and fills in `work` and `optimal`. The gains are used up. */
ftct_status set_packing_solve(Packing *packing);

#endif
