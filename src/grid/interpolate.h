/* Multilinear interpolation on a component grid. */
#ifndef FTCT_INTERPOLATE_H
#define FTCT_INTERPOLATE_H

#include "src/grid/domain.h"

/* FTCT_BAD_INPUT if a coordinate is not finite, or lies outside a closed axis. */
ftct_status interpolate_check_points(const Domain *domain, size_t count, const double *points);

/* results[point][field] += factor * the interpolant at each checked point. `values` lies on the
 * slab's stored box. Only owned points count, so the shares of a grid's slabs add up. */
void interpolate_add(const Domain *domain, const SlabShape *shape, const double *values,
                     double factor, size_t count, const double *points, double *results);

#endif
