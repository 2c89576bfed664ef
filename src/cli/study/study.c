/* `ftct study`: many runs in one job. */
#include "src/cli/study/study.h"

#include <inttypes.h>
#include <math.h>

#include "src/base/base.h"
#include "src/base/names.h"
#include "src/base/parse.h"
#include "src/base/whole_file.h"
#include "src/cli/arguments.h"
#include "src/cli/commands.h"
#include "src/cli/plot/chart.h"
#include "src/cli/ranks.h"

typedef struct {
    const char *lists[FACTOR_COUNT];
    const char *runs, *json, *csv, *plot;
    ftct_options *options;
    ftct_solver *solver;
    bool speaks;
} Request;

static ftct_status set_case(const Study *study, size_t study_case, size_t run,
                            ftct_options *options)
{
    for (FactorId factor = 0; factor < FACTOR_COUNT; factor++) {
        const char *value = study_value(study, study_case, factor);
        if (value && !names_equal(value, "default"))
            FTCT_TRY(ftct_options_set(options, study->factors[factor].name, value));
    }
    char seed[32];
    (void)snprintf(seed, sizeof seed, "%" PRId64, study->first_seed + (int64_t)run);
    return ftct_options_set(options, "seed", seed);
}

static ftct_status create_run(const Request *request, const Study *study, size_t study_case,
                              size_t repeat, ftct_run **run)
{
    ftct_options *options = NULL;
    ftct_status status = ftct_options_copy(request->options, &options);
    if (status == FTCT_OK)
        status = set_case(study, study_case, repeat, options);
    status = ftct_agree(status);
    if (status == FTCT_OK)
        status = ftct_run_create(options, request->solver, run);
    ftct_options_free(options);
    return status;
}

/* Sets up a run with each listed value, so that a bad one is refused before any long work. */
static ftct_status try_values(const Request *request, const Study *study)
{
    for (size_t study_case = 1; study_case < study->case_count; study_case++) {
        int changed = 0;
        for (FactorId factor = 0; factor < FACTOR_COUNT; factor++)
            changed += study_choice(study, study_case, factor) > 0;
        ftct_run *run = NULL;
        if (changed == 1)
            FTCT_TRY(create_run(request, study, study_case, 0, &run));
        ftct_run_free(run);
    }
    return FTCT_OK;
}

static void print_progress(const Study *study, size_t study_case, size_t repeat)
{
    const Outcome *outcome = study_outcome(study, study_case, repeat);
    const CaseLabel label = study_label(study, study_case, FACTOR_COUNT);
    (void)fprintf(stderr, "run %zu of %zu (%s%sseed %" PRId64 "): ",
                  repeat * study->case_count + study_case + 1, study->run_count * study->case_count,
                  label.text, *label.text ? ", " : "", study->first_seed + (int64_t)repeat);
    const double faults = outcome->figures[FIGURE_FAULTS];
    if (outcome->gave_up)
        (void)fprintf(stderr, "gave up: %s\n", ftct_message());
    else
        (void)fprintf(stderr, "%.3f s, %.0f fault%s\n", outcome->figures[FIGURE_SECONDS], faults,
                      faults == 1 ? "" : "s");
}

/* A run whose grids keep failing is a result, not an error of the study. */
static ftct_status do_run(const Request *request, const Study *study, size_t study_case,
                          size_t repeat)
{
    ftct_run *run = NULL;
    FTCT_TRY(create_run(request, study, study_case, repeat, &run));
    const ftct_status status = ftct_run_finish(run);
    Outcome *outcome = study_outcome(study, study_case, repeat);
    outcome->gave_up = status == FTCT_RUNTIME_ERROR;
    for (size_t figure = 0; figure < FIGURE_COUNT; figure++)
        if (status != FTCT_OK ||
            ftct_run_figure(run, FIGURE_NAMES[figure].key, &outcome->figures[figure]) != FTCT_OK)
            outcome->figures[figure] = NAN;
    if (request->speaks && (status == FTCT_OK || outcome->gave_up))
        print_progress(study, study_case, repeat);
    ftct_run_free(run);
    return outcome->gave_up ? FTCT_OK : status;
}

/* The cases take turns, so that a machine whose speed drifts treats them alike. */
static ftct_status do_runs(const Request *request, const Study *study)
{
    FTCT_TRY(try_values(request, study));
    for (size_t repeat = 0; repeat < study->run_count; repeat++)
        for (size_t study_case = 0; study_case < study->case_count; study_case++)
            FTCT_TRY(do_run(request, study, study_case, repeat));
    return FTCT_OK;
}

static ftct_status check_files(const Request *request)
{
    static const char *const of_one_run[] = {"output", "trace",  "graph",    "checkpoint",
                                             "resume", "series", "snapshots"};
    for (size_t i = 0; i < COUNT_OF(of_one_run); i++)
        if (ftct_options_get(request->options, of_one_run[i]))
            return ftct_fail(FTCT_BAD_INPUT, "--%s belongs to a single run; give it to `ftct run`",
                             of_one_run[i]);
    if (request->speaks && request->csv)
        FTCT_TRY(whole_file_check(request->csv));
    return request->speaks && request->plot ? chart_check(request->plot) : FTCT_OK;
}

