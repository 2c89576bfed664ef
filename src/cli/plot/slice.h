/* The axes of a solution, and which of them --slice holds fixed. */
#ifndef FTCT_SLICE_H
#define FTCT_SLICE_H

#include "ftct/status.h"

#define SLICE_HELP "hold axes fixed, as in x3=0.25,x4=0 or :,:,0.25,0"

typedef struct {
    int dim;
    double lower[FTCT_MAX_DIM], upper[FTCT_MAX_DIM];
    bool periodic[FTCT_MAX_DIM];
    bool held[FTCT_MAX_DIM];
    double position[FTCT_MAX_DIM]; /* of those held */
} Slice;

/* Holds the axes that `text`, which may be NULL, names. The dimension and the axes are set. */
ftct_status slice_parse(const char *text, Slice *slice);

/* Lists the axes that vary, and counts them. */
int slice_free_axes(const Slice *slice, int *axes);

/* From the lower end at 0 to the upper at 1. */
double slice_coordinate(const Slice *slice, int axis, double share);

/* The full grid of these levels on the axes that vary, the first of them fastest. The caller
 * frees `points`. */
double slice_grid_size(const Slice *slice, const int *level);
ftct_status slice_grid_points(const Slice *slice, const int *level, double **points);

#endif
