/* A solver whose ranks meet the fate that a test has laid out, at an exact point of the run.
 *
 * A fate is a file named fate.MOMENT.RANK.ACTION.ANYTHING in the working directory. The first rank
 * to reach that moment removes the file and acts. RANK is a number or "any". The moments are
 * "load", "fill", "round1" to "round4" ("slow1"... at a lower speed, and "fine1"... on the fine
 * grids of a tolerance), "error" and "end". */
#include <ftct.h>
#include <glob.h>
#include <math.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { NAP_SECONDS = 2, GLANCE_MICROSECONDS = 10000 };

static const double round_time = 0.0625; /* of the default end time and combinations */
static double speed = 1;
static int rank;
static bool has_tolerance;

/* Makes the file "waiting", and waits until the test has removed it. */
static void wait_for_test(void)
{
    FILE *file = fopen("waiting", "w");
    if (!file || fclose(file) != 0)
        abort();
    while (access("waiting", F_OK) == 0)
        usleep(GLANCE_MICROSECONDS);
}

static ftct_status act(const char *fate)
{
    if (strstr(fate, ".always.") || unlink(fate) == 0) {
        if (strstr(fate, ".kill."))
            (void)raise(SIGKILL);
        if (strstr(fate, ".hang."))
            (void)raise(SIGSTOP);
        if (strstr(fate, ".exit."))
            exit(EXIT_SUCCESS);
        if (strstr(fate, ".nap."))
            sleep(NAP_SECONDS);
        if (strstr(fate, ".wait."))
            wait_for_test();
        if (strstr(fate, ".fail."))
            return ftct_fail(FTCT_SOLVER_ERROR, "the solver has met its fate");
    }
    return FTCT_OK;
}

static ftct_status meet_fate(const char *moment)
{
    char pattern[64];
    (void)snprintf(pattern, sizeof pattern, "fate.%s.{%d,any}.*", moment, rank);
    glob_t fates;
    const ftct_status status =
        glob(pattern, GLOB_BRACE, NULL, &fates) == 0 ? act(fates.gl_pathv[0]) : FTCT_OK;
    globfree(&fates);
    return status;
}

static double wave(const double *x, double time)
{
    return (2 + sin(2 * M_PI * (x[0] - speed * time))) * sin(2 * M_PI * (x[1] - speed * time));
}

static double exact(void *user, const double *x, double time, int field)
{
    (void)user, (void)field;
    static atomic_flag met = ATOMIC_FLAG_INIT;
    if (!atomic_flag_test_and_set(&met))
        (void)meet_fate("error");
    return wave(x, time);
}

static ftct_status fill(void *user, ftct_grid *grid)
{
    (void)user;
    double x[FTCT_MAX_DIM], *values = ftct_grid_values(grid, 0);
    for (int64_t point = 0; point < ftct_grid_points(grid); point++) {
        ftct_grid_position(grid, point, x);
        values[point] = wave(x, 0);
    }
    return meet_fate("fill");
}

/* One upwind step along a periodic line. */
static void shift(double *line, int64_t size, int64_t stride, double courant)
{
    double behind = line[(size - 1) * stride];
    for (int64_t i = 0; i < size; i++) {
        const double here = line[i * stride];
        line[i * stride] -= courant * (here - behind);
        behind = here;
    }
}

static ftct_status advance(void *user, ftct_grid *grid, double time, double dt, int64_t steps)
{
    (void)user;
    double *values = ftct_grid_values(grid, 0);
    const int64_t width = ftct_grid_size(grid, 0), height = ftct_grid_size(grid, 1);
    for (int64_t step = 0; step < steps; step++) {
        for (int64_t row = 0; row < height; row++)
            shift(values + row * width, width, 1, speed * dt / ftct_grid_spacing(grid, 0));
        for (int64_t column = 0; column < width; column++)
            shift(values + column, height, width, speed * dt / ftct_grid_spacing(grid, 1));
    }
    char moment[32];
    const char *usual = ftct_grid_level(grid, 0) + ftct_grid_level(grid, 1) > 11 && has_tolerance
                            ? "fine"
                            : "round";
    (void)snprintf(moment, sizeof moment, "%s%d", speed < 1 ? "slow" : usual,
                   1 + (int)((time + dt / 2) / round_time));
    return meet_fate(moment);
}

static double energy(void *user, const ftct_grid *grid)
{
    (void)user;
    const double *values = ftct_grid_values(grid, 0);
    double sum = 0;
    for (int64_t point = 0; point < ftct_grid_points(grid); point++)
        sum += ftct_grid_weight(grid, point) * values[point] * values[point];
    return sum;
}

static void meet_last_fate(void)
{
    (void)fflush(stdout);
    (void)meet_fate("end");
}

ftct_status ftct_plugin(ftct_options *options, ftct_solver *solver)
{
    static const char *const defaults[][2] = {
        {"dim", "2"},         {"level", "11"},       {"truncation", "3"},         {"steps", "128"},
        {"end-time", "0.25"}, {"combinations", "4"}, {"checkpoint-interval", "0"}};
    for (size_t i = 0; i < sizeof defaults / sizeof *defaults; i++)
        FTCT_TRY(ftct_options_set_default(options, defaults[i][0], defaults[i][1]));
    FTCT_TRY(ftct_options_numbers(options, "speed", 1, &speed));
    ftct_solver_set_name(solver, "killing_solver");
    ftct_solver_set_fill(solver, fill);
    ftct_solver_set_advance(solver, advance);
    ftct_solver_set_exact(solver, exact);
    ftct_solver_set_halo(solver, 1);
    FTCT_TRY(ftct_solver_add_scalar(solver, "energy", energy, NULL));
    rank = ftct_rank();
    has_tolerance = ftct_options_get(options, "tolerance") != NULL;
    if (atexit(meet_last_fate) != 0)
        abort();
    return meet_fate("load");
}
