/* An interpolant on a full grid, found an axis at a time. */
#ifndef FTCT_RESAMPLE_H
#define FTCT_RESAMPLE_H

#include "src/grid/interpolant.h"

/* The points along an axis, as shares of it: (first + i) / cells, for i below count. */
typedef struct {
    double first, cells;
    int64_t count;
} Ticks;

/* Room for the steps between, which a caller keeps from grid to grid. It starts zeroed. */
typedef struct {
    double *values[2];
    size_t capacities[2];
} ResampleRoom;

/* results += factor * the interpolant, on the product of each axis's ticks, with the first axis
 * fastest and the field slowest. Uses OpenMP's threads. */
ftct_status resample_add(const Interpolant *interpolant, double factor, const Ticks *ticks,
                         ResampleRoom *room, double *results);
void resample_room_clear(ResampleRoom *room);

#endif
