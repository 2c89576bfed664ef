#include "src/runtime/report.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <sys/resource.h>

#include "src/base/base.h"
#include "src/launch/link.h"
#include "src/runtime/run.h"

void report_stop_clock(ftct_run *run)
{
    Figures *figures = &run->figures;
    figures->own_wall = seconds_now() - figures->started;
    double idle = run->crew.cores * figures->own_wall;
    for (TaskKind kind = 0; kind < TASK_KIND_COUNT; kind++)
        idle -= run->graph->seconds[kind];
    figures->own_idle = MAX(idle, 0);
}

Effort report_own_effort(const ftct_run *run)
{
    const double *seconds = run->graph->seconds;
    graph_lock(run->graph);
    const Effort effort = {.updates = run->figures.own_updates,
                           .solve = seconds[TASK_BLOCK] + seconds[TASK_HALO],
                           .combine = seconds[TASK_HIERARCHISE] + seconds[TASK_ACCUMULATE] +
                                      seconds[TASK_REDUCE] + seconds[TASK_COMPRESS] +
                                      seconds[TASK_SAMPLE],
                           .wall = run->figures.own_wall};
    graph_unlock(run->graph);
    return effort;
}

ftct_status report_gather(ftct_run *run)
{
    Figures *figures = &run->figures;
    const Effort own = report_own_effort(run), earlier = run->ledger.earlier;
    double *totals = figures->totals;
    totals[TOTAL_UPDATES] = own.updates + earlier.updates;
    totals[TOTAL_SOLVE] = own.solve + earlier.solve;
    totals[TOTAL_COMBINE] = own.combine + earlier.combine;
    totals[TOTAL_IDLE] = figures->own_idle;
    totals[TOTAL_BYTES_SENT] = (double)atomic_load(&figures->reduction_meter);
    totals[TOTAL_HALO_BYTES] = (double)atomic_load(&figures->halo_meter);
    totals[TOTAL_WORKERS] = run->crew.cpu_workers;
    totals[TOTAL_CORES] = run->crew.cores;
    FTCT_TRY(group_merge(&run->group, FTCT_OK, MERGE_SUM, totals, TOTAL_COUNT));

    struct rusage usage = {0};
    (void)getrusage(RUSAGE_SELF, &usage); /* cannot fail with these arguments */
    figures->peaks[PEAK_WALL] = own.wall + earlier.wall;
    figures->peaks[PEAK_MEMORY] = 1024 * (double)usage.ru_maxrss;
    return group_merge(&run->group, FTCT_OK, MERGE_MAX, figures->peaks, PEAK_COUNT);
}

/* JSON holds only UTF-8, and a name from the file system may be anything. */
static json_t *text_value(const char *text)
{
    json_t *value = json_string(text);
    char plain[MESSAGE_SIZE] = "";
    for (size_t i = 0; !value && text[i] && i + 1 < sizeof plain; i++)
        plain[i] = (char)((unsigned char)text[i] < 128 ? text[i] : '?');
    return value ? value : json_string(plain);
}

