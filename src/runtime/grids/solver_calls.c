#include "src/runtime/grids/solver_calls.h"

#include <inttypes.h>

#include "src/base/base.h"
#include "src/grid/measure.h"
#include "src/runtime/grids/bit_flips.h"
#include "src/runtime/grids/turn.h"
#include "src/solvers/activity.h"

/* For solvers that are not thread-safe. */
static pthread_mutex_t one_call_at_a_time = PTHREAD_MUTEX_INITIALIZER;

static const Problem *problem_of(const Slab *slab)
{
    return slab->grid->context->distribution.problem;
}

void solver_call_enter(const Slab *slab, const char *callback)
{
    if (problem_of(slab)->solver->needs_lock)
        (void)pthread_mutex_lock(&one_call_at_a_time);
    activity_begin(problem_of(slab)->solver->name, callback, &slab->view,
                   slab->grid->context->round.number);
}

void solver_call_leave(const Slab *slab)
{
    activity_end();
    if (problem_of(slab)->solver->needs_lock)
        (void)pthread_mutex_unlock(&one_call_at_a_time);
}

static void count(const Slab *slab, WorkCount kind, double amount)
{
    work_counts_add(&slab->grid->context->counts, slab->view.workspace->worker, kind, amount);
}

/* Between the slab and an array that the solver keeps for itself, if it does. */
static void copy_array(const Slab *slab, bool to_solver, bool in_block)
{
    const ftct_grid *view = &slab->view;
    if (!view->array.first)
        return;
    const int threads = ftct_grid_threads(view);
    const double start = seconds_now();
    if (to_solver)
        own_array_load(&view->array, &view->stored, view->values, threads);
    else
        own_array_store(&view->array, &view->stored, view->values, threads);
    const double seconds = (seconds_now() - start) * threads;
    count(slab, COUNT_BYTES_COPIED, (double)box_values(&view->stored) * sizeof *view->values);
    count(slab, COUNT_COPY_SECONDS, seconds);
    count(slab, COUNT_COPY_SECONDS_IN_BLOCKS, in_block ? seconds : 0);
}

/* If this succeeds, end_callback must follow. */
static ftct_status begin_callback(Slab *slab, Callback callback, int64_t steps)
{
    const GridContext *context = slab->grid->context;
    ftct_grid *view = &slab->view;
    const double work = context->distribution.layout->slabs[slab->number].cost * (double)steps;
    if (callback == CALLBACK_ADVANCE)
        copy_array(slab, true, true);
    if (problem_of(slab)->settings.guard && view->values)
        guard_enter(&view->guard, &view->values, (size_t)box_values(&view->stored),
                    (size_t)ftct_grid_stride(view, view->shape.dim - 1));
    slab->call_start = seconds_now();
    solver_call_enter(slab, callback_names[callback]);
    slow_calls_begin(context->call_times, view->workspace->worker,
                     (SolverCall){callback, view->shape.level, context->round.number, work});
    return ftct_fail(FTCT_OK, "it gave no reason");
}

static ftct_status end_callback(Slab *slab, Callback callback, ftct_status status)
{
    const GridContext *context = slab->grid->context;
    ftct_grid *view = &slab->view;
    slow_calls_end(context->call_times, view->workspace->worker);
    solver_call_leave(slab);
    if (problem_of(slab)->settings.guard && view->values &&
        guard_leave(view->guard, &view->values) != FTCT_OK)
        status = ftct_fail(FTCT_SOLVER_ERROR, "in %s in round %" PRId64 ", %s",
                           callback_names[callback], context->round.number, ftct_message());
    if (status == FTCT_OK && view->array.first)
        status = own_array_check(&view->array, &view->stored);
    status = turn_agree(slab->grid, status, seconds_now() - slab->call_start);
    if (status == FTCT_OK && callback != CALLBACK_SETUP)
        copy_array(slab, false, callback == CALLBACK_ADVANCE);
    if (status == FTCT_OK)
        return FTCT_OK;
    if (status == FTCT_GRID_FAILED)
        return local_grid_fail(slab->grid, FAULT_SOLVER, ftct_message());
    const bool telling = status == FTCT_BAD_INPUT || status == FTCT_NO_MEMORY;
    return ftct_fail(telling ? status : FTCT_SOLVER_ERROR, "the solver %s failed on grid %s: %s",
                     problem_of(slab)->solver->name, slab->label, ftct_message());
}

