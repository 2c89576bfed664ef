#include "src/cli/bench/costs.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "src/base/base.h"
#include "src/cli/bench/baselines.h"
#include "src/cli/bench/timed_run.h"

enum { POINTS = 1000000, TINY_POINTS = 1000, LEVELS_SMALLER = 3 };

typedef struct Row Row;
typedef ftct_status Measure(const Row *row, Problem *problem, Cost *cost);

struct Row {
    const char *task;
    Measure *measure;
    const char *solver;
    RunSize size;
    int cores;
    bool tiny;
};

static ftct_status against_memcpy(const Problem *problem, const Figures *figures, Cost *cost)
{
    double seconds_a_point = NAN;
    FTCT_TRY(memcpy_time(problem->scheme, &seconds_a_point));
    cost->baseline = "memcpy";
    cost->baseline_seconds = seconds_a_point * figures->points;
    return FTCT_OK;
}

static ftct_status measure_step(const Row *row, Problem *problem, Cost *cost)
{
    Figures figures;
    FTCT_TRY(time_run(problem, row->cores, true, &figures));
    cost->seconds = figures.solve / row->size.steps;
    return against_memcpy(problem, &figures, cost);
}

static ftct_status measure_round(const Row *row, Problem *problem, Cost *cost)
{
    Figures figures;
    FTCT_TRY(time_run(problem, row->cores, true, &figures));
    cost->seconds = figures.round;
    return against_memcpy(problem, &figures, cost);
}

/* Planning, filling, the mass and the error: all that a run takes beyond its usual rounds. */
static ftct_status measure_overhead(const Row *row, Problem *problem, Cost *cost)
{
    problem->finishes = true;
    Figures figures;
    FTCT_TRY(time_run(problem, row->cores, true, &figures));
    cost->seconds = figures.whole - figures.round * row->size.combinations;
    return against_memcpy(problem, &figures, cost);
}

/* Combinations */

/* The baseline is a combination in the run `plain`, scaled to as many points. */
static ftct_status compare_combinations(const Row *row, Problem *problem, RunSize plain, Cost *cost)
{
    Figures figures, of_plain;
    FTCT_TRY(time_run(problem, row->cores, true, &figures));
    Problem other = {0};
    ftct_status status = problem_create(plain, row->solver, &other);
    if (status == FTCT_OK)
        status = time_run(&other, row->cores, true, &of_plain);
    problem_clear(&other);
    FTCT_TRY(status);
    cost->seconds = figures.combine / row->size.combinations;
    cost->baseline_seconds =
        of_plain.combine / plain.combinations * figures.points / of_plain.points;
    return FTCT_OK;
}

static ftct_status measure_large(const Row *row, Problem *problem, Cost *cost)
{
    RunSize small = row->size;
    small.lmax -= LEVELS_SMALLER;
    cost->baseline = "a point of 3 levels fewer";
    return compare_combinations(row, problem, small, cost);
}

static ftct_status measure_order(const char *order, const Row *row, Problem *problem, Cost *cost)
{
    FTCT_TRY(ftct_options_set(problem->options, "order", order));
    cost->baseline = "order 2";
    return compare_combinations(row, problem, row->size, cost);
}

static ftct_status measure_order_4(const Row *row, Problem *problem, Cost *cost)
{
    return measure_order("4", row, problem, cost);
}

static ftct_status measure_order_6(const Row *row, Problem *problem, Cost *cost)
{
    return measure_order("6", row, problem, cost);
}

/* Evaluation */

typedef struct {
    char *solution, *points, *values;
} Files;

/* Writes values at `count` random points of the unit box, or else at those in `files->points`. */
static ftct_status evaluate(const Files *files, size_t count)
{
    ftct_solution *solution = NULL;
    FTCT_TRY(ftct_solution_open(files->solution, &solution));
    const size_t coordinates = count * (size_t)ftct_solution_dim(solution);
    double *points = NULL;
    ftct_status status = coordinates > 0 ? ALLOCATE(points, coordinates)
                                         : ftct_solution_read_points(solution, files->points,
                                                                     "points", &count, &points);
    unsigned short seed[3] = {1, 2, 3};
    for (size_t i = 0; status == FTCT_OK && i < coordinates; i++)
        points[i] = erand48(seed);
    if (status == FTCT_OK)
        status = ftct_solution_write_points(solution, count, points,
                                            coordinates > 0 ? files->points : files->values);
    free(points);
    ftct_solution_free(solution);
    return status;
}

