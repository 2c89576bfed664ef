#include "src/runtime/observe.h"

#include "codelets/slab_work.h"
#include "src/base/base.h"
#include "src/grid/interpolate.h"
#include "src/grid/measure.h"
#include "src/runtime/run.h"

typedef struct {
    Slab *slab;
    SlabVisit *visit;
    void *context;
} Visit;

static ftct_status run_visit(void *context, double *values, Workspace *workspace)
{
    const Visit *visit = context;
    return visit->visit(visit->slab->chain->run, visit->slab,
                        slab_view(visit->slab, values, workspace), visit->context);
}

/* Between rounds there is no attempt to repeat, so a grid that fails ends the run. */
static void fail_the_run(void *context, ftct_status status, double seconds)
{
    const Slab *slab = context;
    (void)seconds;
    if (status == FTCT_GRID_FAILED)
        graph_fail(slab->chain->run->graph,
                   ftct_fail(FTCT_SOLVER_ERROR,
                             "grid %s failed between rounds, where nothing "
                             "can stand in for it; mend the solver",
                             slab->label));
}

Order observe_order(Slab *slab, int priority)
{
    ftct_run *run = slab->chain->run;
    Order order = run_order(run, &run->chains.alone, priority, slab->label);
    order.done = fail_the_run;
    order.context = slab;
    return order;
}

ftct_status observe_slabs(ftct_run *run, SlabVisit *visit, void *context)
{
    FTCT_TRY(run_settle(run));
    Visit *visits = NULL;
    const ftct_status status = ALLOCATE(visits, run->plan.layout.slab_count);
    for (size_t grid = 0; status == FTCT_OK && grid < run->state.grid_count; grid++) {
        Chain *chain = run->chains.chains[grid];
        if (!chain)
            continue;
        for (Slab *slab = chain_first_slab(chain); slab; slab = chain_next_slab(slab)) {
            Order order = observe_order(slab, 0);
            if (chain->form != FORM_VALUES)
                slab_restore(slab, &order);
            order.priority = PRIORITY_BLOCK;
            visits[slab->number] = (Visit){slab, visit, context};
            submit_slab_work(
                &order, TASK_MEASURE, &slab->data,
                (SlabWork){run_visit, &visits[slab->number], (double)slab->data.length});
        }
        chain->form = FORM_VALUES;
    }
    /* Also after a death: the tasks use the caller's context, and need no other rank. */
    while (!latch_wait(&run->chains.alone, 1))
        continue;
    free(visits);
    return group_agree(&run->group, status);
}

typedef struct {
    ftct_measure_fn *measure;
    void *user;
    bool needs_state;
    double *terms; /* one a slab, so that the sum has a fixed order */
} Scalar;

static ftct_status measure_scalar(ftct_run *run, Slab *slab, ftct_grid *view, void *context)
{
    const Scalar *scalar = context;
    const double coefficient = run->state.coefficients[slab->chain->grid];
    if (coefficient == 0)
        return FTCT_OK;
    if (scalar->needs_state)
        FTCT_TRY(slab_set_up(slab));
    scalar->terms[slab->number] = coefficient * scalar->measure(scalar->user, view);
    return FTCT_OK;
}

static ftct_status combine_scalar(ftct_run *run, Scalar scalar, double *result)
{
    const size_t count = run->plan.layout.slab_count;
    ftct_status status = group_agree(&run->group, ALLOCATE(scalar.terms, count));
    if (status == FTCT_OK)
        status = observe_slabs(run, measure_scalar, &scalar);
    *result = 0;
    for (size_t slab = 0; scalar.terms && slab < count; slab++)
        *result += scalar.terms[slab];
    free(scalar.terms);
    return status == FTCT_OK ? group_merge(&run->group, status, MERGE_SUM, result, 1) : status;
}

ftct_status ftct_run_combine_scalar(ftct_run *run, ftct_measure_fn *measure, void *user,
                                    double *result)
{
    FTCT_TRY(run_enter(run));
    const Scalar scalar = {.measure = measure, .user = user, .needs_state = true};
    return run_leave(run, combine_scalar(run, scalar, result));
}

static double mass_of(void *user, const ftct_grid *grid)
{
    (void)user;
    return measure_mass(grid);
}

ftct_status observe_mass(ftct_run *run)
{
    return combine_scalar(run, (Scalar){.measure = mass_of}, &run->figures.mass_final);
}

typedef struct {
    size_t count, length;
    const double *points;
    double *sums; /* `length` for each worker */
} Evaluation;

static ftct_status add_interpolant(ftct_run *run, Slab *slab, ftct_grid *view, void *context)
{
    const Evaluation *evaluation = context;
    const double coefficient = run->state.coefficients[slab->chain->grid];
    if (coefficient != 0)
        interpolate_add(view->domain, &view->shape, view->values, coefficient, evaluation->count,
                        evaluation->points,
                        evaluation->sums + evaluation->length * (size_t)view->workspace->worker);
    return FTCT_OK;
}

static ftct_status evaluate(ftct_run *run, Evaluation *evaluation, double *values)
{
    FTCT_TRY(observe_slabs(run, add_interpolant, evaluation));
    for (size_t i = 0; i < evaluation->length; i++) {
        values[i] = 0;
        for (size_t worker = 0; worker < (size_t)run->crew.worker_count; worker++)
            values[i] += evaluation->sums[evaluation->length * worker + i];
    }
    return group_merge(&run->group, FTCT_OK, MERGE_SUM, values, evaluation->length);
}

ftct_status ftct_run_evaluate(ftct_run *run, size_t count, const double *points, double *values)
{
    FTCT_TRY(run_enter(run));
    Evaluation evaluation = {count, count * (size_t)run->state.domain.fields, points, NULL};
    ftct_status status = interpolate_check_points(&run->state.domain, count, points);
    if (status == FTCT_OK)
        status = ALLOCATE(evaluation.sums, evaluation.length * (size_t)run->crew.worker_count);
    status = group_agree(&run->group, status);

    /* A bad point leaves the run as it was. */
    if (status == FTCT_OK && evaluation.sums)
        status = run_leave(run, evaluate(run, &evaluation, values));
    else if (status == FTCT_RANK_LOST)
        status = run_leave(run, status);
    free(evaluation.sums);
    return status;
}
