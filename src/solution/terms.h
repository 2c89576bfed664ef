/* A saved solution as a sum of terms: a coefficient times the interpolant of a component grid. */
#ifndef FTCT_SOLUTION_TERMS_H
#define FTCT_SOLUTION_TERMS_H

#include "src/grid/interpolant.h"
#include "src/solution/solution.h"

typedef ftct_status TermVisitor(void *context, const Interpolant *interpolant, double coefficient);

/* Restores the grids from the file, one at a time, and passes on the quantity of each. */
ftct_status terms_visit(ftct_solution *solution, TermVisitor *visit, void *context);

/* The values of the largest of these grids. */
double terms_largest_grid(const ftct_solution *solution);

#endif
