/* The solver's callbacks as tasks call them, and the places where a grid can fail. */
#include <math.h>

#include "src/base/base.h"
#include "src/grid/measure.h"
#include "src/runtime/run.h"

ftct_grid *slab_view(Slab *slab, double *values, Workspace *workspace)
{
    slab->view.values = values;
    slab->view.workspace = workspace;
    return &slab->view;
}

ftct_status slab_fail(Slab *slab, FaultCause cause, const char *reason)
{
    Chain *chain = slab->chain;
    graph_lock(chain->run->graph);
    if (!chain->has_cause)
        chain->cause = cause;
    chain->has_cause = true;
    (void)snprintf(chain->reason, sizeof chain->reason, "%s", reason);
    graph_unlock(chain->run->graph);
    atomic_store(&chain->failed, true);
    return FTCT_GRID_FAILED;
}

static const ftct_solver *begin_callback(const Slab *slab)
{
    ftct_fail(FTCT_OK, "it gave no reason");
    return slab->chain->run->plan.problem.solver;
}

static ftct_status end_callback(Slab *slab, ftct_status status)
{
    if (status == FTCT_OK)
        return FTCT_OK;
    if (status == FTCT_GRID_FAILED)
        return slab_fail(slab, FAULT_SOLVER, ftct_message());
    const bool telling = status == FTCT_BAD_INPUT || status == FTCT_NO_MEMORY;
    return ftct_fail(telling ? status : FTCT_SOLVER_ERROR, "the solver %s failed on grid %s: %s",
                     slab->chain->run->plan.problem.solver->name, slab->label, ftct_message());
}

ftct_status slab_set_up(Slab *slab)
{
    const ftct_solver *solver = begin_callback(slab);
    if (!slab->is_set_up && solver->setup)
        FTCT_TRY(end_callback(slab, solver->setup(solver->user, &slab->view)));
    slab->is_set_up = true;
    return FTCT_OK;
}

void slab_release(Slab *slab)
{
    const ftct_solver *solver = slab->chain->run->plan.problem.solver;
    if (slab->is_set_up && solver->release)
        solver->release(solver->user, slab_view(slab, NULL, NULL));
    slab->is_set_up = false;
    slab->view.state = NULL;
}

ftct_status slab_fill(void *context, double *values, Workspace *workspace)
{
    Slab *slab = context;
    ftct_grid *view = slab_view(slab, values, workspace);
    if (atomic_load(&slab->chain->run->chains.halted))
        return FTCT_OK;
    FTCT_TRY(slab_set_up(slab));
    const ftct_solver *solver = begin_callback(slab);
    FTCT_TRY(end_callback(slab, solver->fill(solver->user, view)));
    slab->initial_mass = measure_mass(view);
    return FTCT_OK;
}

/* The fault process runs on the time that this rank's workers spend on grids. */
static bool account(Slab *slab, int64_t steps, double seconds)
{
    ftct_run *run = slab->chain->run;
    const int64_t points = box_values(&slab->view.owned) / slab->view.owned.fields;
    const double exposure = (slab->unexposed + seconds) / run->crew.cpu_workers;
    slab->unexposed = 0;
    graph_lock(run->graph);
    run->figures.own_updates += (double)points * (double)steps;
    run->chains.work_done += run->plan.layout.slabs[slab->number].cost * (double)steps;
    const bool struck = fault_process_strikes(&run->chains.faults, exposure);
    graph_unlock(run->graph);
    return struck;
}

static bool is_doomed(const Slab *slab)
{
    const Chain *chain = slab->chain;
    const int64_t end = chain->step + chain->block_steps;
    return slab->number == chain->first_slab && chain->doomed_step >= 0 &&
           (end > chain->doomed_step || end == chain->run->round.last_step);
}

ftct_status slab_advance(void *context, double *values, Workspace *workspace)
{
    Slab *slab = context;
    Chain *chain = slab->chain;
    const Problem *problem = &chain->run->plan.problem;
    ftct_grid *view = slab_view(slab, values, workspace);
    if (atomic_load(&chain->failed) || atomic_load(&chain->run->chains.halted))
        return FTCT_OK;

    /* A planned loss strikes in the middle of the block. */
    const bool doomed = is_doomed(slab);
    const int64_t steps = doomed ? (chain->block_steps + 1) / 2 : chain->block_steps;
    const double start = seconds_now();
    FTCT_TRY(slab_set_up(slab));
    if (steps > 0) {
        const ftct_solver *solver = begin_callback(slab);
        const double time = problem_time_at(problem, chain->step);
        FTCT_TRY(end_callback(slab, solver->advance(solver->user, view, time, problem->dt, steps)));
    }
    const bool struck = account(slab, steps, seconds_now() - start);
    if (doomed)
        return slab_fail(slab, FAULT_LOSE, "--lose names it");
    return struck ? slab_fail(slab, FAULT_RANDOM, "a fault of --faults struck it") : FTCT_OK;
}

/* Any use of a failed grid then shows in the result. */
ftct_status slab_poison(void *context, double *values, Workspace *workspace)
{
    const Slab *slab = context;
    (void)workspace;
    for (int64_t i = 0; i < slab->data.length; i++)
        values[i] = NAN;
    return FTCT_OK;
}
