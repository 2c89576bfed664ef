/* A solution at scattered points. Many points are first sorted by place, so that neighbours in the
 * list find their part of each grid in the cache. */
#include <string.h>

#include "src/base/base.h"
#include "src/grid/interpolate.h"
#include "src/solution/terms.h"

enum {
    VALUES_PER_TASK = 2048,
    BIN_BITS = 12,
    LEAST_SORTED_POINTS = 4 << BIN_BITS,
    MOST_SORTED_FIELDS = 8 /* sorting needs a second array of results */
};

typedef struct {
    const Domain *domain;
    const Quantity *quantity;
    size_t count, dim, fields;
    size_t *places; /* of each point in `shares` and `sums`; NULL where they are not sorted */
    double *shares, *sums;
} Evaluation;

/* The axes divide the bits among them, and the first runs fastest, as in a grid. */
static size_t bin_of(const Evaluation *evaluation, const double *point, const int *bits)
{
    double shares[MAX_DIM];
    quantity_shares(evaluation->domain, evaluation->quantity, 1, point, shares);
    size_t bin = 0;
    for (size_t i = evaluation->dim; i-- > 0;) {
        const int bins = 1 << bits[i];
        bin = bin << bits[i] | (size_t)MIN((int)(shares[i] * bins), bins - 1);
    }
    return bin;
}

static ftct_status sort_points(Evaluation *evaluation, const double *points)
{
    const size_t count = evaluation->count, dim = evaluation->dim;
    FTCT_TRY(ALLOCATE(evaluation->places, count));
    size_t *places = evaluation->places;
    int bits[MAX_DIM];
    for (size_t i = 0; i < dim; i++)
        bits[i] = (int)((BIN_BITS + i) / dim);
#pragma omp parallel for
    for (size_t point = 0; point < count; point++)
        places[point] = bin_of(evaluation, points + point * dim, bits);

    size_t next[(1 << BIN_BITS) + 1] = {0};
    for (size_t point = 0; point < count; point++)
        next[places[point] + 1]++;
    for (size_t bin = 1; bin < COUNT_OF(next); bin++)
        next[bin] += next[bin - 1];
    for (size_t point = 0; point < count; point++)
        places[point] = next[places[point]]++;
#pragma omp parallel for
    for (size_t point = 0; point < count; point++)
        quantity_shares(evaluation->domain, evaluation->quantity, 1, points + point * dim,
                        evaluation->shares + places[point] * dim);
    return FTCT_OK;
}

static ftct_status add_term(void *context, const Interpolant *interpolant, double coefficient)
{
    const Evaluation *evaluation = context;
    const size_t count = evaluation->count, step = MAX(VALUES_PER_TASK / evaluation->fields, 16);
#pragma omp parallel for schedule(dynamic) if (count > step)
    for (size_t first = 0; first < count; first += step)
        interpolate_add_at_shares(interpolant, coefficient, MIN(count - first, step),
                                  evaluation->shares + first * evaluation->dim,
                                  evaluation->sums + first * evaluation->fields);
    return FTCT_OK;
}

static ftct_status evaluate_sorted(ftct_solution *solution, Evaluation *evaluation,
                                   const double *points, double *values)
{
    const size_t fields = evaluation->fields;
    FTCT_TRY(sort_points(evaluation, points));
    FTCT_TRY(ALLOCATE(evaluation->sums, evaluation->count * fields));
    FTCT_TRY(terms_visit(solution, add_term, evaluation));
#pragma omp parallel for
    for (size_t point = 0; point < evaluation->count; point++)
        for (size_t field = 0; field < fields; field++)
            values[point * fields + field] =
                evaluation->sums[evaluation->places[point] * fields + field];
    return FTCT_OK;
}

ftct_status ftct_solution_evaluate(ftct_solution *solution, size_t count, const double *points,
                                   double *values)
{
    if (count == 0)
        return FTCT_OK;
    Evaluation evaluation = {.domain = solution->domain,
                             .quantity = &solution->quantity,
                             .count = count,
                             .dim = (size_t)solution->quantity.dim,
                             .fields = (size_t)solution->domain->fields};
    FTCT_TRY(quantity_check_points(evaluation.domain, evaluation.quantity, count, points));
    FTCT_TRY(ALLOCATE(evaluation.shares, count * evaluation.dim));
    ftct_status status = FTCT_OK;
    if (count >= LEAST_SORTED_POINTS && evaluation.fields <= MOST_SORTED_FIELDS &&
        evaluation.dim > 0) {
        status = evaluate_sorted(solution, &evaluation, points, values);
        free(evaluation.places);
        free(evaluation.sums);
    } else {
        quantity_shares(evaluation.domain, evaluation.quantity, count, points, evaluation.shares);
        evaluation.sums = memset(values, 0, count * evaluation.fields * sizeof *values);
        status = terms_visit(solution, add_term, &evaluation);
    }
    free(evaluation.shares);
    return status;
}
