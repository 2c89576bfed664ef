/* What makes two grids alike, so that they share most of their subspaces. */
#ifndef FTCT_LEAN_H
#define FTCT_LEAN_H

#include "codelets/kernels/slab.h"
#include "src/scheme/level.h"

/* How far a grid leans towards an axis. A grid and those just above it lean nearly alike. */
static inline double lean(Level level, double mean_level, int axis)
{
    return level.at[axis] - mean_level;
}

static inline double mean_level(const SlabShape *shape)
{
    return (double)level_sum(shape->level) / shape->dim;
}

#endif
