/* The error of the combined solution at the points of the sparse grid. */
#include <math.h>

#include "codelets/hierarchise.h"
#include "codelets/sample.h"
#include "src/base/base.h"
#include "src/grid/measure.h"
#include "src/runtime/observe.h"
#include "src/runtime/run.h"

/* Only in the hat basis are a sampled grid's values those of the combined solution. But in any
 * basis that solution is the hat combination of the sampled grids, so this takes one more. */
static ftct_status resample_as_hat(ftct_run *run, Store *store)
{
    const size_t count = run->plan.layout.slab_count;
    for (size_t number = 0; number < count; number++) {
        Slab *slab = run->chains.slabs[number];
        if (slab) {
            const Order order = observe_order(slab, 0);
            submit_hierarchise(&order, &slab->data, &slab->view.shape, BASIS_HAT);
        }
    }
    store_combine(run, store, run->state.coefficients, 0);
    for (size_t number = 0; number < count; number++) {
        Slab *slab = run->chains.slabs[number];
        if (slab) {
            const Order order = observe_order(slab, 0);
            submit_sample(&order, &slab->data, &slab->view.shape, BASIS_HAT,
                          &store->pieces[number]);
        }
    }
    return run_settle(run);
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

static ftct_status measure_errors(ftct_run *run, Slab *slab, ftct_grid *view, void *context)
{
    ErrorSums *sums = (ErrorSums *)context + slab->number;
    const Problem *problem = &run->plan.problem;
    const Exact exact = {problem->solver->exact, problem->solver->user, run->state.time};
    Piece piece = slab_first_piece(&view->shape);
    do
        if (measurer_of(problem->scheme, piece.subspace) == slab->chain->grid)
            measure_error(view, piece.subspace, exact, sums);
    while (slab_next_piece(&view->shape, &piece));
    return FTCT_OK;
}

static ftct_status total_errors(ftct_run *run, ErrorSums *sums)
{
    FTCT_TRY(observe_slabs(run, measure_errors, sums));
    double totals[2] = {0}, greatest = 0;
    for (size_t slab = 0; slab < run->plan.layout.slab_count; slab++) {
        totals[0] += sums[slab].error;
        totals[1] += sums[slab].count;
        greatest = fmax(greatest, sums[slab].greatest);
    }
    FTCT_TRY(group_merge(&run->group, FTCT_OK, MERGE_SUM, totals, COUNT_OF(totals)));
    FTCT_TRY(group_merge(&run->group, FTCT_OK, MERGE_MAX, &greatest, 1));
    run->figures.error_l1 = totals[0] / totals[1];
    run->figures.error_max = greatest;
    return FTCT_OK;
}

ftct_status observe_error(ftct_run *run)
{
    const bool is_hat = run->state.basis == BASIS_HAT;
    ErrorSums *sums = NULL;
    Store *store = NULL;
    ftct_status status = ALLOCATE(sums, run->plan.layout.slab_count);
    if (status == FTCT_OK && !is_hat)
        status = store_create(run, run->owners, false, &store);
    status = group_agree(&run->group, status);
    if (status == FTCT_OK && store)
        status = resample_as_hat(run, store);
    if (status == FTCT_OK && sums)
        status = total_errors(run, sums);

    if (!is_hat)
        chains_set_form(run, FORM_NOTHING);
    if (!run->group.broken) /* else its transfers would never let go of it */
        store_free(store);
    free(sums);
    return status;
}
