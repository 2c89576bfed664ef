/* The bits that --corrupt flips, without telling anyone. */
#ifndef FTCT_BIT_FLIPS_H
#define FTCT_BIT_FLIPS_H

#include "src/runtime/grids/local_grid.h"

/* The step of this round after which the grid's bits flip, or NEVER. All ranks find the same. */
int64_t bit_flips_step(const LocalGrid *grid);

/* Flips those of them that lie in values which the slab owns. */
void bit_flips_strike(const Slab *slab, double *values);

#endif
