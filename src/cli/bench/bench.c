/* ftct bench: the speed of real runs, as ratios to baselines that are measured beside them. */
#include <math.h>
#include <stdio.h>

#include "src/base/base.h"
#include "src/cli/arguments.h"
#include "src/cli/bench/baselines.h"
#include "src/cli/bench/costs.h"
#include "src/cli/bench/timed_run.h"
#include "src/cli/commands.h"
#include "src/cli/json_output.h"
#include "src/cli/ranks.h"

typedef struct {
    const char *name;
    RunSize size;
    int plain_steps; /* of the baseline, before the run and again after it */
} Case;

enum { CASES = 2 };

typedef struct {
    Case lax_wendroff[CASES], upwind[CASES];
} Suite;

#define LEVEL_18(...)         \
    "level 18, truncation 4", \
    {                         \
        3, 4, 10, __VA_ARGS__ \
    }
#define LEVEL_21(...)         \
    "level 21, truncation 5", \
    {                         \
        3, 5, 11, __VA_ARGS__ \
    }
#define THREE_AXES(rounds)       \
    "3D, levels 4 to 10",        \
    {                            \
        3, 4, 10, rounds, rounds \
    }
#define SIX_AXES(rounds)        \
    "6D, levels 2 to 7",        \
    {                           \
        6, 2, 7, rounds, rounds \
    }

static const Suite usual = {{{LEVEL_18(1024, 2), 32}, {LEVEL_21(512, 1), 6}},
                            {{THREE_AXES(30), 0}, {SIX_AXES(10), 0}}};
static const Suite full = {{{LEVEL_18(1024, 2), 128}, {LEVEL_21(2048, 2), 32}},
                           {{THREE_AXES(100), 0}, {SIX_AXES(100), 0}}};
static const Suite quick = {
    {{"level 12, truncation 3", {3, 3, 6, 64, 1}, 8},
     {"level 14, truncation 4", {3, 4, 6, 32, 1}, 4}},
    {{"3D, levels 3 to 6", {3, 3, 6, 4, 4}, 0}, {"6D, levels 2 to 3", {6, 2, 3, 4, 4}, 0}}};

typedef struct {
    bool speaks, prints_text;
    json_t *lax_wendroff, *upwind, *costs;
} Bench;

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
             json_pack("{ss si so so so so so}", "scheme", sample->name, "steps",
                       sample->size.steps, "rate", json_figure(rate), "baseline",
                       json_figure(baseline), "ratio", json_figure(rate / baseline), "cores",
                       json_figure(parallel.cores), "speedup", json_figure(speedup)));
    if (bench->prints_text)
        printf("  %-24s %6d %8.2f %9.2f %7.2f %7.0f %9.2f\n", sample->name, sample->size.steps,
               rate * 1e-9, baseline * 1e-9, rate / baseline, parallel.cores, speedup);
    return FTCT_OK;
}

static ftct_status bench_upwind(Bench *bench, const Case *sample, const Problem *problem)
{
    double copy = NAN;
    FTCT_TRY(ftct_agree(bench->speaks ? memcpy_time(problem->scheme, &copy) : FTCT_OK));
    Figures figures;
    FTCT_TRY(time_run(problem, 1, false, &figures));
    const double copies = copy * figures.points * sample->size.combinations;

    json_add(&bench->upwind,
             json_pack("{ss si so so so}", "scheme", sample->name, "combinations",
                       sample->size.combinations, "memcpy_ns", json_figure(copy * 1e9),
                       "solve_ratio", json_figure(figures.solve / copies), "combine_ratio",
                       json_figure(figures.combine / copies)));
    if (bench->prints_text)
        printf("  %-24s %6d %8.2f %9.2f %7.2f\n", sample->name, sample->size.combinations,
               copy * 1e9, figures.solve / copies, figures.combine / copies);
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
        status = ftct_agree(problem_create(cases[i].size, solver, &problem));
        if (status == FTCT_OK)
            status = measure(bench, &cases[i], &problem);
        problem_clear(&problem);
    }
    return status;
}

static ftct_status bench_costs(Bench *bench, bool tiny)
{
    if (bench->prints_text)
        printf("\nOther costs\n  %-28s %-21s %12s %9s\n", "task", "scheme", "milliseconds",
               "ratio");
    for (size_t row = 0; row < cost_count(); row++) {
        (void)fflush(stdout); /* exit_status checks the stream */
        Cost cost;
        FTCT_TRY(cost_measure(row, tiny, &cost));
        const double ratio = cost.seconds / cost.baseline_seconds;
        json_add(&bench->costs,
                 json_pack("{ss ss so ss so so}", "task", cost.task, "scheme", cost.scheme,
                           "seconds", json_figure(cost.seconds), "baseline", cost.baseline,
                           "baseline_seconds", json_figure(cost.baseline_seconds), "ratio",
                           json_figure(ratio)));
        if (bench->prints_text)
            printf("  %-28s %-21s %12.3f %9.2f x %s\n", cost.task, cost.scheme, 1e3 * cost.seconds,
                   ratio, cost.baseline);
    }
    return FTCT_OK;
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
    if (ftct_ranks() == 1)
        FTCT_TRY(bench_costs(bench, suite == &quick));
    if (!bench->speaks || bench->prints_text)
        return FTCT_OK;
    return json_print(json_pack("{ss si sO sO sO}", "kernel", kernel, "ranks", ftct_ranks(),
                                "lax_wendroff", bench->lax_wendroff, "upwind", bench->upwind,
                                "costs", bench->costs));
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
            "step, the combination and other costs beside memcpy. Under mpirun, all ranks take\n"
            "the place of the two cores, and the other costs are left out. It needs 2 GB of\n"
            "memory and an idle machine.",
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
    Bench bench = {.speaks = true,
                   .lax_wendroff = json_array(),
                   .upwind = json_array(),
                   .costs = json_array()};
    const ftct_status status = carry_out(argc, argv, &bench);
    const int result = exit_status(status, bench.speaks);
    json_decref(bench.lax_wendroff);
    json_decref(bench.upwind);
    json_decref(bench.costs);
    finish_ranks();
    return result;
}
