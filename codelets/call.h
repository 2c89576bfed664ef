/* One piece of work on some arrays, from its submission to its end. A task makes one such call, or
 * a batch of them. */
#ifndef FTCT_CALL_H
#define FTCT_CALL_H

#include "codelets/task.h"

/* The lists follow the arguments, in the same allocation. */
typedef struct PendingCall {
    TaskOptions options;
    TaskType *type;
    double work, seconds;
    ftct_status status;
    bool writes_output;
    size_t array_count;
    Data **arrays;  /* the output, and then the inputs */
    int *places;    /* of those among the task's buffers, */
    void **buffers; /* and the buffers themselves, once it runs */

    struct PendingCall *next; /* of the same task; the first also speaks for the task: */
    double task_work;
    _Atomic double predicted;
    max_align_t arguments[];
} PendingCall;

/* NULL if memory is short. It is freed with free(). */
PendingCall *call_create(const TaskOptions *options, const Call *call);

/* On a worker, with the task's buffers. It also counts the time, and traces it. */
void call_make(PendingCall *call, void *const *task_buffers, int worker);

#endif
