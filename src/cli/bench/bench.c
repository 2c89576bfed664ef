/* ftct bench: the speed of real runs, as ratios to baselines that are measured beside them. */
#include "src/cli/bench/bench.h"

#include <math.h>
#include <stdio.h>

#include "ftct_mpi.h"
#include "src/base/base.h"
#include "src/cli/arguments.h"
#include "src/cli/commands.h"
#include "src/cli/json_output.h"
#include "src/cli/ranks.h"

typedef struct {
    const char *name;
    const char *lmin, *lmax;
    int steps, combinations;
    int plain_steps; /* of the baseline, before the run and again after it */
} Case;

enum { CASES = 2 };

typedef struct {
    Case lax_wendroff[CASES], upwind[CASES];
} Suite;

#define LEVEL_18 "level 18, truncation 4", "4,4,4", "10,10,10"
#define LEVEL_21 "level 21, truncation 5", "5,5,5", "11,11,11"
#define THREE_AXES "3D, levels 4 to 10", "4,4,4", "10,10,10"
#define SIX_AXES "6D, levels 2 to 7", "2,2,2,2,2,2", "7,7,7,7,7,7"

static const Suite usual = {{{LEVEL_18, 1024, 2, 32}, {LEVEL_21, 512, 1, 6}},
                            {{THREE_AXES, 30, 30, 0}, {SIX_AXES, 10, 10, 0}}};
static const Suite full = {{{LEVEL_18, 1024, 2, 128}, {LEVEL_21, 2048, 2, 32}},
                           {{THREE_AXES, 100, 100, 0}, {SIX_AXES, 100, 100, 0}}};
static const Suite quick = {{{"level 12, truncation 3", "3,3,3", "6,6,6", 64, 1, 8},
                             {"level 14, truncation 4", "4,4,4", "6,6,6", 32, 1, 4}},
                            {{"3D, levels 3 to 6", "3,3,3", "6,6,6", 4, 4, 0},
                             {"6D, levels 2 to 3", "2,2,2,2,2,2", "3,3,3,3,3,3", 4, 4, 0}}};

typedef struct {
    ftct_options *options;
    ftct_solver *solver;
    ftct_scheme *scheme;
} Problem;

typedef struct {
    double cores, points, updates, wall, solve, combine;
} Figures;

typedef struct {
    bool speaks, prints_text;
    json_t *lax_wendroff, *upwind;
} Bench;

static ftct_status set_count(ftct_options *options, const char *name, int count)
{
    char text[16];
    (void)snprintf(text, sizeof text, "%d", count);
    return ftct_options_set(options, name, text);
}

static ftct_status problem_create(const Case *sample, const char *solver, Problem *problem)
{
    FTCT_TRY(ftct_options_create(&problem->options));
    ftct_options *options = problem->options;
    FTCT_TRY(ftct_options_set(options, "solver", solver));
    FTCT_TRY(ftct_options_set(options, "lmin", sample->lmin));
    FTCT_TRY(ftct_options_set(options, "lmax", sample->lmax));
    FTCT_TRY(ftct_options_set(options, "dt", "1e-4")); /* stable in every case */
    FTCT_TRY(set_count(options, "steps", sample->steps));
    FTCT_TRY(set_count(options, "combinations", sample->combinations));
    FTCT_TRY(ftct_solver_load(options, &problem->solver));
    return ftct_scheme_create(options, &problem->scheme);
}

static ftct_status take_figures(ftct_run *run, Figures *figures)
{
    while (ftct_run_rounds_left(run) > 0)
        FTCT_TRY(ftct_run_round(run));
    FTCT_TRY(ftct_run_figure(run, "cores", &figures->cores));
    FTCT_TRY(ftct_run_figure(run, "points", &figures->points));
    FTCT_TRY(ftct_run_figure(run, "updates", &figures->updates));
    FTCT_TRY(ftct_run_figure(run, "seconds.wall", &figures->wall));
    FTCT_TRY(ftct_run_figure(run, "seconds.solve", &figures->solve));
    return ftct_run_figure(run, "seconds.combine", &figures->combine);
}

/* With `cores` on each rank of the job, or on this rank alone. */
static ftct_status time_run(const Problem *problem, int cores, bool alone, Figures *figures)
{
    FTCT_TRY(set_count(problem->options, "cores", cores));
    ftct_run *run = NULL;
    FTCT_TRY(alone && ftct_ranks() > 1
                 ? ftct_run_create_on(MPI_COMM_SELF, problem->options, problem->solver, &run)
                 : ftct_run_create(problem->options, problem->solver, &run));
    const ftct_status status = take_figures(run, figures);
    ftct_run_free(run);
    return status;
}

static ftct_status time_one_core(const Case *sample, const Problem *problem, double *rate,
                                 double *baseline)
{
    double before, after;
    Figures figures;
    FTCT_TRY(plain_step_rate(problem->scheme, sample->plain_steps, &before));
    FTCT_TRY(time_run(problem, 1, true, &figures));
    FTCT_TRY(plain_step_rate(problem->scheme, sample->plain_steps, &after));
    *rate = figures.updates / figures.wall;
    *baseline = 2 / (1 / before + 1 / after);
    return FTCT_OK;
}

