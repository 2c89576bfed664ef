/* A slab as its solver sees it. */
#ifndef FTCT_VIEW_H
#define FTCT_VIEW_H

#include "codelets/workspace.h"
#include "ftct/solver.h"
#include "src/grid/domain.h"
#include "src/grid/guard.h"
#include "src/grid/own_array.h"

/* What a solver's decompose makes of a grid. */
typedef struct {
    Box box;
    bool refused;
} BoxChoice;

struct ftct_grid {
    const Domain *domain;
    SlabShape shape;
    Box stored, owned;
    void *state;
    Guard *guard; /* NULL without --guard */
    OwnArray array;

    /* For a solver that is itself parallel; else `ranks` is 0. */
    int rank, ranks;
    int64_t communicator; /* as Fortran's handle, which is an integer in every MPI */
    BoxChoice *choice;    /* in its decompose */

    /* Set while a task works on it. */
    double *values;
    Workspace *workspace;
};

ftct_grid view_of(const Domain *domain, const SlabShape *shape);

void view_join_group(ftct_grid *grid, int rank, int ranks, int64_t communicator);

/* The trapezoidal weight along one axis of a stored index; 0 in a halo. */
double view_axis_weight(const ftct_grid *grid, int axis, int64_t index);

#endif
