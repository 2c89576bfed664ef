/* What all kinds of task share: submission, timing, the performance model, and the way that an
 * outcome is reported. */
#ifndef FTCT_TASK_H
#define FTCT_TASK_H

#include "codelets/call.h"

void task_run(void *buffers[], void *argument);
double task_predict(struct starpu_task *task, struct starpu_perfmodel_arch *arch, unsigned variant);
size_t task_size(struct starpu_task *task, unsigned variant);
uint32_t task_footprint(struct starpu_task *task);

#define TASK_CODELET(task_name, task_model)                                    \
    {                                                                          \
        .name = (task_name), .where = STARPU_CPU, .cpu_funcs = {task_run},     \
        .nbuffers = STARPU_VARIABLE_NBUFFERS, .flags = STARPU_CODELET_NOPLANS, \
        .model = (task_model)                                                  \
    }

/* Initialises the TaskType called `self`. */
#define TASK_TYPE(self, task_kind, task_name, task_body)                  \
    {                                                                     \
        .kind = (task_kind), .body = (task_body),                         \
        .codelet = TASK_CODELET(task_name, &(self).model),                \
        .codelet_with_history = TASK_CODELET(task_name, &(self).history), \
        .model = {.type = STARPU_PER_ARCH,                                \
                  .symbol = "ftct_" task_name,                            \
                  .arch_cost_function = task_predict},                    \
        .history = {.type = STARPU_HISTORY_BASED,                         \
                    .symbol = "ftct_" task_name,                          \
                    .size_base = task_size,                               \
                    .footprint = task_footprint},                         \
    }

void task_submit(const TaskOptions *options, const Call *call);

/* A task costs more than the work on a tiny grid. So between these two, one task takes as many of
 * this thread's consecutive calls as are of one type and fill a batch. No two of those may touch
 * the same output. The `done` of a batch's calls are run between the two as well. */
void task_batches_begin(void);
void task_batches_end(void);

/* What a scheduler may know of a task. */
typedef struct {
    const TaskOptions *options;
    size_t grid; /* as in those, but 0 for a batch */
    TaskKind kind;
    double work;
} TaskFacts;

/* False for a task that is StarPU's own, or the program's. */
bool task_facts(const struct starpu_task *task, TaskFacts *facts);

static inline double *task_buffer(void *const *buffers, size_t index)
{
    return (double *)STARPU_VARIABLE_GET_PTR(buffers[index]); // NOLINT(performance-no-int-to-ptr)
}

#endif
