#include "src/recovery/problem.h"

#include <math.h>
#include <string.h>

#include "src/base/base.h"
#include "src/scheme/downset.h"

ftct_status problem_create(const ftct_scheme *scheme, Problem *problem)
{
    *problem = (Problem){.scheme = scheme, .effort = FULL_EFFORT};
    FTCT_TRY(ALLOCATE(problem->weights, scheme->subspace_count));
    FTCT_TRY(ALLOCATE(problem->complete, scheme->subspace_count));
    FTCT_TRY(ALLOCATE(problem->missing, scheme->subspace_count));
    for (size_t subspace = 0; subspace < scheme->subspace_count; subspace++) {
        problem->weights[subspace] = bound_weight(scheme, scheme->subspaces[subspace]);
        problem->complete[subspace] = 1;
        problem->missing[subspace] = scheme->subspace_grids[subspace] == NOT_IN_SCHEME;
    }
    downset_coefficients(scheme, problem->complete);
    return FTCT_OK;
}

void problem_free(Problem *problem)
{
    free(problem->weights);
    free(problem->complete);
    free(problem->missing);
}

Weight problem_loss(const Problem *problem, const double *shares)
{
    Weight loss = 0;
    for (size_t subspace = 0; subspace < problem->scheme->subspace_count; subspace++)
        if (shares[subspace] == 0)
            loss += problem->weights[subspace];
    return loss;
}

double problem_distance(const Problem *problem, const double *shares, int power)
{
    double distance = 0;
    for (size_t subspace = 0; subspace < problem->scheme->subspace_count; subspace++) {
        const double gap = fabs(1 - shares[subspace]);
        if (gap != 0)
            distance += (double)problem->weights[subspace] * (power == 2 ? gap * gap : gap);
    }
    return distance;
}

bool problem_admits(Problem *problem, const double *shares, double *coefficients)
{
    const ftct_scheme *scheme = problem->scheme;
    const size_t count = scheme->subspace_count;
    memcpy(coefficients, shares, count * sizeof *shares);
    downset_coefficients(scheme, coefficients);
    problem->work += 2.0 * (double)count * (scheme->dim + 4);
    for (size_t subspace = 0; subspace < count; subspace++)
        if (problem->missing[subspace] && coefficients[subspace] != 0)
            return false;
    return shares[count - 1] == 1;
}
