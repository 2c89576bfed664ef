#include "src/recovery/policy.h"

#include <math.h>
#include <string.h>

#include "codelets/kernels/finite.h"
#include "src/base/base.h"
#include "src/recovery/coefficient_problem.h"
#include "src/recovery/limit.h"
#include "src/recovery/recombine.h"

static const double DEFAULT_EFFORT = 4e8;

bool policy_resubmits_at_once(const Policy *policy, const ftct_scheme *scheme, size_t grid)
{
    if (policy->recovery != RECOVERY_RECOMBINE)
        return policy->recovery == RECOVERY_RESUBMIT;
    return scheme->grid_count == 1 ||
           scheme->depths[scheme->grid_subspaces[grid]] >= scheme->drop_layers;
}

static ftct_status drop_grids(const Policy *policy, CoefficientProblem *problem, const bool *lost,
                              bool *dropped, Decision *decision)
{
    const size_t grid_count = problem->scheme->grid_count;
    for (size_t grid = 0; grid < grid_count; grid++)
        dropped[grid] = lost[grid] && !decision->resubmit[grid];
    FTCT_TRY(recombine(problem, policy->method, dropped, decision));

    if (policy->max_bound_factor > 0 && decision->bound_factor > policy->max_bound_factor)
        return limit_bound_factor(problem, policy, dropped, decision);
    if (is_infinite(decision->bound_factor)) {
        memcpy(decision->resubmit, lost, grid_count * sizeof *lost);
        decision->bound_factor = 1;
    }
    return FTCT_OK;
}

ftct_status policy_decide(const Policy *policy, const ftct_scheme *scheme, const bool *lost,
                          Decision *decision)
{
    bool unsettled = false;
    for (size_t grid = 0; grid < scheme->grid_count; grid++) {
        decision->resubmit[grid] = lost[grid] && policy_resubmits_at_once(policy, scheme, grid);
        decision->coefficients[grid] = scheme->coefficients[grid];
        unsettled |= lost[grid] && !decision->resubmit[grid];
    }
    decision->bound_factor = 1;
    decision->optimal = true;
    decision->work = 0;
    if (!unsettled)
        return FTCT_OK;
    if (policy->recovery == RECOVERY_RESTART) {
        memset(decision->resubmit, true, scheme->grid_count * sizeof *decision->resubmit);
        return FTCT_OK;
    }

    CoefficientProblem problem;
    bool *dropped = NULL;
    ftct_status status =
        problem_create(scheme, policy->effort > 0 ? policy->effort : DEFAULT_EFFORT, &problem);
    if (status == FTCT_OK)
        status = ALLOCATE(dropped, scheme->grid_count);
    if (status == FTCT_OK)
        status = drop_grids(policy, &problem, lost, dropped, decision);
    decision->work = problem.work;
    free(dropped);
    problem_free(&problem);
    return status;
}
