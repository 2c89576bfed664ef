#include "src/runtime/diagnose/run_report.h"

#include <inttypes.h>
#include <jansson.h>
#include <math.h>
#include <string.h>

#include "codelets/kernels/finite.h"
#include "src/base/base.h"
#include "src/runtime/diagnose/accuracy_notes.h"

/* JSON holds only UTF-8, and a name from the file system may be anything. */
static json_t *text_value(const char *text)
{
    json_t *value = json_string(text);
    char plain[MESSAGE_SIZE] = "";
    for (size_t i = 0; !value && text[i] && i + 1 < sizeof plain; i++)
        plain[i] = (char)((unsigned char)text[i] < 128 ? text[i] : '?');
    return value ? value : json_string(plain);
}

/* Collects the results of Jansson's calls, which fail only for memory. */
typedef struct {
    json_t *object;
    bool failed;
} Writer;

static void put(Writer *writer, const char *key, json_t *value)
{
    writer->failed |= json_object_set_new(writer->object, key, value) != 0;
}

/* JSON has no way to write the others. */
static void put_real(Writer *writer, const char *key, double value)
{
    if (is_finite(value))
        put(writer, key, json_real(value));
}

static void put_count(Writer *writer, const char *key, double count)
{
    put(writer, key, count < 0x1p63 ? json_integer((json_int_t)count) : json_real(count));
}

static json_t *replay_value(const Fault *fault, int dim)
{
    const LevelText level = level_text(fault->level, dim);
    if (fault->stage > 0)
        return json_sprintf("%" PRId64 ".%d:%s", fault->round, fault->stage, level.text);
    return json_sprintf("%" PRId64 ":%s", fault->round, level.text);
}

static void put_faults(Writer *writer, const Metadata *state)
{
    static const char *const causes[] = {
        [FAULT_LOSE] = "planned",          [FAULT_RANDOM] = "random",  [FAULT_SOLVER] = "solver",
        [FAULT_NOT_FINITE] = "not finite", [FAULT_RANK] = "rank died", [FAULT_CORRUPT] = "corrupt"};
    json_t *replay = json_array(), *failures = json_array();
    double faults = 0, dropped = 0;
    for (size_t i = 0; i < state->fault_count; i++) {
        const Fault *fault = &state->faults[i];
        faults += fault->failures;
        dropped += fault->dropped;
        json_t *failure =
            json_pack("{s:I, s:s, s:s, s:i, s:b}", "round", (json_int_t)fault->round, "grid",
                      level_text(fault->level, state->domain.dim).text, "cause",
                      causes[fault->cause], "times", fault->failures, "dropped", fault->dropped);
        writer->failed |= json_array_append_new(failures, failure) != 0;
        if (fault->cause != FAULT_CORRUPT) /* it left no trace, as --lose might */
            writer->failed |=
                json_array_append_new(replay, replay_value(fault, state->domain.dim)) != 0;
    }
    put_count(writer, "faults", faults);
    put_count(writer, "dropped", dropped);
    put_count(writer, "resubmitted", faults - dropped);
    put_count(writer, "suspected", (double)state->suspects.suspected);
    put_real(writer, "bound_factor", state->bound_factor);
    put(writer, "replay", replay);
    put(writer, "failures", failures);
}

static void put_problem(Writer *writer, const ReportSources *run)
{
    static const char *const policies[] = {[RECOVERY_RECOMBINE] = "recombine",
                                           [RECOVERY_RESUBMIT] = "resubmit",
                                           [RECOVERY_RESTART] = "restart"};
    const Metadata *state = run->state;
    const Problem *problem = &run->plan->problem;
    put(writer, "solver", text_value(state->solver));
    put(writer, "modelled", json_boolean(problem->solver->is_model));
    put(writer, "recovery", json_string(policies[problem->settings.policy.recovery]));
    put_count(writer, "dim", state->domain.dim);
    put_count(writer, "grids", (double)state->grid_count);
    put_count(writer, "slabs", (double)run->plan->layout.slab_count);
    put_count(writer, "points",
              problem_grid_bytes(problem) / sizeof(double) / state->domain.fields);
    put_count(writer, "steps", (double)state->steps);
    put_count(writer, "steps_taken", (double)run->statistics->steps_taken);
    put_count(writer, "combinations", (double)state->combinations);
    put_count(writer, "resumed_after", (double)run->first_round);
    put_real(writer, "time", state->time);
}

