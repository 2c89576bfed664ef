/* The axes on which a quantity varies, and which of them --slice holds fixed. */
#ifndef FTCT_SLICE_H
#define FTCT_SLICE_H

#include "src/base/parse.h"

#define SLICE_HELP "hold axes fixed, as in x3=0.25,x4=0 or :,:,0.25,0"

typedef struct {
    int number; /* among the solution's axes, from 0; integrated ones are left out of a slice */
    double lower, upper;
    bool periodic;
    bool held;
    double position; /* if held */
    size_t cells;    /* of a full grid, if not */
} SliceAxis;

typedef struct {
    int dim;
    SliceAxis axes[FTCT_MAX_DIM];
} Slice;

/* The number of an axis written as x3 or 3, or -1. */
int slice_named_axis(Span name);

/* Holds the axes that `text`, which may be NULL, names. The dimension and the axes are set. */
ftct_status slice_parse(const char *text, Slice *slice);

/* Lists the places in `axes` of those that vary, and counts them. */
int slice_free_axes(const Slice *slice, int *places);

/* From the lower end at 0 to the upper at 1. */
double slice_coordinate(const SliceAxis *axis, double share);

/* The full grid on the axes that vary, the first of them fastest. The caller frees `points`. */
double slice_grid_size(const Slice *slice);
ftct_status slice_grid_points(const Slice *slice, double **points);

#endif
