/* The best combination without some grids, by whichever method fits. */
#ifndef FTCT_RECOMBINE_H
#define FTCT_RECOMBINE_H

#include "src/recovery/coefficient_problem.h"
#include "src/recovery/decision.h"

/* Fills in the coefficients, the bound factor and `optimal` for the best combination without the
 * `dropped` grids. The factor is infinite if no grid is left. */
ftct_status recombine(CoefficientProblem *problem, CoefficientMethod method, const bool *dropped,
                      Decision *decision);

#endif
