/* The coefficient problem as an integer or linear programme. */
#ifndef FTCT_ILP_H
#define FTCT_ILP_H

#include "src/recovery/coefficient_problem.h"

/* Minimises the distance from 1 with GLPK, over binary shares or over real ones. `known` are
 * admissible binary shares. Unless `shares` are optimal, they may not be admissible. */
ftct_status ilp_solve(CoefficientProblem *problem, bool binary, const double *known, double *shares,
                      bool *optimal);

#endif
