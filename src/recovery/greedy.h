/* A quick answer to the coefficient problem, for any losses. */
#ifndef FTCT_GREEDY_H
#define FTCT_GREEDY_H

#include "src/recovery/coefficient_problem.h"

/* Turns any shares of 0 or 1 into good admissible ones. */
ftct_status greedy_repair(CoefficientProblem *problem, double *shares);

#endif
