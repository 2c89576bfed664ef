/* A solution on a full grid or a slice of one. */
#ifndef FTCT_FULL_GRID_H
#define FTCT_FULL_GRID_H

#include "src/grid/resample.h"
#include "src/solution/solution.h"

/* The arrays follow the axes of the solution's quantity. A held axis has a single tick. */
typedef struct {
    Ticks ticks[MAX_DIM];
    double points;
} FullGrid;

/* From the arguments of ftct_solution_evaluate_grid. */
ftct_status full_grid_lay_out(const ftct_solution *solution, const int *level,
                              const double *position, FullGrid *grid);

/* The grid may have been narrowed to some of its ticks. */
ftct_status full_grid_evaluate(ftct_solution *solution, const FullGrid *grid, double *values);

#endif
