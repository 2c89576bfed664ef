#include "src/plan/problem.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "codelets/kernels/finite.h"
#include "src/base/base.h"
#include "src/base/text.h"
#include "src/config/scheme_options.h"
#include "src/grid/view.h"
#include "src/solvers/activity.h"

static const double MOST_STEPS = 0x1p53;

/* The biorthogonal update cannot make up for the one-sided predictions near an end. */
static ftct_status check_basis_conserves(const Settings *settings, const ftct_scheme *scheme)
{
    const Domain *domain = &settings->domain;
    if (settings->basis != BASIS_BIORTHOGONAL || domain->order == LINEAR_ORDER)
        return FTCT_OK;
    for (int axis = 0; axis < domain->dim; axis++)
        if (!axis_periodic(domain->axes[axis]) && scheme->lmax.at[axis] > scheme->lmin.at[axis])
            return ftct_fail(FTCT_BAD_INPUT,
                             "the biorthogonal basis of order %d would lose mass on x%d, which is "
                             "not periodic; use --basis fullweighting or hat, or --order 2",
                             domain->order, axis + 1);
    return FTCT_OK;
}

ftct_status problem_read(const ftct_options *options, const ftct_solver *solver, Problem *problem)
{
    *problem = (Problem){.solver = solver};
    if (!options || !solver)
        return ftct_fail(FTCT_BAD_INPUT, "the options or the solver are NULL; create both first");
    FTCT_TRY(ftct_options_copy(options, &problem->options));
    FTCT_TRY(options_settings(problem->options, &problem->settings));
    FTCT_TRY(ftct_scheme_create(problem->options, &problem->scheme));
    return check_basis_conserves(&problem->settings, problem->scheme);
}

void problem_clear(Problem *problem)
{
    ftct_scheme_free(problem->scheme);
    ftct_options_free(problem->options);
    *problem = (Problem){0};
}

SlabShape problem_grid_shape(const Problem *problem, size_t grid)
{
    return domain_whole_grid(&problem->settings.domain, problem->scheme->grids[grid],
                             problem->scheme->lmin);
}

double problem_ask(const Problem *problem, ftct_measure_fn *measure, size_t grid)
{
    const SlabShape shape = problem_grid_shape(problem, grid);
    const ftct_grid view = view_of(&problem->settings.domain, &shape);
    const ftct_solver *solver = problem->solver;
    const char *step_name = measure == solver->stable_step ? "stable_step" : "preferred_step";
    activity_begin(solver->name, measure == solver->cost ? "cost" : step_name, &view, 0);
    const double answer = measure(solver->user, &view);
    activity_end();
    return answer;
}

ftct_status problem_predict_cost(const Problem *problem, size_t grid, double *cost)
{
    const Level level = problem->scheme->grids[grid];
    *cost = problem->solver->cost ? problem_ask(problem, problem->solver->cost, grid)
                                  : domain_points(&problem->settings.domain, level);
    if (*cost > 0 && is_finite(*cost))
        return FTCT_OK;
    return ftct_fail(FTCT_BAD_INPUT, "the solver gives grid %s a cost of %g; return a positive one",
                     level_text(level, problem->scheme->dim).text, *cost);
}

double problem_grid_bytes(const Problem *problem)
{
    const Domain *domain = &problem->settings.domain;
    double points = 0;
    for (size_t grid = 0; grid < problem->scheme->grid_count; grid++)
        points += domain_points(domain, problem->scheme->grids[grid]);
    return points * domain->fields * sizeof(double);
}

static double duration_of(const Problem *problem)
{
    return problem->settings.end_time - problem->settings.start_time;
}

