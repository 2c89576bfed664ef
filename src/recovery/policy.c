#include "src/recovery/policy.h"

#include <string.h>

#include "src/base/base.h"
#include "src/recovery/problem.h"

bool policy_resubmits_at_once(const Policy *policy, const ftct_scheme *scheme, size_t grid)
{
    if (policy->recovery != RECOVERY_RECOMBINE)
        return policy->recovery == RECOVERY_RESUBMIT;
    return scheme->grid_count == 1 ||
           scheme->depths[scheme->grid_subspaces[grid]] >= scheme->drop_layers;
}

static ftct_status recombine(Problem *problem, const bool *lost, Decision *decision)
{
    const ftct_scheme *scheme = problem->scheme;
    double *shares = NULL;
    FTCT_TRY(ALLOCATE(shares, 2 * scheme->subspace_count));
    double *coefficients = shares + scheme->subspace_count;
    for (size_t grid = 0; grid < scheme->grid_count; grid++)
        problem->missing[scheme->grid_subspaces[grid]] = lost[grid] && !decision->resubmit[grid];
    const ftct_status status = top_layers_solve(problem, shares, &decision->optimal);
    if (status == FTCT_OK && problem_admits(problem, shares, coefficients)) {
        for (size_t grid = 0; grid < scheme->grid_count; grid++)
            decision->coefficients[grid] = coefficients[scheme->grid_subspaces[grid]];
        decision->bound_factor += problem_distance(problem, shares, 1) / bound_beyond(scheme);
    } else {
        memcpy(decision->resubmit, lost, scheme->grid_count * sizeof *lost);
    }
    free(shares);
    return status;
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
    if (!unsettled)
        return FTCT_OK;
    if (policy->recovery == RECOVERY_RESTART) {
        memset(decision->resubmit, true, scheme->grid_count * sizeof *decision->resubmit);
        return FTCT_OK;
    }
    Problem problem;
    ftct_status status = problem_create(scheme, &problem);
    if (status == FTCT_OK)
        status = recombine(&problem, lost, decision);
    problem_free(&problem);
    return status;
}
