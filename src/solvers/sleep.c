#include "src/solvers/sleep.h"

#include <errno.h>
#include <math.h>
#include <string.h>
#include <time.h>

#include "src/base/base.h"
#include "src/base/parse.h"
#include "src/config/options.h"
#include "src/grid/view.h"
#include "src/recovery/faults.h"
#include "src/solvers/solver.h"

enum { MOST_SLOW_RANKS = 1024, NO_LEVEL = 99 };

typedef struct {
    int dim;
    double lower[FTCT_MAX_DIM], upper[FTCT_MAX_DIM];

    double update_time; /* seconds for one step at one point */
    double skew_share, skew_level, skew_factor, noise, slow_factor;
    uint64_t seed;
    size_t slow_count;
    int64_t slow_ranks[MOST_SLOW_RANKS];
} Model;

/* The values are a bump that decays as exp(-t). That costs one pass for any number of steps, and
 * yet a step that is left out or taken twice shows in the error. */
static double bump(const Model *model, int axis, double x)
{
    const double s = (x - model->lower[axis]) / (model->upper[axis] - model->lower[axis]);
    const double sine = sin(M_PI * s);
    return sine * sine;
}

static double exact(void *user, const double *x, double time, int field)
{
    (void)field;
    const Model *model = user;
    double value = exp(-time);
    for (int axis = 0; axis < model->dim; axis++)
        value *= bump(model, axis, x[axis]);
    return value;
}

static void scale(double *to, const double *from, int64_t count, double factor)
{
#pragma omp simd
    for (int64_t i = 0; i < count; i++)
        to[i] = factor * from[i];
}

static ftct_status fill(void *user, ftct_grid *grid)
{
    for (int field = 0; field < ftct_grid_fields(grid); field++) {
        double *u = ftct_grid_values(grid, field);
        u[0] = 1;
        for (int axis = 0; axis < ftct_grid_dim(grid); axis++) {
            const int64_t stride = ftct_grid_stride(grid, axis);
            for (int64_t layer = ftct_grid_size(grid, axis) - 1; layer >= 0; layer--)
                scale(u + layer * stride, u, stride,
                      bump(user, axis, ftct_grid_coordinate(grid, axis, layer)));
        }
    }
    return FTCT_OK;
}

static uint64_t stream_with(uint64_t stream, uint64_t key)
{
    return (uint64_t)(random_uniform(&stream) * 0x1p53) + key;
}

/* The draws depend on the grid and the time alone, so every scheduler meets the same costs. */
static double surprise(const Model *model, const ftct_grid *grid, double time)
{
    uint64_t stream = model->seed;
    for (int axis = 0; axis < model->dim; axis++)
        stream = stream_with(stream, (uint64_t)ftct_grid_level(grid, axis));
    const bool skewed = random_uniform(&stream) < model->skew_share ||
                        ftct_grid_level(grid, 0) >= model->skew_level;
    const double skew = skewed ? model->skew_factor : 1;

    uint64_t time_bits = 0;
    memcpy(&time_bits, &time, sizeof time_bits);
    stream = stream_with(stream, time_bits);
    for (int axis = 0; axis < model->dim; axis++)
        stream = stream_with(stream, (uint64_t)ftct_grid_first(grid, axis));
    return skew * (1 + model->noise * (2 * random_uniform(&stream) - 1));
}

static double slowness(const Model *model, int rank)
{
    for (size_t i = 0; i < model->slow_count; i++)
        if (model->slow_ranks[i] == rank)
            return model->slow_factor;
    return 1;
}

static void sleep_until(double seconds)
{
    double whole = 0;
    const double fraction = modf(MIN(seconds, INT32_MAX), &whole);
    const struct timespec end = {.tv_sec = (time_t)whole, .tv_nsec = (long)(fraction * 1e9)};
    while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &end, NULL) == EINTR)
        continue;
}

static ftct_status advance(void *user, ftct_grid *grid, double time, double dt, int64_t steps)
{
    const Model *model = user;
    const double start = seconds_now();
    const int64_t points = ftct_grid_points(grid);
    for (int field = 0; field < ftct_grid_fields(grid); field++) {
        double *u = ftct_grid_values(grid, field);
        scale(u, u, points, exp(-dt * (double)steps));
    }
    const double announced = model->update_time * (double)points * (double)steps;
    sleep_until(start + announced * surprise(model, grid, time) *
                            slowness(model, grid->workspace->rank) / ftct_grid_threads(grid));
    return FTCT_OK;
}

static double preferred_step(void *user, const ftct_grid *grid)
{
    (void)user, (void)grid;
    return 1.0 / 256;
}

static ftct_status read_number(ftct_options *options, const char *name, double most, double *number)
{
    FTCT_TRY(ftct_options_numbers(options, name, 1, number));
    if (*number >= 0 && *number <= most)
        return FTCT_OK;
    return ftct_fail(FTCT_BAD_INPUT, "the parameter %s is %g; give a number from 0 to %g", name,
                     *number, most);
}

static ftct_status read_costs(ftct_options *options, Model *model)
{
    const double most_factor = 1000;
    FTCT_TRY(read_number(options, "update-time", 1, &model->update_time));
    FTCT_TRY(read_number(options, "skew-share", 1, &model->skew_share));
    FTCT_TRY(read_number(options, "skew-level", NO_LEVEL, &model->skew_level));
    FTCT_TRY(read_number(options, "skew-factor", most_factor, &model->skew_factor));
    FTCT_TRY(read_number(options, "noise", 1, &model->noise));
    FTCT_TRY(read_number(options, "slow-factor", most_factor, &model->slow_factor));
    const char *slow = "none";
    FTCT_TRY(ftct_options_text(options, "slow-ranks", &slow));
    if (strcmp(slow, "none") == 0)
        return FTCT_OK;
    return parse_integers("the parameter slow-ranks", slow, 0, INT32_MAX, MOST_SLOW_RANKS,
                          model->slow_ranks, &model->slow_count);
}

ftct_status sleep_define(ftct_options *options, ftct_solver *solver)
{
    Model *model;
    FTCT_TRY(ALLOCATE(model, 1));
    ftct_solver_set_user(solver, model, free);
    *model = (Model){.update_time = 1e-8,
                     .skew_level = NO_LEVEL,
                     .skew_factor = 4,
                     .slow_factor = 3,
                     .seed = (uint64_t)options_integer(options, OPTION_SEED, 1)};
    FTCT_TRY(read_costs(options, model));
    FTCT_TRY(ftct_options_dim(options, &model->dim));
    for (int axis = 0; axis < model->dim; axis++)
        FTCT_TRY(ftct_options_axis(options, axis, &model->lower[axis], &model->upper[axis], NULL));
    double halo = 0;
    FTCT_TRY(read_number(options, "halo", 64, &halo));

    solver->is_model = true;
    ftct_solver_set_name(solver, "sleep");
    ftct_solver_set_fill(solver, fill);
    ftct_solver_set_advance(solver, advance);
    ftct_solver_set_preferred_step(solver, preferred_step);
    ftct_solver_set_exact(solver, exact);
    ftct_solver_set_halo(solver, (int)ceil(halo));
    ftct_solver_set_axes(solver, FTCT_AXIS_PERIODIC | FTCT_AXIS_CLOSED | FTCT_AXIS_ZERO |
                                     FTCT_AXIS_ANY_SIZE);
    return FTCT_OK;
}
