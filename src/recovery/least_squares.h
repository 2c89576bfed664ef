/* The coefficient problem relaxed to least squares. */
#ifndef FTCT_LEAST_SQUARES_H
#define FTCT_LEAST_SQUARES_H

#include "src/recovery/coefficient_problem.h"

/* Minimises the squared distance from 1. The shares may be slightly short of admissible.
 * No admissible ones come nearer than `lower_bound`. */
ftct_status least_squares_solve(CoefficientProblem *problem, double *shares, double *lower_bound);

#endif
