#include "src/recovery/coefficient_problem.h"

#include <math.h>
#include <string.h>

#include "codelets/kernels/finite.h"
#include "src/base/base.h"
#include "src/scheme/downset.h"

static const double ROUNDING = 1e-10;

ftct_status problem_create(const ftct_scheme *scheme, double effort, CoefficientProblem *problem)
{
    const size_t count = scheme->subspace_count;
    *problem =
        (CoefficientProblem){.scheme = scheme, .beyond = bound_beyond(scheme), .effort = effort};
    FTCT_TRY(ALLOCATE(problem->weights, count));
    FTCT_TRY(ALLOCATE(problem->complete, count));
    FTCT_TRY(ALLOCATE(problem->missing, count));
    FTCT_TRY(ALLOCATE(problem->coefficients, count));
    for (size_t subspace = 0; subspace < count; subspace++) {
        problem->weights[subspace] = bound_weight(scheme, scheme->subspaces[subspace]);
        problem->complete[subspace] = 1;
        problem->missing[subspace] = true;
    }
    downset_coefficients(scheme, problem->complete);

    /* A scheme from a file may leave out subspaces below its finest. */
    double *shares = problem->coefficients;
    for (size_t grid = 0; grid < scheme->grid_count; grid++)
        shares[scheme->grid_subspaces[grid]] = scheme->coefficients[grid];
    downset_shares(scheme, shares);
    problem->fault_free = problem->beyond + problem_distance(problem, shares, 1);
    problem->work = 10.0 * (double)count * scheme->dim;
    return FTCT_OK;
}

void problem_free(CoefficientProblem *problem)
{
    free(problem->weights);
    free(problem->complete);
    free(problem->missing);
    free(problem->coefficients);
}

Weight problem_loss(const CoefficientProblem *problem, const double *shares)
{
    Weight loss = 0;
    for (size_t subspace = 0; subspace < problem->scheme->subspace_count; subspace++)
        if (shares[subspace] == 0)
            loss += problem->weights[subspace];
    return loss;
}

double problem_distance(const CoefficientProblem *problem, const double *shares, int power)
{
    double distance = 0;
    for (size_t subspace = 0; subspace < problem->scheme->subspace_count; subspace++) {
        const double gap = fabs(1 - shares[subspace]);
        if (gap != 0)
            distance += (double)problem->weights[subspace] * (power == 2 ? gap * gap : gap);
    }
    return distance;
}

bool problem_admits(CoefficientProblem *problem, const double *shares)
{
    const ftct_scheme *scheme = problem->scheme;
    const size_t count = scheme->subspace_count;
    double *coefficients = problem->coefficients;
    memcpy(coefficients, shares, count * sizeof *shares);
    downset_coefficients(scheme, coefficients);
    problem->work += 3.0 * (double)count * (scheme->dim + 4);

    bool admitted = shares[count - 1] == 1;
    for (size_t subspace = 0; subspace < count; subspace++) {
        const double nearest = rint(coefficients[subspace]) + 0.0; /* never -0 */
        if (fabs(coefficients[subspace] - nearest) < ROUNDING)
            coefficients[subspace] = nearest;
        if (problem->missing[subspace] ? coefficients[subspace] != 0 : !is_finite(nearest))
            admitted = false;
    }
    return admitted;
}
