/* The picture of a slice: a row of panels for each field, the solution beside its error. */
#ifndef FTCT_SLICE_CHART_H
#define FTCT_SLICE_CHART_H

#include "ftct/solver.h"
#include "src/cli/plot/slice.h"

typedef struct {
    Slice slice; /* on which one or two axes vary, with the cells that were sampled */
    int fields;
    double time;
    const ftct_solver *solver; /* for the exact solution; may be NULL */
    const int *operations;     /* along each of FTCT_MAX_DIM axes; NULL for plain values */
    size_t count;
    double *points, *values;
} SlicePicture;

ftct_status slice_chart_draw(const SlicePicture *picture, const char *path);

#endif
