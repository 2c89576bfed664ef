/* One piece of work on some arrays, from its submission to its end. A task makes one such call, or
 * a batch of them. */
#ifndef FTCT_CALL_H
#define FTCT_CALL_H

#include "codelets/data.h"
#include "codelets/graph.h"

/* Told how a task ended, also if it could not be submitted. It may submit further tasks. */
typedef void Continuation(void *context, ftct_status status, double seconds);

/* How to submit a task. Any failure but FTCT_GRID_FAILED is also kept by the graph. */
typedef struct {
    Latch *latch; /* names the graph, and is open until the task has ended */
    int priority;
    const char *label; /* names the data, and outlives the task */
    size_t grid;       /* its number in the scheme, from 1; 0 for work that serves many */
    int64_t round;
    int attempt;
    double batch_share; /* how much of a batch it would fill; 0 if it needs a task of its own */
    Continuation *done; /* may be NULL */
    void *context;
} TaskOptions;

/* From a body that has left its work to another rank. It is no failure, and is not recorded. */
#define TASK_PASSED FTCT_STOPPED

typedef ftct_status TaskBody(const void *arguments, void *const *buffers, Workspace *workspace);

/* A model cannot change its type once StarPU knows it, so each type of task has a codelet for the
 * graph's own predictions, and one for StarPU's calibrated history. */
typedef struct {
    TaskKind kind;
    TaskBody *body;
    struct starpu_codelet codelet, codelet_with_history;
    struct starpu_perfmodel model, history;
} TaskType;

typedef struct {
    TaskType *type;
    double work; /* for the performance model */
    const void *arguments;
    size_t argument_size; /* they are copied */
    Data *output;         /* buffer 0, which the task may write */
    bool output_only_read;
    Data *const *inputs; /* buffers 1 and on */
    size_t input_count;
} Call;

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
