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

/* The 2^level + 1 points from end to end of an axis, on the line through a checked point. */
typedef struct {
    const double *through;
    int axis, level;
} Line;

/* The same for a line on a whole grid, several times as fast. A field's results are contiguous, and
 * lie `field_stride` after those of the one before. */
void interpolate_add_line(const Domain *domain, const SlabShape *shape, const double *values,
                          double factor, const Line *line, double *results, size_t field_stride);

#endif
