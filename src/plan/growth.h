/* The next scheme of a run that has missed its tolerance. */
#ifndef FTCT_GROWTH_H
#define FTCT_GROWTH_H

#include "src/plan/problem.h"

typedef struct {
    const Problem *problem;      /* as it was run */
    const double *contributions; /* the size of each grid's */
    double error, goal;          /* the estimate that it had, and the one to aim at */
    double ratio;                /* by which its levels converge: 2 or more */
    double most_bytes;           /* of all grids together */
} GrowthRequest;

/* Adds the levels that promise most for their cost, as far as the goal needs. Where that is far,
 * it gives a much cheaper scheme on the way there, whose run will make the forecast good enough.
 * `grown` is NULL if the limits allow no real gain, and `lacks_memory` then says which limit. */
ftct_status growth_choose(const GrowthRequest *request, ftct_scheme **grown, bool *lacks_memory);

#endif