static void put_work(Writer *writer, const ReportSources *run)
{
    const Platform *platform = run->platform;
    const Statistics *statistics = run->statistics;
    const double *totals = statistics->totals;
    const double combinations = (double)(run->state->round - run->first_round);
    put_count(writer, "ranks", platform->comm.size);
    if (platform->launch.directory)
        put_count(writer, "ranks_lost", platform->launch.ranks_lost);
    put_count(writer, "workers", totals[TOTAL_WORKERS]);
    put_count(writer, "cores", totals[TOTAL_CORES]);
    put(writer, "scheduler", json_string(platform->workers.scheduler));
    put(writer, "kernel", json_string(isa_name(platform->isa)));
    put_count(writer, "updates", totals[TOTAL_UPDATES]);
    put_count(writer, "bytes_sent", totals[TOTAL_BYTES_SENT]);
    put_count(writer, "messages", totals[TOTAL_MESSAGES]);
    put_count(writer, "bytes_allreduce", run->plan->bytes_allreduce * combinations);
    put_count(writer, "bytes_halo", totals[TOTAL_HALO_BYTES]);
    put_count(writer, "bytes_copied", totals[TOTAL_BYTES_COPIED]);
    put_count(writer, "peak_memory", statistics->peaks[PEAK_MEMORY]);
    put_count(writer, "slabs_moved", (double)statistics->slabs_moved);
    put_count(writer, "grids_borrowed", totals[TOTAL_GRIDS_BORROWED]);
    if (statistics->imbalance > 0)
        put_real(writer, "imbalance", statistics->imbalance);
    put(writer, "seconds",
        json_pack("{s:f, s:f, s:f, s:f, s:f}", "wall", statistics->peaks[PEAK_WALL], "solve",
                  totals[TOTAL_SOLVE], "combine", totals[TOTAL_COMBINE], "copy", totals[TOTAL_COPY],
                  "idle", totals[TOTAL_IDLE]));
}

/* No order of the same tasks on the same cores could take less. The tasks of a launch's earlier
 * jobs are not known. */
static void put_time_bound(Writer *writer, const ReportSources *run)
{
    const Statistics *statistics = run->statistics;
    const double work = statistics->totals[TOTAL_BUSY] / statistics->totals[TOTAL_CORES];
    const double path = statistics->peaks[PEAK_PATH], bound = MAX(work, path);
    if (!(bound > 0) || run->platform->launch.earlier_jobs > 0)
        return;
    Writer seconds = {.object = json_object_get(writer->object, "seconds")};
    put_real(&seconds, "work_per_core", work);
    put_real(&seconds, "critical_path", path);
    put_real(&seconds, "lower_bound", bound);
    put_real(writer, "time_over_bound", statistics->peaks[PEAK_WALL] / bound);
    writer->failed |= seconds.failed;
}

static void put_results(Writer *writer, const ReportSources *run)
{
    const Results *results = run->results;
    if (results->has_error) {
        put_real(writer, "error_l1", results->error.mean);
        put_real(writer, "error_max", results->error.greatest);
    }
    if (run->state->round > 0)
        put_real(writer, "mass_initial", run->state->mass_initial);
    if (results->has_mass)
        put_real(writer, "mass_final", results->mass);
}

