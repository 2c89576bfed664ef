/* Tries the methods from the quickest on. Whatever they find is checked before it is used. */
#include "src/recovery/recombine.h"

#include <math.h>
#include <string.h>

#include "src/base/base.h"
#include "src/recovery/greedy.h"
#include "src/recovery/ilp.h"
#include "src/recovery/least_squares.h"
#include "src/recovery/top_layers.h"
#include "src/scheme/downset.h"

/* How near its lower bound a least squares solution must come to count as optimal. */
static const double DUALITY_GAP = 1e-8;

static ftct_status solve_binary(CoefficientProblem *problem, double *shares, double *trial,
                                bool *optimal)
{
    FTCT_TRY(top_layers_solve(problem, shares, optimal));
    if (!problem_admits(problem, shares))
        FTCT_TRY(greedy_repair(problem, shares));
    else if (*optimal)
        return FTCT_OK;

    FTCT_TRY(ilp_solve(problem, true, shares, trial, optimal));
    if (!problem_admits(problem, trial)) {
        *optimal = false;
        FTCT_TRY(greedy_repair(problem, trial));
    }
    if (problem_loss(problem, trial) < problem_loss(problem, shares))
        memcpy(shares, trial, problem->scheme->subspace_count * sizeof *shares);
    return FTCT_OK;
}

/* Removes what rounding or an early stop has left on missing grids, and in the sum. */
static void make_admissible(const CoefficientProblem *problem, double *shares)
{
    const size_t count = problem->scheme->subspace_count;
    Corner corners[MAX_CORNERS];
    for (size_t subspace = 0; subspace < count; subspace++) {
        if (!problem->missing[subspace])
            continue;
        shares[subspace] = 0;
        const size_t corner_count = downset_corners(problem->scheme, subspace, corners);
        for (size_t corner = 1; corner < corner_count; corner++)
            shares[subspace] -= corners[corner].sign * shares[corners[corner].subspace];
    }
    const double sum = shares[count - 1];
    for (size_t subspace = 0; subspace < count && sum != 0; subspace++)
        shares[subspace] /= sum;
}

/* Takes `trial` if it is better. Returns whether it is admissible. */
static bool keep_nearer(CoefficientProblem *problem, int power, double *shares, double *trial)
{
    make_admissible(problem, trial);
    if (!problem_admits(problem, trial))
        return false;
    if (problem_distance(problem, trial, power) < problem_distance(problem, shares, power))
        memcpy(shares, trial, problem->scheme->subspace_count * sizeof *shares);
    return true;
}

/* Improves on binary shares with real ones. Where the linear program is too large, the least
 * squares solution comes close to its optimum, as the paper remarks. */
static ftct_status relax(CoefficientProblem *problem, int power, double *shares, double *trial,
                         bool *optimal)
{
    if (power == 1) {
        FTCT_TRY(ilp_solve(problem, false, shares, trial, optimal));
        *optimal = keep_nearer(problem, power, shares, trial) && *optimal;
        if (*optimal)
            return FTCT_OK;
    }
    double lower_bound = 0;
    FTCT_TRY(least_squares_solve(problem, trial, &lower_bound));
    keep_nearer(problem, power, shares, trial);
    if (power == 2)
        *optimal = problem_distance(problem, shares, power) <= lower_bound * (1 + DUALITY_GAP);
    return FTCT_OK;
}

static ftct_status solve(CoefficientProblem *problem, CoefficientMethod method, double *shares,
                         double *trial, Decision *decision)
{
    const ftct_scheme *scheme = problem->scheme;
    FTCT_TRY(solve_binary(problem, shares, trial, &decision->optimal));
    if (method != COEFFICIENTS_EXACT)
        FTCT_TRY(relax(problem, method == COEFFICIENTS_LEAST_SQUARES ? 2 : 1, shares, trial,
                       &decision->optimal));
    if (!problem_admits(problem, shares))
        return ftct_fail(FTCT_RUNTIME_ERROR, "the coefficients that were found are not valid; "
                                             "please report this, and use --recovery resubmit");

    for (size_t grid = 0; grid < scheme->grid_count; grid++)
        decision->coefficients[grid] = problem->coefficients[scheme->grid_subspaces[grid]];
    decision->bound_factor =
        (problem->beyond + problem_distance(problem, shares, 1)) / problem->fault_free;
    return FTCT_OK;
}

ftct_status recombine(CoefficientProblem *problem, CoefficientMethod method, const bool *dropped,
                      Decision *decision)
{
    const ftct_scheme *scheme = problem->scheme;
    bool harmless = true;
    bool any_left = false;
    for (size_t grid = 0; grid < scheme->grid_count; grid++) {
        problem->missing[scheme->grid_subspaces[grid]] = dropped[grid];
        decision->coefficients[grid] = scheme->coefficients[grid];
        harmless &= !dropped[grid] || scheme->coefficients[grid] == 0;
        any_left |= !dropped[grid];
    }
    problem->work += 5.0 * (double)scheme->grid_count;
    decision->optimal = true;
    decision->bound_factor = harmless ? 1 : INFINITY;
    if (harmless || !any_left)
        return FTCT_OK;

    double *shares = NULL;
    FTCT_TRY(ALLOCATE(shares, 2 * scheme->subspace_count));
    const ftct_status status =
        solve(problem, method, shares, shares + scheme->subspace_count, decision);
    free(shares);
    return status;
}
