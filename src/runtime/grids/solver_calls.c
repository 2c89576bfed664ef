#include "src/runtime/grids/solver_calls.h"

#include "src/base/base.h"
#include "src/grid/measure.h"
#include "src/solvers/activity.h"

static const Problem *problem_of(const Slab *slab)
{
    return slab->grid->context->distribution.problem;
}

static void begin_activity(const Slab *slab, const char *callback)
{
    activity_begin(problem_of(slab)->solver->name, callback, &slab->view,
                   slab->grid->context->round.number);
}

/* If this succeeds, end_callback must follow. */
static ftct_status begin_callback(Slab *slab, Callback callback, int64_t steps)
{
    const GridContext *context = slab->grid->context;
    ftct_grid *view = &slab->view;
    const double work = context->distribution.layout->slabs[slab->number].cost * (double)steps;
    begin_activity(slab, callback_names[callback]);
    slow_calls_begin(context->call_times, view->workspace->worker,
                     (SolverCall){callback, view->shape.level, context->round.number, work});
    return ftct_fail(FTCT_OK, "it gave no reason");
}

static ftct_status end_callback(Slab *slab, Callback callback, ftct_status status)
{
    (void)callback;
    const GridContext *context = slab->grid->context;
    ftct_grid *view = &slab->view;
    slow_calls_end(context->call_times, view->workspace->worker);
    activity_end();
    if (status == FTCT_OK)
        return FTCT_OK;
    if (status == FTCT_GRID_FAILED)
        return local_grid_fail(slab->grid, FAULT_SOLVER, ftct_message());
    const bool telling = status == FTCT_BAD_INPUT || status == FTCT_NO_MEMORY;
    return ftct_fail(telling ? status : FTCT_SOLVER_ERROR, "the solver %s failed on grid %s: %s",
                     problem_of(slab)->solver->name, slab->label, ftct_message());
}

static ftct_status set_up(Slab *slab)
{
    const ftct_solver *solver = problem_of(slab)->solver;
    if (!slab->is_set_up && solver->setup) {
        FTCT_TRY(begin_callback(slab, CALLBACK_SETUP, 1));
        FTCT_TRY(end_callback(slab, CALLBACK_SETUP, solver->setup(solver->user, &slab->view)));
    }
    slab->is_set_up = true;
    return FTCT_OK;
}

void solver_call_release(Slab *slab)
{
    const ftct_solver *solver = problem_of(slab)->solver;
    if (slab->is_set_up && solver->release) {
        ftct_grid *view = slab_view(slab, NULL, NULL);
        begin_activity(slab, "release");
        solver->release(solver->user, view);
        activity_end();
    }
    slab->is_set_up = false;
    slab->view.state = NULL;
}

static ftct_status fill_by_solver(Slab *slab)
{
    const ftct_solver *solver = problem_of(slab)->solver;
    FTCT_TRY(set_up(slab));
    FTCT_TRY(begin_callback(slab, CALLBACK_FILL, 1));
    return end_callback(slab, CALLBACK_FILL, solver->fill(solver->user, &slab->view));
}

ftct_status solver_call_fill(void *context, double *values, Workspace *workspace)
{
    Slab *slab = context;
    ftct_grid *view = slab_view(slab, values, workspace);
    if (atomic_load(&slab->grid->context->halted))
        return FTCT_OK;
    const SlabSource *start = &slab->grid->context->start;
    FTCT_TRY(start->fill ? start->fill(start->context, view) : fill_by_solver(slab));
    slab->initial_mass = measure_mass(view);
    return FTCT_OK;
}

ftct_status solver_call_measure(Slab *slab, ftct_measure_fn *measure, void *user, double *result)
{
    FTCT_TRY(set_up(slab));
    begin_activity(slab, "measure");
    *result = measure(user, &slab->view);
    activity_end();
    return FTCT_OK;
}

/* Counts a block's work. True if a random fault has struck it: the fault process runs on the time
 * that this rank's workers spend on grids. */
static bool account(Slab *slab, int64_t steps, double seconds)
{
    GridContext *context = slab->grid->context;
    Platform *platform = context->platform;
    const int64_t points = box_values(&slab->view.owned) / slab->view.owned.fields;
    const double exposure = (slab->unexposed + seconds) / platform->workers.cpu_count;
    slab->unexposed = 0;
    graph_lock(platform->graph);
    context->updates += (double)points * (double)steps;
    context->work_done += context->distribution.layout->slabs[slab->number].cost * (double)steps;
    const bool struck = fault_process_strikes(&context->faults, exposure);
    graph_unlock(platform->graph);
    return struck;
}

/* Like a real fault, a planned loss strikes one slab, and the others must hear of it. */
static bool is_doomed(const Slab *slab)
{
    const LocalGrid *grid = slab->grid;
    return slab->number == grid->context->distribution.layout->first_slab[grid->index] &&
           chain_state_is_doomed(&grid->chain, grid->context->round.last_step);
}

ftct_status solver_call_advance(void *context, double *values, Workspace *workspace)
{
    Slab *slab = context;
    LocalGrid *grid = slab->grid;
    const Problem *problem = problem_of(slab);
    ftct_grid *view = slab_view(slab, values, workspace);
    if (atomic_load(&grid->failed) || atomic_load(&grid->context->halted))
        return FTCT_OK;

    /* A planned loss strikes in the middle of the block. */
    const bool doomed = is_doomed(slab);
    const int64_t steps = doomed ? (grid->chain.block_steps + 1) / 2 : grid->chain.block_steps;
    const double start = seconds_now();
    FTCT_TRY(set_up(slab));
    if (steps > 0) {
        const ftct_solver *solver = problem->solver;
        const double time = problem_time_at(problem, grid->chain.step);
        FTCT_TRY(begin_callback(slab, CALLBACK_ADVANCE, steps));
        FTCT_TRY(end_callback(slab, CALLBACK_ADVANCE,
                              solver->advance(solver->user, view, time, problem->dt, steps)));
    }
    const bool struck = account(slab, steps, seconds_now() - start);
    if (doomed)
        return local_grid_fail(grid, FAULT_LOSE, "--lose names it");
    return struck ? local_grid_fail(grid, FAULT_RANDOM, "a fault of --faults struck it") : FTCT_OK;
}