static void put_estimate(Writer *writer, const Estimate *estimate)
{
    const char *why_none = accuracy_why_no_estimate(estimate);
    if (estimate->state->has_estimate) {
        put_real(writer, "error_estimate", estimate->state->error_estimate);
        put_real(writer, "error_of_losses", estimate->figures.losses);
    } else if (why_none) {
        put(writer, "no_estimate", json_string(why_none));
    }
    if (estimate->memory && estimate->memory->doubt != DOUBT_NONE)
        put_real(writer, "untrusted_from", estimate->memory->doubted_from);
}

static json_t *level_value(Writer *writer, Level level, int dim)
{
    json_t *array = json_array();
    for (int axis = 0; axis < dim; axis++)
        writer->failed |= json_array_append_new(array, json_integer(level.at[axis])) != 0;
    return array;
}

static void put_tolerance(Writer *writer, const ReportSources *run)
{
    const Problem *problem = &run->plan->problem;
    const Metadata *state = run->state;
    if (problem->settings.tolerance == 0)
        return;
    put_real(writer, "tolerance", problem->settings.tolerance);
    if (run->results->has_mass) /* the run is finished */
        put_count(writer, "tolerance_met", run->tolerance_is_met);
    put_count(writer, "schemes_tried", state->schemes_tried);
    put(writer, "lmin", level_value(writer, problem->scheme->lmin, problem->scheme->dim));
    put(writer, "lmax", level_value(writer, problem->scheme->lmax, problem->scheme->dim));
    if (state->step_error.of_one_step > 0)
        put_real(writer, "error_of_step",
                 state->step_error.of_one_step /
                     pow((double)state->steps, state->step_error.order));
}

static void put_notes(Writer *writer, const ReportSources *run)
{
    RunNotes on_accuracy = {0};
    if (run->plan->problem.solver->is_model)
        run_notes_add(&on_accuracy, "this solver is a model, which sleeps in place of computing; "
                                    "its times say nothing about the speed of ftct");
    accuracy_notes_add(&on_accuracy, run->estimate);
    const RunNotes *const sources[] = {&run->platform->notes, &on_accuracy};
    json_t *notes = json_array();
    for (size_t source = 0; source < COUNT_OF(sources); source++)
        for (size_t i = 0; i < sources[source]->count; i++)
            writer->failed |=
                json_array_append_new(notes, text_value(sources[source]->sentences[i])) != 0;
    put(writer, "notes", notes);
    run_notes_clear(&on_accuracy);
}

static json_t *build_report(const ReportSources *run)
{
    Writer writer = {.object = json_object()};
    put_results(&writer, run);
    put_estimate(&writer, run->estimate);
    put_tolerance(&writer, run);
    put_problem(&writer, run);
    put_work(&writer, run);
    put_time_bound(&writer, run);
    put_faults(&writer, run->state);
    put_notes(&writer, run);
    if (!writer.failed)
        return writer.object;
    json_decref(writer.object);
    report_no_memory(1, MESSAGE_SIZE);
    return NULL;
}

ftct_status run_report_text(const ReportSources *run, char **json)
{
    json_t *report = build_report(run);
    *json = json_dumps(report, JSON_INDENT(2));
    json_decref(report);
    return *json ? FTCT_OK : ftct_fail(FTCT_NO_MEMORY, "out of memory for the report; free some");
}

ftct_status run_report_figure(const ReportSources *run, const char *key, double *value)
{
    json_t *report = build_report(run);
    if (!report)
        return FTCT_NO_MEMORY;
    const size_t length = strcspn(key, ".");
    char outer[32];
    (void)snprintf(outer, sizeof outer, "%.*s", (int)MIN(length, sizeof outer), key);
    const json_t *figure = json_object_get(report, outer);
    if (key[length] == '.')
        figure = json_object_get(figure, key + length + 1);
    const bool known = json_is_number(figure);
    if (known)
        *value = json_number_value(figure);
    json_decref(report);
    return known ? FTCT_OK
                 : ftct_fail(FTCT_BAD_INPUT,
                             "the run has no figure '%s'; ftct_run_report shows those that it has",
                             key);
}
