#include "codelets/task.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    TaskOptions options;
    const TaskType *type;
    double work, seconds;
    ftct_status status;
    max_align_t arguments[];
} Task;

static void record(const Task *task, int worker, double start)
{
    const TaskOptions *options = &task->options;
    Graph *graph = options->latch->graph;
    const TaskKind kind = task->type->kind;
    graph_lock(graph);
    graph->seconds[kind] += task->seconds * graph->workspaces[worker].threads;
    if (task->status == FTCT_OK) {
        graph->rates[kind].seconds += task->seconds;
        graph->rates[kind].work += task->work;
    }
    if (graph->journal.trace.stream)
        journal_event(&graph->journal, &(Event){.name = task_kind_name(kind),
                                                .label = options->label,
                                                .round = options->round,
                                                .attempt = options->attempt,
                                                .worker = worker,
                                                .start = start,
                                                .end = start + task->seconds,
                                                .failed = task->status != FTCT_OK});
    graph_unlock(graph);
}

void task_run(void *buffers[], void *argument)
{
    Task *task = argument;
    Graph *graph = task->options.latch->graph;
    const int worker = starpu_worker_get_id();
    const double start = graph_clock();
    task->status = task->type->body(task->arguments, buffers, &graph->workspaces[worker]);
    task->seconds = graph_clock() - start;
    if (task->status != FTCT_OK && task->status != FTCT_GRID_FAILED)
        graph_fail(graph, task->status);
    record(task, worker, start);
}

double task_predict(struct starpu_task *task, struct starpu_perfmodel_arch *arch, unsigned variant)
{
    (void)arch;
    (void)variant;
    const double first_guess = 1e-9; /* seconds for a unit of work */
    const Task *own = task->cl_arg;
    Graph *graph = own->options.latch->graph;
    graph_lock(graph);
    const Rate rate = graph->rates[own->type->kind];
    graph_unlock(graph);
    const double seconds = own->work * (rate.work > 0 ? rate.seconds / rate.work : first_guess);
    return 1 + 1e6 * seconds; /* never 0, which StarPU takes for "unknown" */
}

static void conclude(const TaskOptions *options, ftct_status status, double seconds)
{
    if (options->done)
        options->done(options->context, status, seconds);
    latch_close(options->latch);
}

static void task_ended(void *argument)
{
    const Task *task = argument;
    conclude(&task->options, task->status, task->seconds);
}

static void draw(const TaskOptions *options, const Call *call)
{
    Journal *journal = &options->latch->graph->journal;
    graph_lock(options->latch->graph);
    if (journal->drawing.stream) {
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

static bool attach_buffers(struct starpu_task *task, const Call *call)
{
    const size_t count = call->input_count + 1;
    starpu_data_handle_t *handles = task->handles;
    enum starpu_data_access_mode *modes = task->modes;
    if (count > STARPU_NMAXBUFS) { /* StarPU frees these with the task */
        handles = task->dyn_handles = calloc(count, sizeof(starpu_data_handle_t));
        modes = task->dyn_modes = calloc(count, sizeof *modes);
        if (!handles || !modes)
            return false;
    }
    task->nbuffers = (int)count;
    handles[0] = call->output->handle;
    modes[0] = call->output_only_read ? STARPU_R : STARPU_RW;
    for (size_t i = 1; i < count; i++) {
        handles[i] = call->inputs[i - 1]->handle;
        modes[i] = STARPU_R;
    }
    return true;
}

static int clamp_priority(int priority)
{
    const int least = starpu_sched_get_min_priority(), most = starpu_sched_get_max_priority();
    return priority < least ? least : (priority > most ? most : priority);
}

static ftct_status fill_and_submit(struct starpu_task *task, const TaskOptions *options,
                                   const Call *call)
{
    task->cl = &call->type->codelet;
    task->name = task->cl->name;
    task->cl_arg_size = sizeof(Task) + call->argument_size;
    task->cl_arg_free = 1;
    Task *own = task->cl_arg = malloc(task->cl_arg_size);
    if (!own || !attach_buffers(task, call))
        return ftct_fail(FTCT_NO_MEMORY, "out of memory for a task; use a smaller scheme");
    *own = (Task){.options = *options, .type = call->type, .work = call->work};
    memcpy(own->arguments, call->arguments, call->argument_size);
    task->priority = clamp_priority(options->priority);
    task->callback_func = task_ended;
    task->callback_arg = own;

    draw(options, call);
    const int error = starpu_task_submit(task);
    if (error != 0)
        return ftct_fail(FTCT_RUNTIME_ERROR, "StarPU refused a %s task: %s; give it a CPU worker",
                         call->type->codelet.name, strerror(-error));
    return FTCT_OK;
}

void task_submit(const TaskOptions *options, const Call *call)
{
    latch_open(options->latch);
    struct starpu_task *task = starpu_task_create(); /* never NULL */
    const ftct_status status = fill_and_submit(task, options, call);
    if (status != FTCT_OK) {
        task->destroy = 0;
        starpu_task_destroy(task);
        graph_fail(options->latch->graph, status);
        conclude(options, status, 0);
    }
}
