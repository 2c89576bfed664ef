/* A solver with the bug that a test asks for: --param bug=NAME strikes in --param in=CALLBACK. In
 * `advance` it strikes on grid 4,3 in round 2, or with --param everywhere=1 on every grid. */
#include <ftct.h>
#include <omp.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *bug = "none", *place = "advance";
static double everywhere;
static double *volatile nowhere;

/* The C library has functions of these names. */
double step = 0.5;
ftct_advance_fn advance;
double y0(double value);

double y0(double value)
{
    return step * value;
}

static bool has_bug(const char *name)
{
    return strcmp(bug, name) == 0;
}

static int descend(int depth)
{
    volatile char frame[1024];
    frame[0] = (char)depth;
    return depth < 1 << 30 ? descend(depth + 1) + frame[0] : 0;
}

static void *crash(void *unused)
{
    if (strstr(bug, "overflow"))
        descend(0);
    (void)unused;
    nowhere[1] = 1;
    return NULL;
}

static void overrun(ftct_grid *grid)
{
    enum { SCRATCH = 13 };
    const bool in_scratch = strstr(bug, "scratch");
    double *values = ftct_grid_values(grid, 0);
    double *array = in_scratch ? ftct_grid_scratch(grid, SCRATCH) : values;
    const int64_t length = in_scratch ? SCRATCH : ftct_grid_points(grid);
    double *outside = strstr(bug, "before") ? array - 1 : array + length;
    if (strstr(bug, "write"))
        *outside = 0;
    else
        values[1] += 0.5 * *outside;
}

static void strike(const char *callback)
{
    if (strcmp(place, callback) != 0)
        return;
    if (has_bug("crash") || has_bug("overflow"))
        crash(NULL);
    if (has_bug("team-crash") || has_bug("team-overflow")) {
#pragma omp parallel
        if (omp_get_thread_num() == 1)
            crash(NULL);
    }
    pthread_t thread;
    if (has_bug("thread-crash") && pthread_create(&thread, NULL, crash, NULL) == 0)
        (void)pthread_join(thread, NULL);
    if (has_bug("abort"))
        abort();
    if (has_bug("exit")) {
        printf("last words\n");
        exit(EXIT_SUCCESS);
    }
    if (has_bug("quick-exit"))
        _Exit(EXIT_SUCCESS);
    while (has_bug("hang") && access("go-on", F_OK) != 0)
        usleep(10000);
}

static ftct_status setup(void *user, ftct_grid *grid)
{
    (void)user, (void)grid;
    strike("setup");
    return FTCT_OK;
}

static ftct_status fill(void *user, ftct_grid *grid)
{
    (void)user;
    for (int64_t point = 0; point < ftct_grid_points(grid); point++)
        ftct_grid_values(grid, 0)[point] = 1;
    strike("fill");
    return FTCT_OK;
}

/* Each step halves the values. */
ftct_status advance(void *user, ftct_grid *grid, double time, double dt, int64_t steps)
{
    (void)user, (void)dt;
    double *values = ftct_grid_values(grid, 0);
    for (int64_t i = 0; i < steps * ftct_grid_points(grid); i++)
        values[i / steps] = y0(values[i / steps]);
    if (everywhere != 0 ||
        (ftct_grid_level(grid, 0) == 4 && ftct_grid_level(grid, 1) == 3 && time > 0.4)) {
        if (strstr(bug, "write") || strstr(bug, "read"))
            overrun(grid);
        strike("advance");
    }
    return FTCT_OK;
}

static void release(void *user, ftct_grid *grid)
{
    (void)user, (void)grid;
    strike("release");
}

static double cost(void *user, const ftct_grid *grid)
{
    (void)user;
    strike("cost");
    return (double)ftct_grid_points(grid);
}

static double exact(void *user, const double *x, double time, int field)
{
    (void)user, (void)x, (void)time, (void)field;
    strike("exact");
    return 0.25;
}

static void destroy(void *user)
{
    (void)user;
    strike("destroy");
}

ftct_status ftct_plugin(ftct_options *options, ftct_solver *solver)
{
    static const char *const defaults[][2] = {
        {"lmin", "2,2"}, {"lmax", "5,5"}, {"steps", "2"}, {"end-time", "1"}};
    for (size_t i = 0; i < sizeof defaults / sizeof *defaults; i++)
        FTCT_TRY(ftct_options_set_default(options, defaults[i][0], defaults[i][1]));
    FTCT_TRY(ftct_options_text(options, "bug", &bug));
    FTCT_TRY(ftct_options_text(options, "in", &place));
    FTCT_TRY(ftct_options_numbers(options, "everywhere", 1, &everywhere));
    ftct_solver_set_name(solver, "buggy");
    ftct_solver_set_user(solver, NULL, destroy);
    ftct_solver_set_setup(solver, setup);
    ftct_solver_set_fill(solver, fill);
    ftct_solver_set_advance(solver, advance);
    ftct_solver_set_release(solver, release);
    ftct_solver_set_cost(solver, cost);
    ftct_solver_set_exact(solver, exact);
    strike("ftct_plugin");
    return FTCT_OK;
}
