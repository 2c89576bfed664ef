#include "src/cli/bench/timed_run.h"

#include <stdio.h>

#include "ftct_mpi.h"
#include "src/base/base.h"

/* A list of `repeats` equal numbers. */
static ftct_status set_numbers(ftct_options *options, const char *name, int number, int repeats)
{
    char text[16 * FTCT_MAX_DIM] = "";
    for (int i = 0, length = 0; i < MIN(repeats, FTCT_MAX_DIM); i++)
        length += snprintf(text + length, 16, "%s%d", i > 0 ? "," : "", number);
    return ftct_options_set(options, name, text);
}

ftct_status problem_create(RunSize size, const char *solver, Problem *problem)
{
    FTCT_TRY(ftct_options_create(&problem->options));
    ftct_options *options = problem->options;
    FTCT_TRY(ftct_options_set(options, "solver", solver));
    FTCT_TRY(set_numbers(options, "lmin", size.lmin, size.dim));
    FTCT_TRY(set_numbers(options, "lmax", size.lmax, size.dim));
    FTCT_TRY(ftct_options_set(options, "dt", "1e-5")); /* stable in every case */
    FTCT_TRY(set_numbers(options, "steps", size.steps, 1));
    FTCT_TRY(set_numbers(options, "combinations", size.combinations, 1));
    FTCT_TRY(ftct_solver_load(options, &problem->solver));
    return ftct_scheme_create(options, &problem->scheme);
}

void problem_clear(Problem *problem)
{
    ftct_scheme_free(problem->scheme);
    ftct_solver_free(problem->solver);
    ftct_options_free(problem->options);
    *problem = (Problem){0};
}

static int compare_seconds(const void *a, const void *b)
{
    const double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

static ftct_status time_rounds(ftct_run *run, double *median)
{
    enum { MOST_KEPT = 1024 };
    double seconds[MOST_KEPT] = {0};
    size_t rounds = 0;
    for (; ftct_run_rounds_left(run) > 0; rounds++) {
        const double start = seconds_now();
        FTCT_TRY(ftct_run_round(run));
        seconds[rounds % MOST_KEPT] = seconds_now() - start;
    }
    const size_t kept = MIN(rounds, MOST_KEPT);
    qsort(seconds, kept, sizeof *seconds, compare_seconds);
    *median = seconds[kept / 2];
    return FTCT_OK;
}

static ftct_status take_figures(ftct_run *run, Figures *figures)
{
    FTCT_TRY(time_rounds(run, &figures->round));
    FTCT_TRY(ftct_run_figure(run, "cores", &figures->cores));
    FTCT_TRY(ftct_run_figure(run, "points", &figures->points));
    FTCT_TRY(ftct_run_figure(run, "updates", &figures->updates));
    FTCT_TRY(ftct_run_figure(run, "seconds.wall", &figures->wall));
    FTCT_TRY(ftct_run_figure(run, "seconds.solve", &figures->solve));
    return ftct_run_figure(run, "seconds.combine", &figures->combine);
}

ftct_status time_run(const Problem *problem, int cores, bool alone, Figures *figures)
{
    FTCT_TRY(set_numbers(problem->options, "cores", cores, 1));
    const double start = seconds_now();
    ftct_run *run = NULL;
    FTCT_TRY(alone && ftct_ranks() > 1
                 ? ftct_run_create_on(MPI_COMM_SELF, problem->options, problem->solver, &run)
                 : ftct_run_create(problem->options, problem->solver, &run));
    ftct_status status = take_figures(run, figures);
    if (status == FTCT_OK && problem->finishes)
        status = ftct_run_finish(run);
    ftct_run_free(run);
    figures->whole = seconds_now() - start;
    return status;
}
