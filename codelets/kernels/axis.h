/* The kinds of axis, and the points that a grid has along each. */
#ifndef FTCT_AXIS_H
#define FTCT_AXIS_H

#include <stdbool.h>
#include <stdint.h>

/* An axis of n cells has the nodes 0 to n. A grid stores all of them on a closed axis, all but the
 * last on a periodic one, and only the interior on one that is zero at both ends. */
typedef enum { BOUNDARY_PERIODIC, BOUNDARY_CLOSED, BOUNDARY_ZERO } Boundary;

typedef struct {
    Boundary boundary;

    /* A passive axis is never hierarchised, and stores so many points at any level. Otherwise 0. */
    int32_t passive_points;
} Axis;

static inline bool axis_periodic(Axis axis)
{
    return axis.boundary == BOUNDARY_PERIODIC;
}

/* The node of stored point 0. */
static inline int axis_first_node(Axis axis)
{
    return axis.boundary == BOUNDARY_ZERO;
}

static inline int axis_points_beyond_cells(Axis axis)
{
    return (axis.boundary == BOUNDARY_CLOSED) - (axis.boundary == BOUNDARY_ZERO);
}

/* The spacing is the length over this. */
static inline int32_t axis_cells(Axis axis, int level)
{
    return axis.passive_points > 0 ? axis.passive_points - axis_points_beyond_cells(axis)
                                   : INT32_C(1) << level;
}

/* The points that are stored. */
static inline int32_t axis_points(Axis axis, int level)
{
    return axis_cells(axis, level) + axis_points_beyond_cells(axis);
}

#endif
