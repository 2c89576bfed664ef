#include "src/runtime/diagnose/observe.h"

#include "src/base/base.h"
#include "src/grid/interpolate.h"
#include "src/runtime/diagnose/probes.h"
#include "src/runtime/grids/visit.h"

ftct_status observe_scalar(Reading reading, ftct_measure_fn *measure, void *user, double *result)
{
    const Probes probes = {.scalar_count = 1, .scalars = &(Scalar){measure, user}};
    return probes_read_combined(&probes, reading.grids, reading.coefficients, result);
}

ftct_status observe_mass(Reading reading, double *mass)
{
    return observe_scalar(reading, NULL, NULL, mass);
}

typedef struct {
    const double *coefficients;
    size_t count, length;
    const double *points;
    double *sums; /* `length` for each worker */
} Evaluation;

static ftct_status add_interpolant(void *context, Slab *slab)
{
    const Evaluation *evaluation = context;
    const ftct_grid *view = &slab->view;
    const double coefficient = evaluation->coefficients[slab->grid->index];
    if (coefficient != 0)
        interpolate_add(view->domain, &view->shape, view->values, coefficient, evaluation->count,
                        evaluation->points,
                        evaluation->sums + evaluation->length * (size_t)view->workspace->worker);
    return FTCT_OK;
}

static ftct_status evaluate(LocalGrids *grids, Evaluation *evaluation, double *values)
{
    Platform *platform = grids->context.platform;
    FTCT_TRY(visit_slabs(grids, (Visit){VISIT_VALUES, add_interpolant, evaluation}));
    for (size_t i = 0; i < evaluation->length; i++) {
        values[i] = 0;
        for (size_t worker = 0; worker < (size_t)platform->workers.count; worker++)
            values[i] += evaluation->sums[evaluation->length * worker + i];
    }
    return comm_allreduce(&platform->comm, FTCT_OK, ALLREDUCE_SUM, values, evaluation->length);
}

ftct_status observe_points(Reading reading, size_t count, const double *points, double *values)
{
    const GridContext *context = &reading.grids->context;
    Platform *platform = context->platform;
    const size_t length = count * (size_t)context->distribution.problem->settings.domain.fields;
    Evaluation evaluation = {reading.coefficients, count, length, points, NULL};
    ftct_status status = comm_agree(
        &platform->comm, ALLOCATE(evaluation.sums, length * (size_t)platform->workers.count));
    if (status == FTCT_OK && evaluation.sums)
        status = evaluate(reading.grids, &evaluation, values);
    free(evaluation.sums);
    return status;
}
