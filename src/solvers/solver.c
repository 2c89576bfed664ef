#include "src/solvers/solver.h"

#include <dlfcn.h>
#include <stdio.h>

#include "src/base/base.h"
#include "src/solvers/activity.h"

ftct_status ftct_solver_create(ftct_solver **solver)
{
    FTCT_TRY(ALLOCATE(*solver, 1));
    ftct_solver_set_name(*solver, "unnamed");
    ftct_solver_set_axes(*solver, FTCT_AXIS_PERIODIC | FTCT_AXIS_CLOSED);
    return FTCT_OK;
}

void ftct_solver_free(ftct_solver *solver)
{
    if (!solver)
        return;
    if (solver->destroy) {
        activity_begin(solver->name, "destroy", NULL, 0);
        solver->destroy(solver->user);
        activity_end();
    }
    if (solver->plugin)
        (void)dlclose(solver->plugin);
    free(solver);
}

void ftct_solver_set_name(ftct_solver *solver, const char *name)
{
    (void)snprintf(solver->name, sizeof solver->name, "%s", name);
}

void ftct_solver_set_user(ftct_solver *solver, void *user, void (*destroy)(void *user))
{
    solver->user = user;
    solver->destroy = destroy;
}

void ftct_solver_set_fill(ftct_solver *solver, ftct_grid_fn *fill)
{
    solver->fill = fill;
}

void ftct_solver_set_advance(ftct_solver *solver, ftct_advance_fn *advance)
{
    solver->advance = advance;
}

void ftct_solver_set_setup(ftct_solver *solver, ftct_grid_fn *setup)
{
    solver->setup = setup;
}

void ftct_solver_set_release(ftct_solver *solver, ftct_release_fn *release)
{
    solver->release = release;
}

void ftct_solver_set_stable_step(ftct_solver *solver, ftct_measure_fn *stable_step)
{
    solver->stable_step = stable_step;
}

void ftct_solver_set_preferred_step(ftct_solver *solver, ftct_measure_fn *preferred_step)
{
    solver->preferred_step = preferred_step;
}

void ftct_solver_set_cost(ftct_solver *solver, ftct_measure_fn *cost)
{
    solver->cost = cost;
}

void ftct_solver_set_exact(ftct_solver *solver, ftct_exact_fn *exact)
{
    solver->exact = exact;
}

void ftct_solver_set_axes(ftct_solver *solver, int kinds)
{
    solver->axis_kinds = kinds;
}

void ftct_solver_set_halo(ftct_solver *solver, int width)
{
    solver->halo = MAX(width, 0);
}

void ftct_solver_set_parallel(ftct_solver *solver, bool parallel)
{
    solver->parallel = parallel;
}

void ftct_solver_set_decompose(ftct_solver *solver, ftct_grid_fn *decompose)
{
    solver->decompose = decompose;
}

void ftct_solver_set_most_ranks(ftct_solver *solver, ftct_measure_fn *most_ranks)
{
    solver->most_ranks = most_ranks;
}

void ftct_solver_set_thread_safe(ftct_solver *solver, bool thread_safe)
{
    solver->needs_lock = !thread_safe;
}

void ftct_solver_set_next_step(ftct_solver *solver, ftct_measure_fn *next_step)
{
    solver->next_step = next_step;
}

bool ftct_solver_exact(const ftct_solver *solver, const double *x, double time, int field,
                       double *value)
{
    if (!solver->exact)
        return false;
    activity_begin(solver->name, "exact", NULL, 0);
    *value = solver->exact(solver->user, x, time, field);
    activity_end();
    return true;
}
