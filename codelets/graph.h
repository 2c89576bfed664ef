/* One rank's part of a run's task graph: what is pending, what has failed, and what it all took. */
#ifndef FTCT_GRAPH_H
#define FTCT_GRAPH_H

#include <pthread.h>
#include <stdalign.h>
#include <stdatomic.h>

#include "codelets/journal.h"
#include "codelets/workspace.h"

typedef enum {
    TASK_FILL,
    TASK_SAMPLE,
    TASK_HALO,
    TASK_BLOCK,
    TASK_DISCARD,
    TASK_HIERARCHISE,
    TASK_ACCUMULATE,
    TASK_REDUCE,
    TASK_COMPRESS,
    TASK_MEASURE,
    TASK_KIND_COUNT
} TaskKind;

const char *task_kind_name(TaskKind kind);

/* What one worker has done. Only that worker writes it, and it shares no cache line with another's,
 * so the end of a task takes no lock. */
typedef struct {
    alignas(128) _Atomic double seconds[TASK_KIND_COUNT];
    _Atomic double good_seconds[TASK_KIND_COUNT], good_work[TASK_KIND_COUNT]; /* without failures */
    _Atomic double longest_path; /* the greatest `path` of any data that it has worked on */
} Tally;

typedef struct Graph Graph;

/* Counts unfinished things, for a thread to wait on. Only the first to open it and the last to
 * close it take the graph's lock. */
typedef struct {
    Graph *graph;
    _Atomic int64_t open;
} Latch;

/* Where a graph's tasks run, and how StarPU is told of them. */
typedef struct {
    int rank, worker_count;
    const int *threads; /* of each worker */
    Isa isa;
    int least_priority, most_priority; /* that the scheduler takes */
    bool uses_history;                 /* StarPU's calibrated models predict the tasks' times */
    uint32_t history_key;              /* keeps one solver's times apart from another's */
} GraphSetting;

struct Graph {
    GraphSetting setting;
    Workspace *workspaces; /* each belongs to its worker */
    Tally *tallies;        /* one a worker */

    _Atomic uint64_t size_check; /* see transfer.h */

    pthread_mutex_t lock; /* for all that follows, and for other things that are rare */
    pthread_cond_t changed;
    Latch everything;   /* open while any latch of the graph is */
    ftct_status status; /* the first failure */
    char message[1024];
    Journal journal;
};

ftct_status graph_create(const GraphSetting *setting, Graph **graph);
void graph_free(Graph *graph);

void graph_lock(Graph *graph);
void graph_unlock(Graph *graph);

/* Keeps the first failure, with this thread's message. Nothing in the graph stops for it, since
 * other ranks may be waiting for its transfers. */
void graph_fail(Graph *graph, ftct_status status);

/* That failure, whose message becomes this thread's, or FTCT_OK. */
ftct_status graph_status(Graph *graph);

/* Forgets it, once it has been reported, so that the ranks can still agree on other things. */
void graph_forget_failure(Graph *graph);

/* The time that finished tasks of this kind have taken, summed over cores. */
double graph_core_seconds(const Graph *graph, TaskKind kind);

/* The time of a task, if it is in proportion to its work as that of its kind has been so far. */
double graph_predict_seconds(const Graph *graph, TaskKind kind, double work);

/* The seconds of the longest chain of finished tasks in which each needed the one before. */
double graph_critical_path(const Graph *graph);

/* Counts one thing in and out of a latch. */
void latch_open(Latch *latch);
void latch_close(Latch *latch);

bool latch_is_closed(const Latch *latch);

/* False if the latch is still open after `seconds`. */
bool latch_wait(const Latch *latch, double seconds);

/* Seconds on the clock of tasks. */
double graph_clock(void);

/* About how long it is since any graph of this process closed anything, or opened a latch. */
double graph_quiet_seconds(void);

#endif