static ftct_status measure_eval_in(const char *directory, Files *files, const Row *row,
                                   Problem *problem, Cost *cost)
{
    FTCT_TRY(format_text(&files->solution, "%s/solution.h5", directory));
    FTCT_TRY(format_text(&files->points, "%s/points.h5", directory));
    FTCT_TRY(format_text(&files->values, "%s/values.h5", directory));
    FTCT_TRY(ftct_options_set(problem->options, "output", files->solution));
    problem->finishes = true;
    Figures figures;
    FTCT_TRY(time_run(problem, row->cores, true, &figures));
    FTCT_TRY(evaluate(files, row->tiny ? TINY_POINTS : POINTS));
    const double start = seconds_now();
    FTCT_TRY(evaluate(files, 0));
    cost->seconds = seconds_now() - start;
    return against_memcpy(problem, &figures, cost);
}

static ftct_status measure_eval(const Row *row, Problem *problem, Cost *cost)
{
    const char *place = getenv("TMPDIR");
    place = place && *place ? place : "/tmp";
    char *directory = NULL;
    FTCT_TRY(format_text(&directory, "%s/ftct-bench-XXXXXX", place));
    Files files = {0};
    const ftct_status status =
        mkdtemp(directory)
            ? measure_eval_in(directory, &files, row, problem, cost)
            : ftct_fail(FTCT_IO_ERROR,
                        "cannot make a directory in %s: %s; set TMPDIR to another place", place,
                        strerror(errno));
    char *made[] = {files.solution, files.points, files.values, directory};
    for (size_t i = 0; i < COUNT_OF(made); i++) {
        if (made[i])
            (void)remove(made[i]); /* after a failure, it may not be there */
        free(made[i]);
    }
    return status;
}

static const Row ROWS[] = {
    {"a Lax-Wendroff step", measure_step, "lax-wendroff", {2, 4, 14, 256, 1}, .cores = 1},
    {"a Lax-Wendroff step", measure_step, "lax-wendroff", {4, 3, 9, 32, 1}, .cores = 1},
    {"a Lax-Wendroff step", measure_step, "lax-wendroff", {6, 2, 7, 32, 1}, .cores = 1},
    {"a large combination", measure_large, "upwind", {3, 4, 13, 10, 10}, .cores = 1},
    {"a combination at order 4", measure_order_4, "upwind", {3, 4, 10, 30, 30}, .cores = 1},
    {"a combination at order 6", measure_order_6, "upwind", {3, 4, 10, 30, 30}, .cores = 1},
    {"a round of a few tiny grids",
     measure_round,
     "lax-wendroff",
     {2, 2, 6, 1000, 1000},
     .cores = 2},
    {"a round of many tiny grids", measure_round, "upwind", {10, 0, 6, 20, 20}, .cores = 2},
    {"all but the rounds", measure_overhead, "upwind", {12, 1, 5, 10, 10}, .cores = 1},
    {"eval from HDF5 to HDF5", measure_eval, "lax-wendroff", {3, 4, 10, 1, 1}, .cores = 2},
};

size_t cost_count(void)
{
    return COUNT_OF(ROWS);
}

ftct_status cost_measure(size_t row, bool tiny, Cost *cost)
{
    Row chosen = ROWS[row];
    RunSize *size = &chosen.size;
    chosen.tiny = tiny;
    if (tiny)
        *size = (RunSize){MIN(size->dim, 4), 1, size->dim > 3 ? 2 : 2 + LEVELS_SMALLER, 3, 3};
    *cost = (Cost){.task = chosen.task};
    (void)snprintf(cost->scheme, sizeof cost->scheme, "%dD, levels %d to %d", size->dim, size->lmin,
                   size->lmax);
    Problem problem = {0};
    ftct_status status = problem_create(*size, chosen.solver, &problem);
    if (status == FTCT_OK)
        status = chosen.measure(&chosen, &problem, cost);
    problem_clear(&problem);
    return status;
}
