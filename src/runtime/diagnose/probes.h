/* A few numbers taken from each grid in one pass: integrals, and its values at some points. They
 * are small enough for every rank to know. All of it is collective. */
#ifndef FTCT_PROBES_H
#define FTCT_PROBES_H

#include "src/runtime/grids/local_grids.h"

typedef struct {
    ftct_measure_fn *measure; /* NULL for the mass */
    void *user;
} Scalar;

/* They give a row of numbers: the scalars, and then all fields of each point. */
typedef struct {
    size_t scalar_count, point_count;
    const Scalar *scalars;
    const double *points; /* checked */
} Probes;

size_t probes_width(const Probes *probes, int fields);

/* Fills `points` with the first of one fixed sequence of random ones. */
void probes_scatter(const Domain *domain, size_t count, double *points);

/* The mean absolute value. */
double probes_mean_size(const double *values, size_t count);

/* Between rounds: the row of the combined solution, which is read with these coefficients. */
ftct_status probes_read_combined(const Probes *probes, LocalGrids *grids,
                                 const double *coefficients, double *row);

/* Before a combination: a row for each grid of the scheme, from its own result. That of a grid that
 * has failed is NaN. */
ftct_status probes_read_own(const Probes *probes, LocalGrids *grids, double *rows);

#endif