/* Raises `steps` until they keep within `longest_step` on a grid, if there is such a callback. */
static ftct_status keep_within(const Problem *problem, ftct_measure_fn *longest_step, size_t grid,
                               double *steps)
{
    const double rounding = 1 - 1e-12; /* a step right at the limit is allowed */
    if (!longest_step)
        return FTCT_OK;
    const double step = problem_ask(problem, longest_step, grid);
    const double needed = ceil(duration_of(problem) / step * rounding);
    if (!(step > 0 && needed <= MOST_STEPS))
        return ftct_fail(FTCT_BAD_INPUT,
                         "the solver's step of %g on grid %s never reaches time %g; check its "
                         "parameters, or shorten --end-time",
                         step, level_text(problem->scheme->grids[grid], problem->scheme->dim).text,
                         problem->settings.end_time);
    *steps = MAX(*steps, needed);
    return FTCT_OK;
}

static ftct_status steps_within(const Problem *problem, ftct_measure_fn *longest_step,
                                double *steps)
{
    *steps = 0;
    for (size_t grid = 0; grid < problem->scheme->grid_count; grid++)
        FTCT_TRY(keep_within(problem, longest_step, grid, steps));
    return FTCT_OK;
}

ftct_status problem_grid_steps(const Problem *problem, size_t grid, double *steps)
{
    *steps = 0;
    if (problem->steps == 0)
        return FTCT_OK;
    FTCT_TRY(keep_within(problem, problem->solver->stable_step, grid, steps));
    return keep_within(problem, problem->solver->preferred_step, grid, steps);
}

/* The advice holds if it is added to the options as they are: --steps beside a --dt would lengthen
 * the run, and leave the step as it is. */
static ftct_status refuse_unstable(const Problem *problem, double stable_steps)
{
    const ftct_options *options = problem->options;
    const double dt = duration_of(problem) / stable_steps;
    const double third_digit = pow(10, floor(log10(dt)) - 2);
    char cure[128];
    if (!ftct_options_get(options, "dt"))
        (void)snprintf(cure, sizeof cure, "--steps %.0f or more", stable_steps);
    else if (ftct_options_get(options, "steps") || ftct_options_get(options, "nsteps"))
        (void)snprintf(cure, sizeof cure, "to reach the same time, --dt %s --steps %.0f",
                       number_text(dt).text, stable_steps);
    else
        (void)snprintf(cure, sizeof cure, "--dt %.3g or less",
                       floor(dt / third_digit) * third_digit);
    return ftct_fail(FTCT_BAD_INPUT,
                     "a step of %g is unstable for %s on the finest grids; %s would do",
                     problem->dt, problem->solver->name, cure);
}

static ftct_status choose_steps(Problem *problem)
{
    const Settings *settings = &problem->settings;
    const ftct_solver *solver = problem->solver;
    if (!solver->advance || settings->steps == 0)
        return FTCT_OK;

    double stable = 0, preferred = 0;
    FTCT_TRY(steps_within(problem, solver->stable_step, &stable));
    problem->steps = MAX(settings->steps, problem->least_steps);
    /* Under a tolerance, the user's steps are only the fewest. */
    if (settings->steps == STEPS_AUTOMATIC || settings->tolerance > 0) {
        if (settings->steps == STEPS_AUTOMATIC && !solver->stable_step && !solver->preferred_step &&
            !solver->next_step)
            return ftct_fail(FTCT_BAD_INPUT,
                             "the solver %s names no time step; give --steps or --dt",
                             solver->name);
        FTCT_TRY(steps_within(problem, solver->preferred_step, &preferred));
        problem->steps =
            MAX((int64_t)MAX(stable, preferred), MAX(problem->steps, settings->combinations));
    }
    problem->dt = duration_of(problem) / (double)problem->steps;
    return (double)problem->steps < stable ? refuse_unstable(problem, stable) : FTCT_OK;
}

ftct_status problem_change_scheme(Problem *problem, ftct_scheme *scheme, int64_t least_steps)
{
    ftct_scheme_free(problem->scheme);
    problem->scheme = scheme;
    problem->least_steps = least_steps;
    LevelLimits limits;
    FTCT_TRY(options_level_limits(problem->options, &limits));
    scheme->drop_layers = limits.drop_layers;
    return choose_steps(problem);
}

