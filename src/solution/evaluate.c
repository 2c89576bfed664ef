/* A solution at scattered points. Many points are first sorted by place, so that neighbours in the
 * list find their part of each grid in the cache. */
#include <string.h>

#include "src/base/base.h"
#include "src/grid/interpolate.h"
#include "src/solution/arrays.h"
#include "src/solution/terms.h"

enum {
    VALUES_PER_TASK = 2048,
    BIN_BITS = 12,
    LEAST_SORTED_POINTS = 4 << BIN_BITS,
    MOST_SORTED_FIELDS = 8 /* with more, the results would take longer to move than sorting saves */
};

typedef struct {
    const Domain *domain;
    const Quantity *quantity;
    size_t count, dim, fields;
    uint32_t *places; /* of each point in `shares` and `sums`; NULL where they are not sorted */
    double *shares, *sums;
} Evaluation;

/* The axes divide the bits among them, and the first runs fastest, as in a grid. */
static uint32_t bin_of(const Evaluation *evaluation, const double *point, const int *bits)
{
    double shares[MAX_DIM];
    quantity_shares(evaluation->domain, evaluation->quantity, 1, point, shares);
    uint32_t bin = 0;
    for (size_t i = evaluation->dim; i-- > 0;) {
        const int bins = 1 << bits[i];
        bin = bin << bits[i] | (uint32_t)MIN((int)(shares[i] * bins), bins - 1);
    }
    return bin;
}

static ftct_status sort_points(Evaluation *evaluation, const double *points)
{
    const size_t count = evaluation->count, dim = evaluation->dim;
    FTCT_TRY(ALLOCATE_LONG(evaluation->places, count));
    uint32_t *places = evaluation->places;
    int bits[MAX_DIM];
    for (size_t i = 0; i < dim; i++)
        bits[i] = (int)((BIN_BITS + i) / dim);
#pragma omp parallel for
    for (size_t point = 0; point < count; point++)
        places[point] = bin_of(evaluation, points + point * dim, bits);

    uint32_t next[(1 << BIN_BITS) + 1] = {0};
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

/* The shares are used up by now, and lend their room. */
static void unsort_sums(const Evaluation *evaluation)
{
    const size_t count = evaluation->count, fields = evaluation->fields;
    const double *sorted =
        memcpy(evaluation->shares, evaluation->sums, count * fields * sizeof *sorted);
#pragma omp parallel for
    for (size_t point = 0; point < count; point++)
        for (size_t field = 0; field < fields; field++)
            evaluation->sums[point * fields + field] =
                sorted[evaluation->places[point] * fields + field];
}

static ftct_status evaluate(ftct_solution *solution, Evaluation *evaluation, const double *points)
{
    const size_t count = evaluation->count, dim = evaluation->dim, fields = evaluation->fields;
    const bool sorts = count >= LEAST_SORTED_POINTS && count <= UINT32_MAX && dim > 0 &&
                       fields <= MOST_SORTED_FIELDS;
    FTCT_TRY(ALLOCATE_LONG(evaluation->shares, count * (sorts ? MAX(dim, fields) : dim)));
    if (sorts)
        FTCT_TRY(sort_points(evaluation, points));
    else
        quantity_shares(evaluation->domain, evaluation->quantity, count, points,
                        evaluation->shares);
    FTCT_TRY(terms_visit(solution, add_term, evaluation));
    if (sorts)
        unsort_sums(evaluation);
    return FTCT_OK;
}

ftct_status ftct_solution_evaluate(ftct_solution *solution, size_t count, const double *points,
                                   double *values)
{
    if (count == 0)
        return FTCT_OK;
    FTCT_TRY(quantity_check_points(solution->domain, &solution->quantity, count, points));
    const size_t fields = (size_t)solution->domain->fields;
    Evaluation evaluation = {.domain = solution->domain,
                             .quantity = &solution->quantity,
                             .count = count,
                             .dim = (size_t)solution->quantity.dim,
                             .fields = fields,
                             .sums = memset(values, 0, count * fields * sizeof *values)};
    const ftct_status status = evaluate(solution, &evaluation, points);
    free(evaluation.places);
    free(evaluation.shares);
    return status;
}
