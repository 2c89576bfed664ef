#include "codelets/task.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The calls that this thread has gathered for its next task. */
static _Thread_local struct {
    int depth; /* of task_batches_begin */
    PendingCall *first, *last;
    double fullness;
} batch;

void task_run(void *buffers[], void *argument)
{
    const int worker = starpu_worker_get_id();
    for (PendingCall *call = argument; call; call = call->next)
        call_make(call, buffers, worker);
}

double task_predict(struct starpu_task *task, struct starpu_perfmodel_arch *arch, unsigned variant)
{
    (void)arch;
    (void)variant;
    PendingCall *own = task->cl_arg;
    if (own->predicted == 0) /* a scheduler may ask once for each worker */
        own->predicted =
            graph_predict_seconds(own->options.latch->graph, own->type->kind, own->task_work);
    return 1 + 1e6 * own->predicted; /* never 0, which StarPU takes for "unknown" */
}

size_t task_size(struct starpu_task *task, unsigned variant)
{
    (void)variant;
    const PendingCall *own = task->cl_arg;
    return (size_t)fmin(own->task_work, 0x1p62);
}

uint32_t task_footprint(struct starpu_task *task)
{
    const PendingCall *own = task->cl_arg;
    return starpu_hash_crc32c_be_n(&own->task_work, sizeof own->task_work,
                                   own->options.latch->graph->setting.history_key);
}

bool task_facts(const struct starpu_task *task, TaskFacts *facts)
{
    if (!task || !task->cl || task->cl->cpu_funcs[0] != task_run)
        return false;
    const PendingCall *own = task->cl_arg;
    *facts = (TaskFacts){&own->options, own->next ? 0 : own->options.grid, own->type->kind,
                         own->task_work};
    return true;
}

static void conclude(const TaskOptions *options, ftct_status status, double seconds)
{
    if (options->done)
        options->done(options->context, status, seconds);
    latch_close(options->latch);
}

/* The first call is the task's argument, which StarPU frees. */
static void task_ended(void *argument)
{
    task_batches_begin();
    for (PendingCall *call = argument, *next = NULL; call; call = next) {
        next = call->next;
        conclude(&call->options, call->status, call->seconds);
        if (call != argument)
            free(call);
    }
    task_batches_end();
}

static ftct_status no_memory(void)
{
    return ftct_fail(FTCT_NO_MEMORY, "out of memory for a task; use a smaller scheme");
}

/* The calls of a batch have outputs of their own, but often the same inputs, which come first. */
static bool attach_buffers(struct starpu_task *task, PendingCall *first)
{
    size_t most = 0;
    for (const PendingCall *call = first; call; call = call->next)
        most += call->array_count;
    starpu_data_handle_t *handles = task->handles;
    enum starpu_data_access_mode *modes = task->modes;
    if (most > STARPU_NMAXBUFS) { /* StarPU frees these with the task */
        handles = task->dyn_handles = calloc(most, sizeof(starpu_data_handle_t));
        modes = task->dyn_modes = calloc(most, sizeof *modes);
        if (!handles || !modes)
            return false;
    }
    int count = 0;
    for (PendingCall *call = first; call; call = call->next) {
        const int known = count;
        for (size_t i = 1; i < call->array_count; i++) {
            int place = 0;
            while (place < known && handles[place] != call->arrays[i]->handle)
                place++;
            call->places[i] = place < known ? place : count++;
            handles[call->places[i]] = call->arrays[i]->handle;
            modes[call->places[i]] = STARPU_R;
        }
    }
    for (PendingCall *call = first; call; call = call->next) {
        call->places[0] = count++;
        handles[call->places[0]] = call->arrays[0]->handle;
        modes[call->places[0]] = call->writes_output ? STARPU_RW : STARPU_R;
    }
    task->nbuffers = count;
    return true;
}

static int clamp_priority(const GraphSetting *setting, int priority)
{
    const int least = setting->least_priority, most = setting->most_priority;
    return priority < least ? least : (priority > most ? most : priority);
}

static ftct_status fill_and_submit(struct starpu_task *task, PendingCall *first)
{
    const GraphSetting *setting = &first->options.latch->graph->setting;
    task->cl = setting->uses_history ? &first->type->codelet_with_history : &first->type->codelet;
    task->name = task->cl->name;
    task->cl_arg = task->callback_arg = first;
    task->cl_arg_size = sizeof *first;
    task->cl_arg_free = 1;
    task->priority = clamp_priority(setting, first->options.priority);
    task->callback_func = task_ended;
    for (const PendingCall *call = first; call; call = call->next)
        first->task_work += call->work;
    if (!attach_buffers(task, first))
        return no_memory();
    const int error = starpu_task_submit(task);
    if (error != 0)
        return ftct_fail(FTCT_RUNTIME_ERROR, "StarPU refused a %s task: %s; give it a CPU worker",
                         task->name, strerror(-error));
    return FTCT_OK;
}

static void submit_calls(PendingCall *first)
{
    struct starpu_task *task = starpu_task_create(); /* never NULL */
    const ftct_status status = fill_and_submit(task, first);
    if (status == FTCT_OK)
        return;
    graph_fail(first->options.latch->graph, status);
    for (PendingCall *call = first; call; call = call->next)
        call->status = status;
    task_ended(first);
    task->destroy = 0;
    starpu_task_destroy(task);
}

/* A failure concludes the calls, and so may gather others. */
static void submit_batch(void)
{
    while (batch.first) {
        PendingCall *first = batch.first;
        batch.first = NULL;
        submit_calls(first);
    }
}

void task_batches_begin(void)
{
    batch.depth++;
}

void task_batches_end(void)
{
    if (--batch.depth == 0)
        submit_batch();
}

static bool fits_batch(const PendingCall *call)
{
    const double share = call->options.batch_share;
    return share > 0 && batch.fullness + share <= 1 && call->type == batch.first->type &&
           call->options.latch == batch.first->options.latch;
}

void task_submit(const TaskOptions *options, const Call *call)
{
    latch_open(options->latch);
    PendingCall *pending = call_create(options, call);
    if (!pending) {
        graph_fail(options->latch->graph, no_memory());
        conclude(options, FTCT_NO_MEMORY, 0);
        return;
    }
    if (batch.first && fits_batch(pending)) {
        batch.last = batch.last->next = pending;
        batch.fullness += options->batch_share;
        return;
    }
    submit_batch();
    if (batch.depth > 0 && options->batch_share > 0) {
        batch.first = batch.last = pending;
        batch.fullness = options->batch_share;
    } else {
        submit_calls(pending);
    }
}
