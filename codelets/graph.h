/* One rank's part of a run's task graph: what is pending, what has failed, and what it all took. */
#ifndef FTCT_GRAPH_H
#define FTCT_GRAPH_H

#include <pthread.h>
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

/* The performance model of a kind of task: its time is in proportion to its work. */
typedef struct {
    double seconds, work;
} Rate;

typedef struct Graph Graph;

/* Counts unfinished things, for a thread to wait on. */
typedef struct {
    Graph *graph;
    int64_t open;
} Latch;

struct Graph {
    pthread_mutex_t lock; /* for all that follows, and for the graph's latches */
    pthread_cond_t changed;
    Latch everything;
    ftct_status status; /* the first failure */
    char message[1024];
    Rate rates[TASK_KIND_COUNT];
    double seconds[TASK_KIND_COUNT]; /* summed over cores */
    Journal journal;

    _Atomic uint64_t size_check; /* see transfer.h */

    int worker_count;
    Workspace *workspaces; /* each belongs to its worker, and needs no lock */
};

ftct_status graph_create(int worker_count, const int *threads, Isa isa, Graph **graph);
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

/* Counts one thing in and out of a latch, and of its graph's `everything`. */
void latch_open(Latch *latch);
void latch_close(Latch *latch);

bool latch_is_closed(const Latch *latch);

/* False if the latch is still open after `seconds`. */
bool latch_wait(const Latch *latch, double seconds);

/* Seconds on the clock of tasks. */
double graph_clock(void);

/* How long it is since any graph of this process opened or closed anything. */
double graph_quiet_seconds(void);

#endif