/* A solver that took a new kind of axis for one that it knows would solve another problem. */
static ftct_status check_axes(const Problem *problem)
{
    const Domain *domain = &problem->settings.domain;
    const ftct_solver *solver = problem->solver;
    const char *handled = "closed";
    if (!(solver->axis_kinds & FTCT_AXIS_CLOSED))
        handled = solver->axis_kinds & FTCT_AXIS_ZERO ? "zero" : "periodic";
    for (int axis = 0; axis < domain->dim; axis++) {
        if (!(solver->axis_kinds & (int)domain_boundary(domain, axis)))
            return ftct_fail(FTCT_BAD_INPUT,
                             "the solver %s does not handle x%d, which is %s; give it a kind that "
                             "it handles, as with --boundary %s (a solver names its kinds with "
                             "ftct_solver_set_axes)",
                             solver->name, axis + 1, boundary_names[domain->axes[axis].boundary],
                             handled);
        if (domain->axes[axis].passive_points > 0 && !(solver->axis_kinds & FTCT_AXIS_ANY_SIZE))
            return ftct_fail(FTCT_BAD_INPUT,
                             "the solver %s does not handle x%d, whose points are given by number "
                             "and not by level; give --resolution 0, or let the solver allow "
                             "FTCT_AXIS_ANY_SIZE with ftct_solver_set_axes",
                             solver->name, axis + 1);
    }
    return FTCT_OK;
}

/* Of a fault that `flag` injects. */
static ftct_status check_target(const Problem *problem, const char *flag, int64_t round, Level grid)
{
    const Settings *settings = &problem->settings;
    const LevelText level = level_text(grid, problem->scheme->dim);
    if (round < 1 || round > settings->combinations)
        return ftct_fail(FTCT_BAD_INPUT,
                         "%s for grid %s names no round of this run; write ROUND:%s with a "
                         "round from 1 to %" PRId64,
                         flag, level.text, level.text, settings->combinations);
    if (problem->settings.tolerance == 0 &&
        scheme_grid_index(problem->scheme, grid) == NOT_IN_SCHEME)
        return ftct_fail(FTCT_BAD_INPUT,
                         "%s names %s, which is no grid of this run; `ftct scheme` with the "
                         "same options lists them",
                         flag, level.text);
    return FTCT_OK;
}

static ftct_status check_loss(const Problem *problem, const PlannedLoss *loss)
{
    const int stages = problem->settings.partial_combinations;
    FTCT_TRY(check_target(problem, "--lose", loss->round, loss->level));
    if (loss->stage > stages)
        return ftct_fail(FTCT_BAD_INPUT,
                         "--lose for grid %s names stage %d; the stages of a round go from 0 to %d",
                         level_text(loss->level, problem->scheme->dim).text, loss->stage, stages);
    return FTCT_OK;
}

ftct_status problem_prepare(Problem *problem)
{
    Settings *settings = &problem->settings;
    FTCT_TRY(options_check_runnable(problem->options));
    if (!problem->solver->fill && !settings->start)
        return ftct_fail(FTCT_BAD_INPUT,
                         "the solver %s has no initial values; call ftct_solver_set_fill",
                         problem->solver->name);
    FTCT_TRY(check_axes(problem));
    if (settings->tolerance > 0 && problem->solver->parallel)
        return ftct_fail(
            FTCT_BAD_INPUT,
            "--tolerance does not go with the solver %s, which is itself parallel and so "
            "needs its grids from the start; choose the levels, and raise them until "
            "the error estimate is small enough",
            problem->solver->name);
    for (size_t i = 0; i < settings->loss_count; i++)
        FTCT_TRY(check_loss(problem, &settings->losses[i]));
    for (size_t i = 0; i < settings->flip_count; i++)
        FTCT_TRY(
            check_target(problem, "--corrupt", settings->flips[i].round, settings->flips[i].level));

    /* Partial combinations tie the grids of a round together, so none can be redone alone. */
    if (settings->partial_combinations > 0 && settings->policy.recovery == RECOVERY_RESUBMIT)
        settings->policy.recovery = RECOVERY_RESTART;
    return choose_steps(problem);
}
