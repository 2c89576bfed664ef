/* What the solver's calls add up to on this rank. Each worker counts by itself, with no lock. */
#ifndef FTCT_WORK_COUNTS_H
#define FTCT_WORK_COUNTS_H

#include <stdatomic.h>

typedef enum {
    COUNT_UPDATES,
    COUNT_BYTES_COPIED, /* these three are for solvers' own arrays */
    COUNT_COPY_SECONDS,
    COUNT_COPY_SECONDS_IN_BLOCKS,
    COUNT_ROUND_WORK, /* the cost of this round's blocks so far, and their time */
    COUNT_ROUND_SECONDS,
    COUNT_KINDS
} WorkCount;

typedef struct {
    _Atomic double of[COUNT_KINDS];
    char apart[64]; /* from the next worker's cache line */
} WorkerCounts;

typedef struct {
    int worker_count;
    WorkerCounts *workers;
} WorkCounts;

/* Only that worker may. */
static inline void work_counts_add(WorkCounts *counts, int worker, WorkCount kind, double amount)
{
    _Atomic double *count = &counts->workers[worker].of[kind];
    atomic_store_explicit(count, atomic_load_explicit(count, memory_order_relaxed) + amount,
                          memory_order_relaxed);
}

static inline double work_counts_total(const WorkCounts *counts, WorkCount kind)
{
    double total = 0;
    for (int worker = 0; worker < counts->worker_count; worker++)
        total += atomic_load_explicit(&counts->workers[worker].of[kind], memory_order_relaxed);
    return total;
}

/* A worker's seconds for a unit of work in this round; 0 before the first block has ended. */
static inline double work_counts_pace(const WorkCounts *counts)
{
    const double work = work_counts_total(counts, COUNT_ROUND_WORK);
    return work > 0 ? work_counts_total(counts, COUNT_ROUND_SECONDS) / work : 0;
}

/* While no block is pending. */
static inline void work_counts_begin_round(WorkCounts *counts)
{
    for (int worker = 0; worker < counts->worker_count; worker++) {
        atomic_store(&counts->workers[worker].of[COUNT_ROUND_WORK], 0);
        atomic_store(&counts->workers[worker].of[COUNT_ROUND_SECONDS], 0);
    }
}

#endif
