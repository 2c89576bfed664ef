/* Sums over the grids that do without the lost ones. A grid's contribution is the mixed difference
 * of its result and those of the grids one level coarser. It shrinks by a steady ratio from level
 * to level, and that gives each lost result in terms of its neighbours'. Pure. */
#ifndef FTCT_STAND_INS_H
#define FTCT_STAND_INS_H

#include "src/scheme/scheme.h"

typedef struct {
    size_t count;
    double *weights; /* a row for each sum, with an entry a grid */
} WeightedSums;

/* Moves the weights of the grids that are `lost` to others. Where too many are lost for that, some
 * keep a weight. */
ftct_status stand_ins_apply(const ftct_scheme *scheme, const bool *lost, double ratio,
                            WeightedSums sums);

#endif
