/* `ftct study`: many runs in one job. */
#include "src/cli/study/cases.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

#include "src/base/base.h"
#include "src/base/names.h"
#include "src/base/parse.h"
#include "src/base/whole_file.h"
#include "src/cli/arguments.h"
#include "src/cli/commands.h"
#include "src/cli/plot/chart.h"
#include "src/cli/ranks.h"
#include "src/cli/signals.h"
#include "src/cli/study/timeline.h"

typedef struct {
    const char *lists[FACTOR_COUNT];
    const char *runs, *json, *csv, *plot, *timeline_path;
    ftct_options *options;
    ftct_solver *solver;
    bool speaks;

    char *trace; /* a working file, for the timeline */
    Timeline timeline;
    double next_save; /* of the CSV file */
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

/* A built-in solver may read the seed, and costs nothing to load again. */
static ftct_status renew_solver(Request *request, ftct_options *options)
{
    const char *name = ftct_options_get(options, "solver");
    if (name && strpbrk(name, "/."))
        return FTCT_OK;
    ftct_solver_free(request->solver);
    return ftct_solver_load(options, &request->solver);
}

static ftct_status create_run(Request *request, const Study *study, size_t study_case,
                              size_t repeat, ftct_run **run)
{
    ftct_options *options = NULL;
    ftct_status status = ftct_options_copy(request->options, &options);
    if (status == FTCT_OK)
        status = set_case(study, study_case, repeat, options);
    if (status == FTCT_OK && request->trace && repeat == 0)
        status = ftct_options_set(options, "trace", request->trace);
    if (status == FTCT_OK)
        status = renew_solver(request, options);
    status = ftct_agree(status);
    if (status == FTCT_OK)
        status = ftct_run_create(options, request->solver, run);
    ftct_options_free(options);
    return status;
}

/* Sets up a run with each listed value, so that a bad one is refused before any long work. */
static ftct_status try_values(Request *request, const Study *study)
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

static void print_progress(const Study *study, size_t study_case, size_t repeat,
                           const char *message)
{
    const Outcome *outcome = study_outcome(study, study_case, repeat);
    const CaseLabel label = study_label(study, study_case, FACTOR_COUNT);
    (void)fprintf(stderr, "run %zu of %zu (%s%sseed %" PRId64 "): ",
                  repeat * study->case_count + study_case + 1, study->run_count * study->case_count,
                  label.text, *label.text ? ", " : "", study->first_seed + (int64_t)repeat);
    const double faults = outcome->figures[FIGURE_FAULTS];
    if (outcome->ending == RUN_GAVE_UP)
        (void)fprintf(stderr, "gave up: %s\n", message);
    else
        (void)fprintf(stderr, "%.3f s, %.0f fault%s\n", outcome->figures[FIGURE_SECONDS], faults,
                      faults == 1 ? "" : "s");
}

/* A note that finds no memory is left out. */
static void collect_notes(Study *study, ftct_run *run)
{
    const char *text = NULL;
    json_t *report = ftct_run_report(run, &text) == FTCT_OK ? json_loads(text, 0, NULL) : NULL;
    const json_t *notes = json_object_get(report, "notes");
    for (size_t i = 0; i < json_array_size(notes); i++) {
        json_t *note = json_array_get(notes, i);
        bool known = false;
        for (size_t j = 0; j < json_array_size(study->notes); j++)
            known |= json_equal(note, json_array_get(study->notes, j));
        if (!known && json_array_append(study->notes, note) == 0)
            (void)fprintf(stderr, "ftct: %s\n", json_string_value(note));
    }
    json_decref(report);
}

/* A launcher may kill the ranks soon after it is interrupted, so the rows are saved on the way, as
 * often as takes a twentieth of the time. */
static ftct_status keep_run(Request *request, const Study *study, size_t study_case, size_t repeat)
{
    const Outcome *outcome = study_outcome(study, study_case, repeat);
    const double start = seconds_now();
    if (request->csv && start >= request->next_save) {
        (void)study_write_csv(study, request->csv); /* the last writing reports a failure */
        request->next_save = start + 20 * (seconds_now() - start);
    }
    if (!request->trace || repeat > 0 || outcome->ending != RUN_FINISHED)
        return FTCT_OK;
    const ftct_status status = timeline_add(
        &request->timeline, study_label(study, study_case, FACTOR_COUNT), outcome, request->trace);
    (void)remove(request->trace);
    return status;
}

/* A run whose grids keep failing is a result, not an error of the study. */
static ftct_status do_run(Request *request, Study *study, size_t study_case, size_t repeat)
{
    ftct_run *run = NULL;
    FTCT_TRY(create_run(request, study, study_case, repeat, &run));
    if (request->speaks && repeat == 0)
        collect_notes(study, run);
    const Failure failure = failure_keep(finish_unless_stopped(run));
    Outcome *outcome = study_outcome(study, study_case, repeat);
    for (size_t figure = 0; figure < FIGURE_COUNT; figure++)
        if (failure.status != FTCT_OK ||
            ftct_run_figure(run, FIGURE_NAMES[figure].key, &outcome->figures[figure]) != FTCT_OK)
            outcome->figures[figure] = NAN;
    ftct_run_free(run);
    if (failure.status != FTCT_OK && failure.status != FTCT_RUNTIME_ERROR)
        return failure_raise(&failure);

    outcome->ending = failure.status == FTCT_OK ? RUN_FINISHED : RUN_GAVE_UP;
    study->done++;
    if (!request->speaks)
        return ftct_agree(FTCT_OK);
    const ftct_status kept = keep_run(request, study, study_case, repeat);
    print_progress(study, study_case, repeat, failure.message);
    return ftct_agree(kept);
}

/* The cases take turns, so that a machine whose speed drifts treats them alike. */
static ftct_status do_runs(Request *request, Study *study)
{
    ftct_status status = try_values(request, study);
    const size_t total = study->run_count * study->case_count;
    while (status == FTCT_OK && study->done < total)
        status = do_run(request, study, study->done % study->case_count,
                        study->done / study->case_count);
    if (status != FTCT_STOPPED)
        return status;
    return ftct_fail(status,
                     "the study was interrupted after %zu of its %zu runs, which are kept; "
                     "--seed %" PRId64 " --runs %zu does the rest",
                     study->done, total,
                     study->first_seed + (int64_t)(study->done / study->case_count),
                     study->run_count - study->done / study->case_count);
}

/* Only the rank that speaks writes a trace, so the others need no real name. */
static ftct_status prepare_timeline(Request *request, const Study *study)
{
    if (study->case_count > MOST_PANELS)
        return ftct_fail(FTCT_BAD_INPUT,
                         "--timeline draws at most %d cases, and there are %zu; give shorter lists",
                         MOST_PANELS, study->case_count);
    if (request->speaks)
        FTCT_TRY(chart_check(request->timeline_path));
    FTCT_TRY(format_text(&request->trace, "%s.XXXXXX", request->timeline_path));
    if (!request->speaks)
        return FTCT_OK;
    const int file = mkstemp(request->trace);
    if (file < 0 || close(file) != 0)
        return ftct_fail(FTCT_BAD_INPUT,
                         "cannot write a working file beside %s: %s; give --timeline another place",
                         request->timeline_path, strerror(errno));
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
    if (request->timeline_path)
        FTCT_TRY(prepare_timeline(request, study));
    study->notes = json_array();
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
    if (request->timeline_path)
        FTCT_TRY(timeline_draw(&request->timeline, request->timeline_path));
    return request->plot ? study_plot(study, request->plot) : FTCT_OK;
}

static ftct_status conduct(Request *request, Study *study)
{
    FTCT_TRY(ftct_agree(prepare(request, study)));
    if (request->speaks)
        print_ignored(request->options);

    /* Whatever ends a study early, the runs before it are reported. */
    const Failure failure = failure_keep(do_runs(request, study));
    const ftct_status reported =
        ftct_agree(request->speaks && study->done > 0 ? report(request, study) : FTCT_OK);
    if (failure.status == FTCT_OK || (failure.status == FTCT_STOPPED && reported != FTCT_OK))
        return reported;
    return failure_raise(&failure);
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
        [FACTOR_SCHEDULER] = {"scheduler", 0, "LIST", "policies, such as eager,lws,dmda,./mine.so",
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
        {"timeline", 0, "FILE.svg", "draw what each worker did in the first run of each case",
         &request.timeline_path},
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
    stop_runs_on_signals();
    ftct_status status = start_ranks(&command, argc, argv, &arguments);
    request.speaks = ftct_rank() == 0;
    request.options = arguments.options;
    if (status == FTCT_OK && arguments.help && request.speaks)
        print_help_with_solver(&command, arguments.options);
    if (status == FTCT_OK && !arguments.help)
        status = conduct(&request, &study);

    const int code = exit_status(status, request.speaks);
    if (request.trace && request.speaks)
        (void)remove(request.trace);
    free(request.trace);
    timeline_clear(&request.timeline);
    study_free(&study);
    ftct_solver_free(request.solver);
    ftct_options_free(request.options);
    finish_ranks();
    return code;
}
