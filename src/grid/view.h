/* A slab as its solver sees it. */
#ifndef FTCT_VIEW_H
#define FTCT_VIEW_H

#include "codelets/workspace.h"
#include "ftct/solver.h"
#include "src/grid/domain.h"

struct ftct_grid {
    const Domain *domain;
    SlabShape shape;
    Box stored, owned;
    void *state;

    /* Set while a task works on it. */
    double *values;
    Workspace *workspace;
};

ftct_grid view_of(const Domain *domain, const SlabShape *shape);

/* The trapezoidal weight along one axis of a stored index; 0 in a halo. */
double view_axis_weight(const ftct_grid *grid, int axis, int64_t index);

#endif
