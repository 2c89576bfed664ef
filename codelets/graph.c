#include "codelets/graph.h"

#include <math.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "codelets/assert.h"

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

ftct_status graph_create(int worker_count, const int *threads, Isa isa, Graph **graph)
{
    Graph *made = malloc(sizeof *made);
    Workspace *workspaces = calloc((size_t)worker_count, sizeof *workspaces);
    if (made)
        *made = (Graph){.lock = PTHREAD_MUTEX_INITIALIZER,
                        .everything = {.graph = made},
                        .worker_count = worker_count,
                        .workspaces = workspaces};
    if (!made || !workspaces || !start_monotonic_condition(&made->changed)) {
        free(made);
        free(workspaces);
        return ftct_fail(FTCT_NO_MEMORY, "out of memory for the task graph; free some");
    }
    for (int worker = 0; worker < worker_count; worker++)
        workspaces[worker] = (Workspace){.worker = worker, .threads = threads[worker], .isa = isa};
    *graph = made;
    return FTCT_OK;
}

void graph_free(Graph *graph)
{
    if (!graph)
        return;
    for (int worker = 0; worker < graph->worker_count; worker++)
        workspace_clear(&graph->workspaces[worker]);
    journal_clear(&graph->journal);
    (void)pthread_cond_destroy(&graph->changed);
    free(graph->workspaces);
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

static void count(Latch *latch, int change)
{
    Graph *graph = latch->graph;
    atomic_store_explicit(&last_change, graph_clock(), memory_order_relaxed);
    graph_lock(graph);
    latch->open += change;
    ASSERT(latch->open >= 0);
    if (latch != &graph->everything)
        graph->everything.open += change;
    if (latch->open == 0)
        (void)pthread_cond_broadcast(&graph->changed);
    graph_unlock(graph);
}

void latch_open(Latch *latch)
{
    count(latch, 1);
}

void latch_close(Latch *latch)
{
    count(latch, -1);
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
    double whole = 0;
    const double fraction = modf(graph_clock() + seconds, &whole);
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
