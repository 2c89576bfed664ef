/* A slab's interpolant at points. Only owned nodes count, so the results of a grid's slabs add up.
 */
#ifndef FTCT_INTERPOLATE_H
#define FTCT_INTERPOLATE_H

#include "src/grid/interpolant.h"

/* results[point][field] += factor * the interpolant. The points are given by quantity_shares. */
void interpolate_add_at_shares(const Interpolant *interpolant, double factor, size_t count,
                               const double *shares, double *results);

/* The same at checked points of the quantity's axes. */
void interpolate_add_quantity(const Domain *domain, const Quantity *quantity,
                              const Interpolant *interpolant, double factor, size_t count,
                              const double *points, double *results);

/* The same for plain values, at the order of the slab's basis. `values` lies on its stored box. */
void interpolate_add(const Domain *domain, const SlabShape *shape, const double *values,
                     double factor, size_t count, const double *points, double *results);

/* quantity_check_points for points of all axes. */
ftct_status interpolate_check_points(const Domain *domain, size_t count, const double *points);

#endif
