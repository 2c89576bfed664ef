#include "codelets/reduce.h"

static ftct_status run(const void *arguments, void *const *buffers, Workspace *workspace)
{
    const int64_t length = *(const int64_t *)arguments;
    double *sum = task_buffer(buffers, 0);
    const double *partial = task_buffer(buffers, 1);
    (void)workspace;
#pragma omp simd
    for (int64_t i = 0; i < length; i++)
        sum[i] += partial[i];
    return FTCT_OK;
}

static TaskType type = TASK_TYPE(type, TASK_REDUCE, "reduce", run);

void submit_reduce(const TaskOptions *options, Data *bundle, Data *partial)
{
    task_submit(options, &(Call){.type = &type,
                                 .work = (double)bundle->length,
                                 .arguments = &bundle->length,
                                 .argument_size = sizeof bundle->length,
                                 .output = bundle,
                                 .inputs = &partial,
                                 .input_count = 1});
}
