/* Sums over the points that a slab owns. */
#ifndef FTCT_MEASURE_H
#define FTCT_MEASURE_H

#include "src/grid/view.h"

/* The trapezoidal integral, summed over the fields. */
double measure_mass(const ftct_grid *grid);

typedef struct {
    ftct_exact_fn *value;
    void *user;
    double time;
} Exact;

typedef struct {
    double error, count, greatest;
} ErrorSums;

/* Adds the absolute errors at the points of one subspace. A point on a periodic face counts once
 * for each of its copies on the closed box, and a face that is zero does not count. */
void measure_error(const ftct_grid *grid, Level subspace, Exact exact, ErrorSums *sums);

#endif
