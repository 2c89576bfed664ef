/* At how many points, and in which rounds, the error estimate probes the grids. It goes by a model
 * of the cost and not by the clock, so that every run of a problem gives the same estimate. */
#ifndef FTCT_PROBE_PLAN_H
#define FTCT_PROBE_PLAN_H

#include "src/plan/problem.h"

typedef struct {
    size_t points;
    int64_t rounds;
    int64_t leading; /* the first so many are all probed, and so is the last */
    int64_t stride;  /* between the others */
} ProbePlan;

ProbePlan probe_plan_make(const Problem *problem);

/* `round` counts from 1. */
bool probe_plan_includes(const ProbePlan *plan, int64_t round);

#endif
