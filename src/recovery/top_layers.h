/* The coefficient problem where only the top two layers have losses. */
#ifndef FTCT_TOP_LAYERS_H
#define FTCT_TOP_LAYERS_H

#include "src/recovery/coefficient_problem.h"

/* The best shares of 0 or 1 that avoid the missing grids of the top two layers. */
ftct_status top_layers_solve(CoefficientProblem *problem, double *shares, bool *optimal);

#endif
