#include "codelets/task.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The list of inputs follows the arguments, in the same allocation. */
typedef struct {
    TaskOptions options;
    const TaskType *type;
    double work, seconds;
    _Atomic double predicted;
    ftct_status status;
    bool writes_output;
    Data *output, **inputs;
    size_t input_count;
    max_align_t arguments[];
} Task;

/* For a figure that has one writer. */
static void add(_Atomic double *sum, double term)
{
    atomic_store_explicit(sum, atomic_load_explicit(sum, memory_order_relaxed) + term,
                          memory_order_relaxed);
}

/* The task still holds its data, so no other can be writing their paths. */
static double extend_path(const Task *task)
{
    double path = task->output->path;
    for (size_t i = 0; i < task->input_count; i++)
        path = task->inputs[i]->path > path ? task->inputs[i]->path : path;
    path += task->seconds;
    if (task->writes_output)
        task->output->path = path;
    return path;
}

static void record(const Task *task, int worker, double start)
{
    const TaskOptions *options = &task->options;
    Graph *graph = options->latch->graph;
    Tally *tally = &graph->tallies[worker];
    const TaskKind kind = task->type->kind;
    add(&tally->seconds[kind], task->seconds);
    if (task->status == FTCT_OK) {
        add(&tally->good_seconds[kind], task->seconds);
        add(&tally->good_work[kind], task->work);
    }
    const double path = extend_path(task);
    if (path > tally->longest_path)
        atomic_store_explicit(&tally->longest_path, path, memory_order_relaxed);
    if (graph->journal.traces)
        journal_event(&graph->journal, &(Event){.name = task_kind_name(kind),
                                                .label = options->label,
                                                .round = options->round,
                                                .attempt = options->attempt,
                                                .worker = worker,
                                                .start = start,
                                                .end = start + task->seconds,
                                                .failed = task->status != FTCT_OK});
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
    Task *own = task->cl_arg;
    if (own->predicted == 0) /* a scheduler may ask once for each worker */
        own->predicted =
            graph_predict_seconds(own->options.latch->graph, own->type->kind, own->work);
    return 1 + 1e6 * own->predicted; /* never 0, which StarPU takes for "unknown" */
}

size_t task_size(struct starpu_task *task, unsigned variant)
{
    (void)variant;
    const Task *own = task->cl_arg;
    return (size_t)fmin(own->work, 0x1p62);
}

uint32_t task_footprint(struct starpu_task *task)
{
    const Task *own = task->cl_arg;
    return starpu_hash_crc32c_be_n(&own->work, sizeof own->work,
                                   own->options.latch->graph->setting.history_key);
}

bool task_facts(const struct starpu_task *task, TaskFacts *facts)
{
    if (!task || !task->cl || task->cl->cpu_funcs[0] != task_run)
        return false;
    const Task *own = task->cl_arg;
    *facts = (TaskFacts){&own->options, own->type->kind, own->work};
    return true;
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

static int clamp_priority(const GraphSetting *setting, int priority)
{
    const int least = setting->least_priority, most = setting->most_priority;
    return priority < least ? least : (priority > most ? most : priority);
}

static ftct_status fill_and_submit(struct starpu_task *task, const TaskOptions *options,
                                   const Call *call)
{
    const GraphSetting *setting = &options->latch->graph->setting;
    const size_t argument_units =
        (call->argument_size + sizeof(max_align_t) - 1) / sizeof(max_align_t);
    task->cl = setting->uses_history ? &call->type->codelet_with_history : &call->type->codelet;
    task->name = task->cl->name;
    task->cl_arg_size =
        sizeof(Task) + argument_units * sizeof(max_align_t) + call->input_count * sizeof(Data *);
    task->cl_arg_free = 1;
    Task *own = task->cl_arg = malloc(task->cl_arg_size);
    if (!own || !attach_buffers(task, call))
        return ftct_fail(FTCT_NO_MEMORY, "out of memory for a task; use a smaller scheme");
    *own = (Task){.options = *options,
                  .type = call->type,
                  .work = call->work,
                  .writes_output = !call->output_only_read,
                  .output = call->output,
                  .inputs = (Data **)(own->arguments + argument_units),
                  .input_count = call->input_count};
    memcpy(own->arguments, call->arguments, call->argument_size);
    for (size_t i = 0; i < call->input_count; i++)
        own->inputs[i] = call->inputs[i];
    task->priority = clamp_priority(setting, options->priority);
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
