#include "codelets/call.h"

#include <stdlib.h>
#include <string.h>

static void draw(const TaskOptions *options, const Call *call)
{
    Journal *journal = &options->latch->graph->journal;
    if (!journal->draws)
        return;
    graph_lock(options->latch->graph);
    if (journal->draws) {
        const int64_t node =
            journal_node(journal, task_kind_name(call->type->kind), options->label);
        for (size_t i = 0; i < call->input_count; i++)
            journal_edge(journal, call->inputs[i]->last_writer, node);
        journal_edge(journal, call->output->last_writer, node);
        if (!call->output_only_read)
            call->output->last_writer = node;
    }
    graph_unlock(options->latch->graph);
}

PendingCall *call_create(const TaskOptions *options, const Call *call)
{
    const size_t units = (call->argument_size + sizeof(max_align_t) - 1) / sizeof(max_align_t);
    const size_t count = call->input_count + 1;
    PendingCall *made = malloc(sizeof *made + units * sizeof(max_align_t) +
                               count * (sizeof(Data *) + sizeof(void *) + sizeof(int)));
    if (!made)
        return NULL;
    *made = (PendingCall){.options = *options,
                          .type = call->type,
                          .work = call->work,
                          .writes_output = !call->output_only_read,
                          .array_count = count,
                          .arrays = (Data **)(made->arguments + units)};
    made->buffers = (void **)(made->arrays + count);
    made->places = (int *)(made->buffers + count);
    memcpy(made->arguments, call->arguments, call->argument_size);
    made->arrays[0] = call->output;
    for (size_t i = 1; i < count; i++)
        made->arrays[i] = call->inputs[i - 1];
    draw(options, call);
    return made;
}

/* For a figure that has one writer. */
static void add(_Atomic double *sum, double term)
{
    atomic_store_explicit(sum, atomic_load_explicit(sum, memory_order_relaxed) + term,
                          memory_order_relaxed);
}

/* The task still holds its data, so no other can be writing their paths. */
static double extend_path(const PendingCall *call)
{
    double path = 0;
    for (size_t i = 0; i < call->array_count; i++)
        path = call->arrays[i]->path > path ? call->arrays[i]->path : path;
    path += call->seconds;
    if (call->writes_output)
        call->arrays[0]->path = path;
    return path;
}

static void record(const PendingCall *call, int worker, double start)
{
    const TaskOptions *options = &call->options;
    Graph *graph = options->latch->graph;
    Tally *tally = &graph->tallies[worker];
    const TaskKind kind = call->type->kind;
    add(&tally->seconds[kind], call->seconds);
    if (call->status == FTCT_OK) {
        add(&tally->good_seconds[kind], call->seconds);
        add(&tally->good_work[kind], call->work);
    }
    const double path = extend_path(call);
    if (path > tally->longest_path)
        atomic_store_explicit(&tally->longest_path, path, memory_order_relaxed);
    if (graph->journal.traces)
        journal_event(&graph->journal, &(Event){.name = task_kind_name(kind),
                                                .label = options->label,
                                                .round = options->round,
                                                .attempt = options->attempt,
                                                .worker = worker,
                                                .start = start,
                                                .end = start + call->seconds,
                                                .failed = call->status != FTCT_OK});
}

void call_make(PendingCall *call, void *const *task_buffers, int worker)
{
    Graph *graph = call->options.latch->graph;
    for (size_t i = 0; i < call->array_count; i++)
        call->buffers[i] = task_buffers[call->places[i]];
    const double start = graph_clock();
    call->status = call->type->body(call->arguments, call->buffers, &graph->workspaces[worker]);
    call->seconds = graph_clock() - start;
    if (call->status == TASK_PASSED)
        return;
    if (call->status != FTCT_OK && call->status != FTCT_GRID_FAILED)
        graph_fail(graph, call->status);
    record(call, worker, start);
}
