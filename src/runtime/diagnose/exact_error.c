#include "src/runtime/diagnose/exact_error.h"

#include "codelets/hierarchise.h"
#include "codelets/sample.h"
#include "src/base/base.h"
#include "src/grid/measure.h"
#include "src/runtime/combine/reduction.h"
#include "src/runtime/grids/solver_calls.h"
#include "src/runtime/grids/visit.h"

/* Only in the hat basis are a sampled grid's values those of the combined solution. But in any
 * basis that solution is the hat combination of the sampled grids, so this takes one more. */
static ftct_status resample_as_hat(Reading reading, Combined *as_hat)
{
    FTCT_TRY(visit_restore(reading.grids));
    FOR_EACH_SLAB (slab, reading.grids) {
        const TaskOptions options = visit_task_options(slab, 0);
        submit_hierarchise(&options, &slab->data, &slab->view.shape, BASIS_HAT, NULL, (Glance){0});
    }
    reduction_submit(as_hat, reading.coefficients, reading.grids->context.round.number);
    FOR_EACH_SLAB (slab, reading.grids) {
        const TaskOptions options = visit_task_options(slab, 0);
        submit_sample(&options, &slab->data, &slab->view.shape, BASIS_HAT,
                      &as_hat->pieces[slab->number], (Glance){0});
    }
    return comm_settle(as_hat->comm);
}

/* The grid that measures a subspace: its own, or else the first that lies above it. */
static size_t measurer_of(const ftct_scheme *scheme, Level level)
{
    size_t grid = scheme_grid_index(scheme, level);
    for (int axis = 0; grid == NOT_IN_SCHEME && axis < scheme->dim; axis++) {
        Level above = level;
        above.at[axis]++;
        if (scheme_subspace_index(scheme, above) != NOT_IN_SCHEME)
            grid = measurer_of(scheme, above);
    }
    return grid;
}

typedef struct {
    const ftct_scheme *scheme;
    Exact exact;
    ErrorSums *sums; /* one a slab of the layout */
} Comparison;

static ftct_status compare_slab(void *context, Slab *slab)
{
    const Comparison *comparison = context;
    ftct_grid *view = &slab->view;
    if (slab->grid->context->distribution.problem->solver->needs_lock)
        view->workspace = NULL; /* and so no team */
    solver_call_enter(slab, "exact");
    Piece piece = slab_first_piece(&view->shape);
    do
        if (measurer_of(comparison->scheme, piece.subspace) == slab->grid->index)
            measure_error(view, piece.subspace, comparison->exact, &comparison->sums[slab->number]);
    while (slab_next_piece(&view->shape, &piece));
    solver_call_leave(slab);
    return FTCT_OK;
}

static ftct_status compare(LocalGrids *grids, Comparison *comparison, ExactError *error)
{
    Communicator *comm = &grids->context.platform->comm;
    FTCT_TRY(visit_slabs(grids, (Visit){VISIT_VALUES, compare_slab, comparison}));
    double totals[2] = {0}, greatest = 0;
    FOR_EACH_SLAB (slab, grids) {
        const ErrorSums *sums = &comparison->sums[slab->number];
        totals[0] += sums->error;
        totals[1] += sums->count;
        greatest = MAX(greatest, sums->greatest);
    }
    FTCT_TRY(comm_allreduce(comm, FTCT_OK, ALLREDUCE_SUM, totals, COUNT_OF(totals)));
    FTCT_TRY(comm_allreduce(comm, FTCT_OK, ALLREDUCE_MAX, &greatest, 1));
    *error = (ExactError){totals[0] / totals[1], greatest};
    return FTCT_OK;
}

ftct_status exact_error_measure(Reading reading, ExactError *error)
{
    const GridContext *context = &reading.grids->context;
    const Problem *problem = context->distribution.problem;
    Communicator *comm = &context->platform->comm;
    const bool is_hat = problem->settings.basis == BASIS_HAT;
    Comparison comparison = {
        .scheme = problem->scheme,
        .exact = {problem->solver->exact, problem->solver->user, reading.time}};
    Combined *as_hat = NULL;
    ftct_status status = ALLOCATE(comparison.sums, context->distribution.layout->slab_count);
    if (status == FTCT_OK && !is_hat)
        status = combined_create(reading.grids, (CombinedRequest){0}, &as_hat);
    status = comm_agree(comm, status);
    if (status == FTCT_OK && as_hat)
        status = resample_as_hat(reading, as_hat);
    if (status == FTCT_OK && comparison.sums)
        status = compare(reading.grids, &comparison, error);

    if (!is_hat)
        local_grids_take_from(reading.grids, context->combined, false);
    if (!comm->broken) /* else its transfers would never let go of it */
        combined_free(as_hat);
    free(comparison.sums);
    return status;
}