void solver_call_release_now(Slab *slab)
{
    const ftct_solver *solver = problem_of(slab)->solver;
    if (slab->is_set_up && solver->release) {
        ftct_grid view = slab->view;
        view.values = NULL;
        view.workspace = NULL;
        solver_call_enter(slab, "release");
        solver->release(solver->user, &view);
        solver_call_leave(slab);
    }
    slab->is_set_up = slab->is_stale = false;
    slab->view.state = NULL;
    guard_free(slab->view.guard);
    slab->view.guard = NULL;
    slab->view.array = (OwnArray){0};
}

/* The calling thread must never wait for another rank inside the solver, for that may have died. */
void solver_call_release(Slab *slab)
{
    if (slab->grid->group)
        slab->is_stale = true;
    else
        solver_call_release_now(slab);
}

static ftct_status set_up(Slab *slab)
{
    const ftct_solver *solver = problem_of(slab)->solver;
    if (slab->is_stale)
        solver_call_release_now(slab);
    if (!slab->is_set_up && solver->setup) {
        FTCT_TRY(begin_callback(slab, CALLBACK_SETUP, 1));
        FTCT_TRY(end_callback(slab, CALLBACK_SETUP, solver->setup(solver->user, &slab->view)));
    }
    slab->is_set_up = true;
    return FTCT_OK;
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
    bool calls = false;
    FTCT_TRY(turn_vote(slab->grid, &calls));
    if (!calls)
        return FTCT_OK;
    const SlabSource *start = &slab->grid->context->start;
    if (!start->fill)
        FTCT_TRY(fill_by_solver(slab));
    else if (!slab->is_empty)
        FTCT_TRY(start->fill(start->context, view));
    slab->initial_mass = slab->is_empty ? 0 : measure_mass(view);
    return FTCT_OK;
}

ftct_status solver_call_measure(Slab *slab, ftct_measure_fn *measure, void *user, double *result)
{
    FTCT_TRY(set_up(slab));
    copy_array(slab, true, false);
    solver_call_enter(slab, "measure");
    *result = measure(user, &slab->view);
    solver_call_leave(slab);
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
    count(slab, COUNT_UPDATES, (double)points * (double)steps);
    if (!slab->is_empty)
        count(slab, COUNT_ROUND_WORK,
              context->distribution.layout->slabs[slab->number].cost * (double)steps);
    count(slab, COUNT_ROUND_SECONDS, seconds);
    return context->faults.model.scale > 0 && fault_process_strikes(&context->faults, exposure);
}

/* Like a real fault, a planned loss strikes one slab, and the others must hear of it. Only the
 * ranks of a parallel solver all know, since they must take the same steps. */
static bool is_doomed(const Slab *slab)
{
    const LocalGrid *grid = slab->grid;
    return (grid->group ||
            slab->number == grid->context->distribution.layout->first_slab[grid->index]) &&
           chain_state_is_doomed(&grid->chain, grid->context->round.last_step);
}

ftct_status solver_call_advance(void *context, double *values, Workspace *workspace)
{
    Slab *slab = context;
    LocalGrid *grid = slab->grid;
    const Problem *problem = problem_of(slab);
    ftct_grid *view = slab_view(slab, values, workspace);
    bool calls = false;
    FTCT_TRY(turn_vote(grid, &calls));
    if (!calls)
        return FTCT_OK;

    /* A planned loss strikes in the middle of the block. */
    const bool doomed = is_doomed(slab);
    const int64_t steps = doomed ? (grid->chain.block_steps + 1) / 2 : grid->chain.block_steps;
    const double start = seconds_now();
    FTCT_TRY(set_up(slab));
    if (steps > 0) {
        const ftct_solver *solver = problem->solver;
        const RoundSteps *round = &grid->context->round;
        const double time = round_steps_time_at(round, grid->chain.step);
        FTCT_TRY(begin_callback(slab, CALLBACK_ADVANCE, steps));
        FTCT_TRY(end_callback(slab, CALLBACK_ADVANCE,
                              solver->advance(solver->user, view, time, round->dt, steps)));
    }
    if (chain_state_is_flipped(&grid->chain))
        bit_flips_strike(slab, values);
    const bool struck = account(slab, steps, seconds_now() - start);
    if (doomed)
        return local_grid_fail(grid, FAULT_LOSE, "--lose names it");
    return struck ? local_grid_fail(grid, FAULT_RANDOM, "a fault of --faults struck it") : FTCT_OK;
}