static ftct_status prepare(Request *request, Study *study)
{
    int64_t runs = 0;
    FTCT_TRY(parse_integer("--runs", request->runs, 1, INT32_MAX, &runs));
    const char *seed = ftct_options_get(request->options, "seed");
    FTCT_TRY(parse_integer("--seed", seed ? seed : "1", 0, INT64_MAX - runs, &study->first_seed));
    study->run_count = (size_t)runs;
    study->ranks = ftct_ranks();
    FTCT_TRY(study_lay_out(study, request->lists));
    FTCT_TRY(check_files(request));
    return ftct_solver_load(request->options, &request->solver);
}

/* The figures are printed first: a file that fails must not lose them. */
static ftct_status report(const Request *request, const Study *study)
{
    if (request->json)
        FTCT_TRY(study_print_json(study));
    else
        study_print_table(study);
    if (request->csv)
        FTCT_TRY(study_write_csv(study, request->csv));
    return request->plot ? study_plot(study, request->plot) : FTCT_OK;
}

static ftct_status conduct(Request *request, Study *study)
{
    FTCT_TRY(ftct_agree(prepare(request, study)));
    if (request->speaks) {
        print_ignored(request->options);
        print_option_notes(request->options);
    }
    FTCT_TRY(do_runs(request, study));
    return ftct_agree(request->speaks ? report(request, study) : FTCT_OK);
}

int command_study(int argc, char **argv)
{
    Request request = {.runs = "3"};
    const char **lists = request.lists;
    const Flag flags[] = {
        [FACTOR_RECOVERY] = {"recovery", 0, "LIST", "policies: recombine,resubmit,restart",
                             &lists[FACTOR_RECOVERY]},
        [FACTOR_DROP_LAYERS] = {"drop-layers", 0, "LIST", "layers that may be dropped: 1,2,all",
                                &lists[FACTOR_DROP_LAYERS]},
        [FACTOR_FAULTS] = {"faults", 0, "LIST",
                           "fault models, such as none,exponential:2,weibull:1:0.7",
                           &lists[FACTOR_FAULTS]},
        [FACTOR_SCHEDULER] = {"scheduler", 0, "LIST", "StarPU's policies, such as eager,lws,dmda",
                              &lists[FACTOR_SCHEDULER]},
        [FACTOR_BLOCK_STEPS] = {"block-steps", 0, "LIST",
                                "time steps in one task, such as default,8,64",
                                &lists[FACTOR_BLOCK_STEPS]},
        [FACTOR_TEAM_SIZE] = {"team-size", 0, "LIST", "cores that share one task",
                              &lists[FACTOR_TEAM_SIZE]},
        [FACTOR_CORES] = {"cores", 0, "LIST", "cores of each rank, such as 1,2,4",
                          &lists[FACTOR_CORES]},
        {"runs", 0, "N", "runs of each case, with seeds counted up from --seed (3)", &request.runs},
        {"json", 0, NULL, "print one JSON object in place of the table", &request.json},
        {"csv", 0, "FILE.csv", "write a row for each run", &request.csv},
        {"plot", 0, "FILE.svg",
         "draw time against faults, speed-up against cores, or else the times; .png works too",
         &request.plot},
    };
    const Command command = {
        .usage = "study [FILE] [OPTION]...",
        .summary =
            "Repeats a run for every mix of the values in the lists, alone or under mpirun,\n"
            "and compares faults, errors and times. In a list, `default` leaves the option\n"
            "as it is.",
        .examples = "  ftct study --level 16 --faults weibull:1:0.7 --runs 20 --csv runs.csv\n"
                    "  ftct study --level 16 --recovery recombine,resubmit,restart \\\n"
                    "      --faults none,exponential:0.2,exponential:0.05 --plot faults.svg\n"
                    "  ftct study --level 16 --scheduler eager,lws,dmda --cores 1,2\n",
        .flags = flags,
        .flag_count = COUNT_OF(flags),
        .takes_options = true};
    Study study = {0};
    for (size_t factor = 0; factor < FACTOR_COUNT; factor++)
        study.factors[factor].name = flags[factor].name;

    Arguments arguments = {0};
    ftct_status status = start_ranks(&command, argc, argv, &arguments);
    request.speaks = ftct_rank() == 0;
    request.options = arguments.options;
    if (status == FTCT_OK && arguments.help && request.speaks)
        print_help_with_solver(&command, arguments.options);
    if (status == FTCT_OK && !arguments.help)
        status = conduct(&request, &study);

    const int code = exit_status(status, request.speaks);
    study_free(&study);
    ftct_solver_free(request.solver);
    ftct_options_free(request.options);
    finish_ranks();
    return code;
}
