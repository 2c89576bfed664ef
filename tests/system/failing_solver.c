/* A plugin that smooths its grid, and misbehaves on request:
 *   trouble  recoverable, fatal, nan, overflow or setup: how the grid `grid` fails, the first
 *            `times` times; or spike or spikes: it silently gets a huge value, the same or another
 *   nap      seconds a point and step that it sleeps; twice that on the rank `slow-rank`
 *   log      a file that gets a line for each thread's cores, and one for leaked states */
#include <math.h>
#include <omp.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "ftct.h"

typedef struct {
    const char *trouble, *log;
    double grid[FTCT_MAX_DIM], nap;
    atomic_int troubles_left, states;
    int rank;
} Script;

static Script script = {.trouble = "none"};

static bool strikes(const ftct_grid *grid, const char *trouble)
{
    for (int axis = 0; axis < ftct_grid_dim(grid); axis++)
        if (ftct_grid_level(grid, axis) != (int)script.grid[axis])
            return false;
    return strcmp(trouble, script.trouble) == 0 && atomic_fetch_sub(&script.troubles_left, 1) > 0;
}

static void log_line(const char *what, int first, int second)
{
    FILE *log = script.log ? fopen(script.log, "a") : NULL;
    if (log) {
        (void)fprintf(log, "%s rank %d: %d %d\n", what, script.rank, first, second);
        (void)fclose(log);
    }
}

static ftct_status setup(void *user, ftct_grid *grid)
{
    (void)user;
    if (strikes(grid, "setup"))
        return ftct_fail(FTCT_GRID_FAILED, "in no mood");
    atomic_fetch_add(&script.states, 1);
    ftct_grid_set_state(grid, &script);
#pragma omp parallel
    {
        cpu_set_t cores;
        if (sched_getaffinity(0, sizeof cores, &cores) == 0)
            log_line("cores", CPU_COUNT(&cores), sched_getcpu());
        log_line("team", omp_get_num_threads(), ftct_grid_threads(grid));
    }
    return FTCT_OK;
}

static void release(void *user, ftct_grid *grid)
{
    (void)user;
    atomic_fetch_sub(&script.states, ftct_grid_state(grid) != NULL);
}

static void destroy(void *user)
{
    (void)user;
    log_line("states", atomic_load(&script.states), 0);
}

static double initial(void *user, const double *x, double time, int field)
{
    (void)user;
    (void)time;
    return 1 + field + sin(2 * M_PI * x[0]) * cos(2 * M_PI * x[1]) + x[1] * (1 - x[1]);
}

static ftct_status fill(void *user, ftct_grid *grid)
{
    for (int field = 0; field < ftct_grid_fields(grid); field++)
        for (int64_t point = 0; point < ftct_grid_points(grid); point++) {
            double x[FTCT_MAX_DIM];
            ftct_grid_position(grid, point, x);
            ftct_grid_values(grid, field)[point] = initial(user, x, 0, field);
        }
    return FTCT_OK;
}

/* Reads two points away along every axis, to need a halo of that width. */
static void smooth(const ftct_grid *grid, double *values, double *old)
{
    const int64_t points = ftct_grid_points(grid);
    memcpy(old, values, (size_t)points * sizeof *old);
    for (int axis = 0; axis < ftct_grid_dim(grid); axis++) {
        const int64_t size = ftct_grid_size(grid, axis), stride = ftct_grid_stride(grid, axis);
        for (int64_t point = 0; point < points; point++) {
            const int64_t i = point / stride % size;
            if (!ftct_grid_periodic(grid, axis) && (i < 2 || i >= size - 2))
                continue;
            values[point] += 0.02 * (old[point + ((i + 2) % size - i) * stride] - 2 * old[point] +
                                     old[point + ((i + 2 * size - 2) % size - i) * stride]);
        }
    }
}

static ftct_status advance(void *user, ftct_grid *grid, double time, double dt, int64_t steps)
{
    (void)user;
    (void)time;
    (void)dt;
    const int64_t points = ftct_grid_points(grid);
    double *old = ftct_grid_scratch(grid, (size_t)points);
    if (!old || !ftct_grid_state(grid))
        return FTCT_SOLVER_ERROR;
    for (int64_t step = 0; step < steps; step++)
        for (int field = 0; field < ftct_grid_fields(grid); field++)
            smooth(grid, ftct_grid_values(grid, field), old);

    const lldiv_t nap = lldiv(llround(1e9 * script.nap * (double)(points * steps)), 1000000000);
    if (script.nap > 0)
        (void)nanosleep(&(struct timespec){nap.quot, nap.rem}, NULL);
    if (strikes(grid, "nan"))
        ftct_grid_values(grid, 0)[points / 2] = NAN;
    if (strikes(grid, "overflow"))
        ftct_grid_values(grid, 0)[points / 2] = exp(1e3 * (double)points);
    if (strikes(grid, "spike"))
        ftct_grid_values(grid, ftct_grid_fields(grid) - 1)[points / 2] = 1e30;
    if (strikes(grid, "spikes"))
        ftct_grid_values(grid, 0)[points / 2] = pow(10, 30 + atomic_load(&script.troubles_left));
    if (strikes(grid, "fatal"))
        return ftct_fail(FTCT_SOLVER_ERROR, "beyond repair");
    return strikes(grid, "recoverable") ? ftct_fail(FTCT_GRID_FAILED, "in no mood") : FTCT_OK;
}

ftct_status ftct_plugin(ftct_options *options, ftct_solver *solver)
{
    int dim = 0;
    double times = 1, slow_rank = -1;
    FTCT_TRY(ftct_options_dim(options, &dim));
    FTCT_TRY(ftct_options_text(options, "trouble", &script.trouble));
    FTCT_TRY(ftct_options_text(options, "log", &script.log));
    FTCT_TRY(ftct_options_numbers(options, "grid", (size_t)dim, script.grid));
    FTCT_TRY(ftct_options_numbers(options, "times", 1, &times));
    FTCT_TRY(ftct_options_numbers(options, "nap", 1, &script.nap));
    FTCT_TRY(ftct_options_numbers(options, "slow-rank", 1, &slow_rank));
    atomic_store(&script.troubles_left, (int)times);
    script.rank = ftct_rank();
    script.nap *= script.rank == (int)slow_rank ? 2 : 1;

    ftct_solver_set_user(solver, NULL, destroy);
    ftct_solver_set_setup(solver, setup);
    ftct_solver_set_release(solver, release);
    ftct_solver_set_fill(solver, fill);
    ftct_solver_set_advance(solver, advance);
    ftct_solver_set_exact(solver, initial); /* not exact, but it makes a sum over every point */
    ftct_solver_set_halo(solver, 2);
    return FTCT_OK;
}
