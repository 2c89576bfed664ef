/* Which rank owns each slab. Pure functions, with the same result on every rank. */
#ifndef FTCT_PLACEMENT_H
#define FTCT_PLACEMENT_H

#include "src/plan/layout.h"

/* Slabs of like level go together, since they share most subspaces, and costs are evened out. */
ftct_status placement_choose(const Layout *layout, int ranks, int *owners);

#endif
