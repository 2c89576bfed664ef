/* The tasks that hand a slab to code outside this layer, such as a solver. */
#ifndef FTCT_SLAB_WORK_H
#define FTCT_SLAB_WORK_H

#include "codelets/task.h"

typedef struct {
    ftct_status (*run)(void *context, double *values, Workspace *workspace);
    void *context;
    double work;
} SlabWork;

/* `kind` is TASK_FILL, TASK_BLOCK, TASK_DISCARD or TASK_MEASURE; the last only reads the slab. */
void submit_slab_work(const TaskOptions *options, TaskKind kind, Data *slab, SlabWork work);

#endif
