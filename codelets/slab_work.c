#include "codelets/slab_work.h"

static ftct_status run_work(const void *arguments, void *const *buffers, Workspace *workspace)
{
    const SlabWork *work = arguments;
    return work->run(work->context, task_buffer(buffers, 0), workspace);
}

static TaskType fill_type = TASK_TYPE(fill_type, TASK_FILL, "fill", run_work);
static TaskType block_type = TASK_TYPE(block_type, TASK_BLOCK, "block", run_work);
static TaskType discard_type = TASK_TYPE(discard_type, TASK_DISCARD, "discard", run_work);
static TaskType measure_type = TASK_TYPE(measure_type, TASK_MEASURE, "measure", run_work);

void submit_slab_work(const TaskOptions *options, TaskKind kind, Data *slab, SlabWork work)
{
    static TaskType *const types[TASK_KIND_COUNT] = {[TASK_FILL] = &fill_type,
                                                     [TASK_BLOCK] = &block_type,
                                                     [TASK_DISCARD] = &discard_type,
                                                     [TASK_MEASURE] = &measure_type};
    task_submit(options, &(Call){.type = types[kind],
                                 .work = work.work,
                                 .arguments = &work,
                                 .argument_size = sizeof work,
                                 .output = slab,
                                 .output_only_read = kind == TASK_MEASURE});
}
