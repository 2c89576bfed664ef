#include "src/runtime/diagnose/passing_probes.h"

#include <math.h>
#include <string.h>

#include "src/base/base.h"
#include "src/grid/interpolate.h"
#include "src/runtime/diagnose/probes.h"

ftct_status passing_probes_create(LocalGrids *grids, size_t count, PassingProbes *probes)
{
    const Distribution *distribution = &grids->context.distribution;
    const Domain *domain = &distribution->problem->settings.domain;
    *probes = (PassingProbes){.grids = grids,
                              .count = count,
                              .width = count * (size_t)domain->fields,
                              .slab_count = distribution->layout->slab_count};
    FTCT_TRY(ALLOCATE(probes->shares, count * (size_t)domain->dim));
    FTCT_TRY(ALLOCATE(probes->points, count * (size_t)domain->dim));
    const Quantity quantity = quantity_of_values(domain, domain->order);
    probes_scatter(domain, count, probes->points);
    quantity_shares(domain, &quantity, count, probes->points, probes->shares);
    for (Moment moment = 0; moment < MOMENT_COUNT; moment++)
        FTCT_TRY(ALLOCATE(probes->rows[moment], probes->slab_count));
    return FTCT_OK;
}

void passing_probes_clear(PassingProbes *probes)
{
    for (Moment moment = 0; moment < MOMENT_COUNT; moment++) {
        for (size_t slab = 0; probes->rows[moment] && slab < probes->slab_count; slab++)
            free(probes->rows[moment][slab]);
        free(probes->rows[moment]);
    }
    free(probes->points);
    free(probes->shares);
}

static ftct_status probe(void *context, const Slab *slab, Moment moment, const double *values)
{
    const PassingProbes *probes = context;
    const ftct_grid *view = &slab->view;
    double **row = &probes->rows[moment][slab->number];
    if (!*row)
        FTCT_TRY(ALLOCATE(*row, probes->width));
    memset(*row, 0, probes->width * sizeof **row);
    const Quantity quantity = quantity_of_values(view->domain, view->shape.order);
    Interpolant interpolant;
    FTCT_TRY(interpolant_create(view->domain, &view->shape, values, &quantity, &interpolant));
    interpolate_add_at_shares(&interpolant, 1, probes->count, probes->shares, *row);
    interpolant_clear(&interpolant);
    return FTCT_OK;
}

void passing_probes_arm(PassingProbes *probes, Moment moment, bool armed)
{
    probes->grids->context.watches[moment] = armed ? (SlabWatch){probe, probes} : (SlabWatch){0};
}

static void add_row(const PassingProbes *probes, Moment moment, const Slab *slab, double weight,
                    double *result)
{
    const double *row = probes->rows[moment][slab->number];
    if (!row || (moment == MOMENT_END && atomic_load(&slab->grid->failed))) {
        result[0] = NAN;
        return;
    }
    for (size_t i = 0; i < probes->width; i++)
        result[i] += weight * row[i];
}

void passing_probes_sum(const PassingProbes *probes, Moment moment, WeightedSums sums,
                        double *results)
{
    const size_t grid_count = probes->grids->context.distribution.problem->scheme->grid_count;
    FOR_EACH_SLAB (slab, probes->grids)
        for (size_t sum = 0; sum < sums.count; sum++) {
            const double weight = sums.weights[sum * grid_count + slab->grid->index];
            if (weight != 0)
                add_row(probes, moment, slab, weight, results + sum * probes->width);
        }
}

void passing_probes_list(const PassingProbes *probes, Moment moment, double *results)
{
    FOR_EACH_SLAB (slab, probes->grids)
        add_row(probes, moment, slab, 1, results + slab->grid->index * probes->width);
}
