/* Numbers read from the combined solution between rounds. All of it is collective. */
#ifndef FTCT_OBSERVE_H
#define FTCT_OBSERVE_H

#include "src/runtime/grids/local_grids.h"

/* The combined solution, as a sum of the grids that are sampled from it. */
typedef struct {
    LocalGrids *grids;
    const double *coefficients; /* see scheme_reading_coefficients */
    double time;
} Reading;

/* The sum over grids of coefficient times `measure`. */
ftct_status observe_scalar(Reading reading, ftct_measure_fn *measure, void *user, double *result);
ftct_status observe_mass(Reading reading, double *mass);

/* The values at points that have been checked. */
ftct_status observe_points(Reading reading, size_t count, const double *points, double *values);

#endif