static ftct_status bench_lax_wendroff(Bench *bench, const Case *sample, const Problem *problem)
{
    double rate = NAN, baseline = NAN;
    FTCT_TRY(
        ftct_agree(bench->speaks ? time_one_core(sample, problem, &rate, &baseline) : FTCT_OK));
    Figures parallel;
    FTCT_TRY(time_run(problem, ftct_ranks() > 1 ? 1 : 2, false, &parallel));
    const double speedup = parallel.updates / parallel.wall / rate;

    json_add(&bench->lax_wendroff,
             json_pack("{ss si so so so so so}", "scheme", sample->name, "steps", sample->steps,
                       "rate", json_figure(rate), "baseline", json_figure(baseline), "ratio",
                       json_figure(rate / baseline), "cores", json_figure(parallel.cores),
                       "speedup", json_figure(speedup)));
    if (bench->prints_text)
        printf("  %-24s %6d %8.2f %9.2f %7.2f %7.0f %9.2f\n", sample->name, sample->steps,
               rate * 1e-9, baseline * 1e-9, rate / baseline, parallel.cores, speedup);
    return FTCT_OK;
}

static ftct_status bench_upwind(Bench *bench, const Case *sample, const Problem *problem)
{
    double copy = NAN;
    FTCT_TRY(ftct_agree(bench->speaks ? memcpy_time(problem->scheme, &copy) : FTCT_OK));
    Figures figures;
    FTCT_TRY(time_run(problem, 1, false, &figures));
    const double copies = copy * figures.points * sample->combinations;

    json_add(&bench->upwind, json_pack("{ss si so so so}", "scheme", sample->name, "combinations",
                                       sample->combinations, "memcpy_ns", json_figure(copy * 1e9),
                                       "solve_ratio", json_figure(figures.solve / copies),
                                       "combine_ratio", json_figure(figures.combine / copies)));
    if (bench->prints_text)
        printf("  %-24s %6d %8.2f %9.2f %7.2f\n", sample->name, sample->combinations, copy * 1e9,
               figures.solve / copies, figures.combine / copies);
    return FTCT_OK;
}

typedef ftct_status Measure(Bench *bench, const Case *sample, const Problem *problem);

static ftct_status bench_cases(Bench *bench, const Case *cases, const char *solver,
                               Measure *measure)
{
    ftct_status status = FTCT_OK;
    for (int i = 0; i < CASES && status == FTCT_OK; i++) {
        (void)fflush(stdout); /* exit_status checks the stream */
        Problem problem = {0};
        status = ftct_agree(problem_create(&cases[i], solver, &problem));
        if (status == FTCT_OK)
            status = measure(bench, &cases[i], &problem);
        ftct_scheme_free(problem.scheme);
        ftct_solver_free(problem.solver);
        ftct_options_free(problem.options);
    }
    return status;
}

static ftct_status bench_suite(Bench *bench, const Suite *suite)
{
    const char *kernel = NULL;
    FTCT_TRY(ftct_agree(ftct_kernel(&kernel)));
    if (bench->prints_text)
        printf("Lax-Wendroff on one core (%s), in G point updates a second, and on more\n"
               "  %-24s %6s %8s %9s %7s %7s %9s\n",
               kernel, "scheme", "steps", "ftct", "baseline", "ratio", "cores", "speed-up");
    FTCT_TRY(bench_cases(bench, suite->lax_wendroff, "lax-wendroff", bench_lax_wendroff));
    if (bench->prints_text)
        printf("\nAn upwind step and a combination on %d rank%s, in memcpys of the grids\n"
               "  %-24s %6s %8s %9s %7s\n",
               ftct_ranks(), ftct_ranks() > 1 ? "s" : "", "scheme", "rounds", "ns/point", "step",
               "combine");
    FTCT_TRY(bench_cases(bench, suite->upwind, "upwind", bench_upwind));
    if (!bench->speaks || bench->prints_text)
        return FTCT_OK;
    return json_print(json_pack("{ss si sO sO}", "kernel", kernel, "ranks", ftct_ranks(),
                                "lax_wendroff", bench->lax_wendroff, "upwind", bench->upwind));
}

static ftct_status carry_out(int argc, char **argv, Bench *bench)
{
    const char *json = NULL, *is_quick = NULL, *is_full = NULL;
    const Flag flags[] = {
        {"json", 0, NULL, "print the figures as one JSON object", &json},
        {"quick", 0, NULL, "use tiny schemes: a check, not a measurement", &is_quick},
        {"full", 0, NULL, "take all the steps of the paper's runs: minutes", &is_full},
    };
    const Command command = {
        .usage = "bench [OPTION]...",
        .summary =
            "Measures Lax-Wendroff beside a plain kernel, two cores beside one, and the upwind\n"
            "step and the combination beside memcpy. Under mpirun, all ranks take the place of\n"
            "the two cores. It needs 1 GB of memory and an idle machine.",
        .examples = "  ftct bench\n"
                    "  mpirun -n 2 ftct bench --json\n",
        .flags = flags,
        .flag_count = COUNT_OF(flags)};

    Arguments arguments = {0};
    const ftct_status started = start_ranks(&command, argc, argv, &arguments);
    bench->speaks = ftct_rank() == 0;
    FTCT_TRY(started);
    if (arguments.help) {
        if (bench->speaks)
            print_help(&command);
        return FTCT_OK;
    }
    if (arguments.file)
        return ftct_fail(FTCT_BAD_INPUT, "bench takes no file; leave out '%s'", arguments.file);
    if (is_quick && is_full)
        return ftct_fail(FTCT_BAD_INPUT, "--quick and --full exclude each other; give one");
    bench->prints_text = bench->speaks && !json;
    return bench_suite(bench, is_quick ? &quick : is_full ? &full : &usual);
}

int command_bench(int argc, char **argv)
{
    Bench bench = {.speaks = true, .lax_wendroff = json_array(), .upwind = json_array()};
    const ftct_status status = carry_out(argc, argv, &bench);
    const int result = exit_status(status, bench.speaks);
    json_decref(bench.lax_wendroff);
    json_decref(bench.upwind);
    finish_ranks();
    return result;
}
