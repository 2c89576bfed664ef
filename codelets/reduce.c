#include "codelets/reduce.h"

#include <string.h>

typedef struct {
    const Gather *gather;
    bool adds;
} Arguments;

static void add(double *sum, const double *term, int64_t length)
{
#pragma omp simd
    for (int64_t i = 0; i < length; i++)
        sum[i] += term[i];
}

static ftct_status run(const void *arguments, void *const *buffers, Workspace *workspace)
{
    const Arguments *own = arguments;
    const Gather *gather = own->gather;
    (void)workspace;
    for (size_t t = 0; t < gather->target_count; t++) {
        const Target *tile = &gather->targets[t];
        double *to = task_buffer(buffers, 0) + tile->offset;
        for (size_t i = 0; i < tile->part_count; i++) {
            const Part *part = &gather->parts[tile->first_part + i];
            const double *from = task_buffer(buffers, 1 + part->input) + part->offset;
            if (own->adds)
                add(to, from, tile->length);
            else
                memcpy(to, from, (size_t)tile->length * sizeof *to);
        }
    }
    return FTCT_OK;
}

static TaskType reduce_type = TASK_TYPE(reduce_type, TASK_REDUCE, "reduce", run);
static TaskType collect_type = TASK_TYPE(collect_type, TASK_REDUCE, "collect", run);
static TaskType gate_type = TASK_TYPE(gate_type, TASK_REDUCE, "gate", run);

static void submit(const TaskOptions *options, TaskType *type, Data *output, const Gather *gather)
{
    double work = 0;
    for (size_t t = 0; t < gather->target_count; t++)
        work += (double)gather->targets[t].length * (double)gather->targets[t].part_count;
    task_submit(options, &(Call){.type = type,
                                 .work = work,
                                 .arguments = &(Arguments){gather, type == &reduce_type},
                                 .argument_size = sizeof(Arguments),
                                 .output = output,
                                 .inputs = gather->inputs,
                                 .input_count = gather->input_count});
}

void submit_reduce(const TaskOptions *options, Data *bundle, const Gather *partial_sums)
{
    submit(options, &reduce_type, bundle, partial_sums);
}

void submit_collect(const TaskOptions *options, Data *inbox, const Gather *totals)
{
    submit(options, &collect_type, inbox, totals);
}

void submit_gate(const TaskOptions *options, Data *gate, const Gather *awaited)
{
    submit(options, &gate_type, gate, awaited);
}
