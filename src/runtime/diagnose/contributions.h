/* Each grid's contribution to the solution: the mixed difference of its result and those of the
 * grids one level coarser. The scheme must have a grid for every level. Pure. */
#ifndef FTCT_CONTRIBUTIONS_H
#define FTCT_CONTRIBUTIONS_H

#include "src/scheme/scheme.h"

/* The grids' values at the probes. */
typedef struct {
    const ftct_scheme *scheme;
    size_t width;
    double *rows; /* one a grid */
} GridValues;

/* Gives the `lost` grids the values of stand-ins, or NaN where there is none. */
ftct_status grid_values_stand_in(GridValues values, const bool *lost, double ratio);

/* The mean absolute value of a sum with a weight for each grid. */
double grid_values_size(GridValues values, const double *weights);

/* Adds `factor` times the mean absolute value of each grid's contribution to `sizes`. */
ftct_status contributions_add(GridValues values, double factor, double *sizes);

#endif
