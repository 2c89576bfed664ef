#include "src/runtime/diagnose/probes.h"

#include <math.h>
#include <string.h>

#include "src/base/base.h"
#include "src/grid/interpolate.h"
#include "src/grid/measure.h"
#include "src/runtime/grids/solver_calls.h"
#include "src/runtime/grids/visit.h"

typedef struct {
    const Probes *probes;
    const double *coefficients; /* NULL where each grid keeps a row of its own */
    size_t width;
    double *shares; /* a row for each slab of the layout, so that sums have a fixed order */
} Pass;

size_t probes_width(const Probes *probes, int fields)
{
    return probes->scalar_count + probes->point_count * (size_t)fields;
}

void probes_scatter(const Domain *domain, size_t count, double *points)
{
    uint64_t random = 0;
    for (size_t point = 0; point < count; point++)
        for (int axis = 0; axis < domain->dim; axis++)
            *points++ = domain->lower[axis] +
                        random_uniform(&random) * (domain->upper[axis] - domain->lower[axis]);
}

double probes_mean_size(const double *values, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += fabs(values[i]);
    return sum / (double)count;
}

static ftct_status take_part_in_calls(const Probes *probes, Slab *slab)
{
    double nothing = 0;
    for (size_t i = 0; i < probes->scalar_count; i++)
        if (probes->scalars[i].measure)
            FTCT_TRY(solver_call_measure(slab, probes->scalars[i].measure, probes->scalars[i].user,
                                         &nothing));
    return FTCT_OK;
}

static ftct_status read_slab(void *context, Slab *slab)
{
    const Pass *pass = context;
    const Probes *probes = pass->probes;
    const ftct_grid *view = &slab->view;
    if (pass->coefficients && pass->coefficients[slab->grid->index] == 0)
        return FTCT_OK;
    if (slab->is_empty)
        return take_part_in_calls(probes, slab);
    double *share = pass->shares + slab->number * pass->width;
    for (size_t i = 0; i < probes->scalar_count; i++) {
        const Scalar scalar = probes->scalars[i];
        if (scalar.measure)
            FTCT_TRY(solver_call_measure(slab, scalar.measure, scalar.user, &share[i]));
        else
            share[i] = measure_mass(view);
    }
    interpolate_add(view->domain, &view->shape, view->values, 1, probes->point_count,
                    probes->points, share + probes->scalar_count);
    return FTCT_OK;
}

static void add_shares(const Pass *pass, const LocalGrids *grids, double *rows)
{
    FOR_EACH_SLAB (slab, grids) {
        const size_t grid = slab->grid->index;
        double *row = pass->coefficients ? rows : rows + grid * pass->width;
        const double weight = pass->coefficients                 ? pass->coefficients[grid]
                              : atomic_load(&slab->grid->failed) ? NAN
                                                                 : 1;
        for (size_t i = 0; i < pass->width; i++)
            row[i] += weight * pass->shares[slab->number * pass->width + i];
    }
}

static ftct_status read_rows(const Probes *probes, LocalGrids *grids, const double *coefficients,
                             double *rows)
{
    const Distribution *distribution = &grids->context.distribution;
    const Problem *problem = distribution->problem;
    Communicator *comm = &grids->context.platform->comm;
    Pass pass = {probes, coefficients, probes_width(probes, problem->settings.domain.fields), NULL};
    const size_t length = pass.width * (coefficients ? 1 : problem->scheme->grid_count);
    memset(rows, 0, length * sizeof *rows);

    ftct_status status =
        comm_agree(comm, ALLOCATE(pass.shares, distribution->layout->slab_count * pass.width));
    if (status == FTCT_OK)
        status = visit_slabs(
            grids, (Visit){coefficients ? VISIT_WITH_SOLVER : VISIT_OWN_RESULTS, read_slab, &pass});
    if (status == FTCT_OK && pass.shares)
        add_shares(&pass, grids, rows);
    free(pass.shares);
    FTCT_TRY(status);
    return comm_allreduce(comm, FTCT_OK, ALLREDUCE_SUM, rows, length);
}

ftct_status probes_read_combined(const Probes *probes, LocalGrids *grids,
                                 const double *coefficients, double *row)
{
    return read_rows(probes, grids, coefficients, row);
}

ftct_status probes_read_own(const Probes *probes, LocalGrids *grids, double *rows)
{
    return read_rows(probes, grids, NULL, rows);
}
