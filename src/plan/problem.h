/* All that a run is asked to do, checked: the same on every rank, and fixed from the start, but
 * for the scheme and the steps under a tolerance. */
#ifndef FTCT_PROBLEM_H
#define FTCT_PROBLEM_H

#include "src/config/settings.h"
#include "src/solvers/solver.h"

typedef struct {
    ftct_options *options; /* a copy, which `settings` points into */
    Settings settings;
    ftct_scheme *scheme;
    const ftct_solver *solver;
    int64_t steps;
    double dt;
    int64_t least_steps; /* that a tolerance needs on any scheme */
} Problem;

/* Enough for a plan: the steps are left at 0. */
ftct_status problem_read(const ftct_options *options, const ftct_solver *solver, Problem *problem);
void problem_clear(Problem *problem);

/* The rest, for a run: chooses the steps, and refuses what could not be carried out. */
ftct_status problem_prepare(Problem *problem);

/* Under a tolerance: takes over `scheme`, even if this fails, and chooses the steps anew. */
ftct_status problem_change_scheme(Problem *problem, ftct_scheme *scheme, int64_t least_steps);

/* The fewest steps that the solver allows and prefers on a grid. */
ftct_status problem_grid_steps(const Problem *problem, size_t grid, double *steps);

SlabShape problem_grid_shape(const Problem *problem, size_t grid);

/* What a solver's callback makes of a whole grid's shape. */
double problem_ask(const Problem *problem, ftct_measure_fn *measure, size_t grid);

/* Of one step on a whole grid. */
ftct_status problem_predict_cost(const Problem *problem, size_t grid, double *cost);

/* The bytes of all grids together. */
double problem_grid_bytes(const Problem *problem);

#endif
