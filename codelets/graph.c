#include "codelets/graph.h"

#include <math.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "codelets/assert.h"
#include "codelets/yield.h"

static _Atomic double last_change;

const char *task_kind_name(TaskKind kind)
{
    static const char *const names[TASK_KIND_COUNT] = {
        "fill",        "sample",     "halo",   "block",    "discard",
        "hierarchise", "accumulate", "reduce", "compress", "measure"};
    return names[kind];
}

static bool start_monotonic_condition(pthread_cond_t *condition)
{
    pthread_condattr_t attributes;
    if (pthread_condattr_init(&attributes) != 0)
        return false;
    const bool started = pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC) == 0 &&
                         pthread_cond_init(condition, &attributes) == 0;
    (void)pthread_condattr_destroy(&attributes);
    return started;
}

ftct_status graph_create(const GraphSetting *setting, Graph **graph)
{
    const size_t workers = (size_t)setting->worker_count;
    Graph *made = malloc(sizeof *made);
    Workspace *workspaces = calloc(workers, sizeof *workspaces);
    Tally *tallies = aligned_alloc(alignof(Tally), workers * sizeof *tallies);
    if (made)
        *made = (Graph){.setting = *setting,
                        .workspaces = workspaces,
                        .tallies = tallies,
                        .lock = PTHREAD_MUTEX_INITIALIZER,
                        .everything = {.graph = made},
                        .journal = {.rank = setting->rank}};
    if (!made || !workspaces || !tallies || !start_monotonic_condition(&made->changed)) {
        free(made);
        free(workspaces);
        free(tallies);
        return ftct_fail(FTCT_NO_MEMORY, "out of memory for the task graph; free some");
    }
    memset(tallies, 0, workers * sizeof *tallies);
    for (int worker = 0; worker < setting->worker_count; worker++)
        workspaces[worker] = (Workspace){.rank = setting->rank,
                                         .worker = worker,
                                         .threads = setting->threads[worker],
                                         .isa = setting->isa};
    *graph = made;
    return FTCT_OK;
}

void graph_free(Graph *graph)
{
    if (!graph)
        return;
    for (int worker = 0; worker < graph->setting.worker_count; worker++)
        workspace_clear(&graph->workspaces[worker]);
    journal_clear(&graph->journal);
    (void)pthread_cond_destroy(&graph->changed);
    free(graph->workspaces);
    free(graph->tallies);
    free(graph);
}

void graph_lock(Graph *graph)
{
    (void)pthread_mutex_lock(&graph->lock); /* a default mutex has no errors to report */
}

void graph_unlock(Graph *graph)
{
    (void)pthread_mutex_unlock(&graph->lock);
}

void graph_fail(Graph *graph, ftct_status status)
{
    graph_lock(graph);
    if (graph->status == FTCT_OK) {
        graph->status = status;
        (void)snprintf(graph->message, sizeof graph->message, "%s", ftct_message());
    }
    graph_unlock(graph);
}

ftct_status graph_status(Graph *graph)
{
    graph_lock(graph);
    const ftct_status status = graph->status;
    if (status != FTCT_OK)
        ftct_fail(status, "%s", graph->message);
    graph_unlock(graph);
    return status;
}

void graph_forget_failure(Graph *graph)
{
    graph_lock(graph);
    graph->status = FTCT_OK;
    graph_unlock(graph);
}

double graph_core_seconds(const Graph *graph, TaskKind kind)
{
    double seconds = 0;
    for (int worker = 0; worker < graph->setting.worker_count; worker++)
        seconds += graph->tallies[worker].seconds[kind] * graph->setting.threads[worker];
    return seconds;
}

double graph_predict_seconds(const Graph *graph, TaskKind kind, double work)
{
    const double first_guess = 1e-9; /* seconds for a unit of work */
    double past_seconds = 0, past_work = 0;
    for (int worker = 0; worker < graph->setting.worker_count; worker++) {
        past_seconds += graph->tallies[worker].good_seconds[kind];
        past_work += graph->tallies[worker].good_work[kind];
    }
    return work * (past_work > 0 ? past_seconds / past_work : first_guess);
}

double graph_critical_path(const Graph *graph)
{
    double longest = 0;
    for (int worker = 0; worker < graph->setting.worker_count; worker++)
        longest = fmax(longest, graph->tallies[worker].longest_path);
    return longest;
}

/* All workers read this cache line, so it is written no more often than their naps can tell. */
static void note_change(void)
{
    const double resolution = 5e-5, now = graph_clock();
    if (now - atomic_load_explicit(&last_change, memory_order_relaxed) > resolution)
        atomic_store_explicit(&last_change, now, memory_order_relaxed);
}

/* False, with no change, where the latch would open or close. */
static bool count_while_open(Latch *latch, int change)
{
    int64_t open = atomic_load(&latch->open);
    while (open > 0 && open + change > 0)
        if (atomic_compare_exchange_weak(&latch->open, &open, open + change))
            return true;
    return false;
}

/* A waiter looks under the same lock, so it cannot free the latch while this still needs it. */
static void count_under_lock(Latch *latch, int change)
{
    Graph *graph = latch->graph;
    graph_lock(graph);
    const int64_t before = atomic_fetch_add(&latch->open, change), after = before + change;
    ASSERT(after >= 0);
    if (latch != &graph->everything && (before == 0 || after == 0))
        atomic_fetch_add(&graph->everything.open, change);
    if (after == 0)
        (void)pthread_cond_broadcast(&graph->changed);
    graph_unlock(graph);
}

void latch_open(Latch *latch)
{
    if (count_while_open(latch, 1))
        return;
    note_change();
    count_under_lock(latch, 1);
}

void latch_close(Latch *latch)
{
    note_change();
    if (!count_while_open(latch, -1))
        count_under_lock(latch, -1);
}

bool latch_is_closed(const Latch *latch)
{
    graph_lock(latch->graph);
    const bool closed = latch->open == 0;
    graph_unlock(latch->graph);
    return closed;
}

bool latch_wait(const Latch *latch, double seconds)
{
    Graph *graph = latch->graph;
    const double start = graph_clock();
    while (latch->open > 0 && yield_in_lull(graph_clock() - start, graph_clock))
        continue;
    double whole = 0;
    const double fraction = modf(start + seconds, &whole);
    const struct timespec deadline = {.tv_sec = (time_t)whole, .tv_nsec = (long)(fraction * 1e9)};
    graph_lock(graph);
    while (latch->open > 0 && pthread_cond_timedwait(&graph->changed, &graph->lock, &deadline) == 0)
        continue;
    const bool closed = latch->open == 0;
    graph_unlock(graph);
    return closed;
}

double graph_clock(void)
{
    struct timespec now = {0};
    (void)clock_gettime(CLOCK_MONOTONIC, &now); /* cannot fail for this clock */
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double graph_quiet_seconds(void)
{
    return graph_clock() - atomic_load_explicit(&last_change, memory_order_relaxed);
}