void report_note(ftct_run *run, const char *format, ...)
{
    char note[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(note, sizeof note, format, arguments);
    va_end(arguments);
    if (!run->figures.notes)
        run->figures.notes = json_array();
    (void)json_array_append_new(run->figures.notes, text_value(note));
}

void report_clear(Figures *figures)
{
    json_decref(figures->notes);
    free(figures->text);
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

/* A figure that is not known is left out. */
static void put_real(Writer *writer, const char *key, double value)
{
    if (isfinite(value))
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
    static const char *const causes[] = {[FAULT_LOSE] = "planned",
                                         [FAULT_RANDOM] = "random",
                                         [FAULT_SOLVER] = "solver",
                                         [FAULT_NOT_FINITE] = "not finite",
                                         [FAULT_RANK] = "rank died"};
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
        writer->failed |=
            json_array_append_new(replay, replay_value(fault, state->domain.dim)) != 0;
    }
    put_count(writer, "faults", faults);
    put_count(writer, "dropped", dropped);
    put_count(writer, "resubmitted", faults - dropped);
    put_real(writer, "bound_factor", state->bound_factor);
    put(writer, "replay", replay);
    put(writer, "failures", failures);
}

static void put_problem(Writer *writer, const ftct_run *run)
{
    static const char *const policies[] = {[RECOVERY_RECOMBINE] = "recombine",
                                           [RECOVERY_RESUBMIT] = "resubmit",
                                           [RECOVERY_RESTART] = "restart"};
    const Metadata *state = &run->state;
    const Problem *problem = &run->plan.problem;
    put(writer, "solver", text_value(state->solver));
    put(writer, "recovery", json_string(policies[problem->settings.policy.recovery]));
    put_count(writer, "dim", state->domain.dim);
    put_count(writer, "grids", (double)state->grid_count);
    put_count(writer, "slabs", (double)run->plan.layout.slab_count);
    put_count(writer, "points",
              problem_grid_bytes(problem) / sizeof(double) / state->domain.fields);
    put_count(writer, "steps", (double)state->steps);
    put_count(writer, "combinations", (double)state->combinations);
    put_count(writer, "resumed_after", (double)run->checkpoints.first_round);
    put_real(writer, "time", state->time);
}

static void put_work(Writer *writer, const ftct_run *run)
{
    const Figures *figures = &run->figures;
    const double *totals = figures->totals;
    const double combinations = (double)(run->state.round - run->checkpoints.first_round);
    put_count(writer, "ranks", run->group.size);
    if (link_directory())
        put_count(writer, "ranks_lost", link_ranks_lost());
    put_count(writer, "workers", totals[TOTAL_WORKERS]);
    put_count(writer, "cores", totals[TOTAL_CORES]);
    put(writer, "scheduler", json_string(run->crew.scheduler));
    put(writer, "kernel", json_string(isa_name(run->graph->workspaces[0].isa)));
    put_count(writer, "updates", totals[TOTAL_UPDATES]);
    put_count(writer, "bytes_sent", totals[TOTAL_BYTES_SENT]);
    put_count(writer, "bytes_allreduce", run->plan.bytes_allreduce * combinations);
    put_count(writer, "bytes_halo", totals[TOTAL_HALO_BYTES]);
    put_count(writer, "peak_memory", figures->peaks[PEAK_MEMORY]);
    put_count(writer, "slabs_moved", (double)figures->slabs_moved);
    put_real(writer, "imbalance", figures->imbalance);
    put(writer, "seconds",
        json_pack("{s:f, s:f, s:f, s:f}", "wall", figures->peaks[PEAK_WALL], "solve",
                  totals[TOTAL_SOLVE], "combine", totals[TOTAL_COMBINE], "idle",
                  totals[TOTAL_IDLE]));
}

static json_t *build_report(const ftct_run *run)
{
    const Figures *figures = &run->figures;
    Writer writer = {.object = json_object()};
    put_real(&writer, "error_l1", figures->error_l1);
    put_real(&writer, "error_max", figures->error_max);
    put_real(&writer, "mass_initial", run->state.round > 0 ? run->state.mass_initial : NAN);
    put_real(&writer, "mass_final", figures->mass_final);
    put_problem(&writer, run);
    put_work(&writer, run);
    put_faults(&writer, &run->state);
    put(&writer, "notes", figures->notes ? json_incref(figures->notes) : json_array());
    if (!writer.failed)
        return writer.object;
    json_decref(writer.object);
    report_no_memory(1, MESSAGE_SIZE);
    return NULL;
}

ftct_status ftct_run_report(ftct_run *run, const char **json)
{
    json_t *report = build_report(run);
    free(run->figures.text);
    *json = run->figures.text = json_dumps(report, JSON_INDENT(2));
    json_decref(report);
    return *json ? FTCT_OK : ftct_fail(FTCT_NO_MEMORY, "out of memory for the report; free some");
}

ftct_status ftct_run_figure(ftct_run *run, const char *key, double *value)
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
