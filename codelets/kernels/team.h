/* The threads that work on one array. A team of one costs no call to OpenMP. */
#ifndef FTCT_TEAM_H
#define FTCT_TEAM_H

#include <omp.h>

#include "codelets/kernels/range.h"

typedef struct {
    int index, count;
} Member;

/* Calls `work` on each member of a team of at most `threads`. */
static inline void team_run(int threads, void (*work)(const void *context, Member),
                            const void *context)
{
    if (threads == 1) {
        work(context, (Member){0, 1});
        return;
    }
#pragma omp parallel num_threads(threads)
    work(context, (Member){omp_get_thread_num(), omp_get_num_threads()});
}

static inline void team_wait(Member member)
{
    if (member.count > 1) {
#pragma omp barrier
    }
}

/* A member's part of 0 .. count - 1. */
static inline Range team_share(Member member, int64_t count)
{
    return (Range){count * member.index / member.count, count * (member.index + 1) / member.count};
}

#endif
