/* Keeping the bound factor within --max-bound-factor. */
#ifndef FTCT_LIMIT_H
#define FTCT_LIMIT_H

#include "src/recovery/coefficient_problem.h"
#include "src/recovery/decision.h"

/* Flags for resubmission the cheapest of the `dropped` grids that bring the bound factor within the
 * policy's limit, and updates the rest of `decision`. `dropped` is used up. */
ftct_status limit_bound_factor(CoefficientProblem *problem, const Policy *policy, bool *dropped,
                               Decision *decision);

#endif
