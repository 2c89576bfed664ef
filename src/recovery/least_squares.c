/* With A the missing grids' rows of downset_coefficients, and W the weights, the deficits x = 1 - w
 * minimise x'Wx subject to Ax = A1. So x = W^-1 A'y, for the Lagrange multipliers y that solve
 * (A W^-1 A') y = A1. Conjugate gradients need only products with A, which are sweeps. */
#include "src/recovery/least_squares.h"

#include <string.h>

#include "src/base/base.h"
#include "src/scheme/downset.h"

static const double CONVERGED = 1e-32; /* the squared residual over the first */

/* One entry a subspace in each. */
typedef struct {
    double *inverse_weights;
    double *preconditioner; /* the inverse of the diagonal; 0 unless the grid is missing */
    double *residual, *direction, *step, *product;
} Vectors;

enum { VECTOR_COUNT = sizeof(Vectors) / sizeof(double *) };

static void prepare(const CoefficientProblem *problem, const Vectors *vectors)
{
    const size_t count = problem->scheme->subspace_count;
    /* The coarsest subspace keeps 0 and cannot give way: its share is the coefficients' sum. */
    for (size_t i = 0; i + 1 < count; i++)
        vectors->inverse_weights[i] = 1 / (double)problem->weights[i];
    Corner corners[MAX_CORNERS];
    for (size_t i = 0; i < count; i++) {
        if (!problem->missing[i])
            continue;
        double diagonal = 0;
        for (size_t corner = downset_corners(problem->scheme, i, corners); corner-- > 0;)
            diagonal += vectors->inverse_weights[corners[corner].subspace];
        vectors->preconditioner[i] = 1 / diagonal;
        vectors->residual[i] = problem->complete[i];
    }
}

static double residual_norm(const Vectors *vectors, size_t count)
{
    double norm = 0;
    for (size_t i = 0; i < count; i++)
        norm += vectors->preconditioner[i] * vectors->residual[i] * vectors->residual[i];
    return norm;
}

/* Finds what the direction does to the deficits and the coefficients, and returns its curvature. */
static double follow_direction(const ftct_scheme *scheme, const Vectors *vectors)
{
    const size_t count = scheme->subspace_count;
    memcpy(vectors->step, vectors->direction, count * sizeof *vectors->step);
    downset_coefficients_transposed(scheme, vectors->step);
    double curvature = 0;
    for (size_t i = 0; i < count; i++) {
        vectors->product[i] = vectors->inverse_weights[i] * vectors->step[i];
        curvature += vectors->product[i] * vectors->step[i];
        vectors->step[i] = vectors->product[i];
    }
    downset_coefficients(scheme, vectors->product);
    return curvature;
}

/* Returns the value of the dual problem. */
static double iterate(CoefficientProblem *problem, const Vectors *vectors, double *shares)
{
    const size_t count = problem->scheme->subspace_count;
    const double work_limit = problem->work + 3 * problem->effort; /* early iterates are useless */
    const double first_norm = residual_norm(vectors, count);
    double dual = 0;
    double norm = first_norm;
    double carried = 0;
    while (norm > CONVERGED * first_norm && problem->work < work_limit) {
        for (size_t i = 0; i < count; i++)
            vectors->direction[i] =
                vectors->preconditioner[i] * vectors->residual[i] + carried * vectors->direction[i];
        const double length = norm / follow_direction(problem->scheme, vectors);
        for (size_t i = 0; i < count; i++) {
            shares[i] -= length * vectors->step[i];
            vectors->residual[i] -= length * vectors->product[i];
        }
        dual += length * norm;
        const double next_norm = residual_norm(vectors, count);
        carried = next_norm / norm;
        norm = next_norm;
        problem->work += 1000 + (double)count * (2 * problem->scheme->dim + 6);
    }
    return dual;
}

ftct_status least_squares_solve(CoefficientProblem *problem, double *shares, double *lower_bound)
{
    const size_t count = problem->scheme->subspace_count;
    double *room = NULL;
    FTCT_TRY(ALLOCATE(room, VECTOR_COUNT * count));
    const Vectors vectors = {
        room, room + count, room + 2 * count, room + 3 * count, room + 4 * count, room + 5 * count};
    for (size_t i = 0; i < count; i++)
        shares[i] = 1;
    prepare(problem, &vectors);
    *lower_bound = iterate(problem, &vectors, shares);
    free(room);
    return FTCT_OK;
}
