/* A thread that sleeps takes tens of microseconds to wake, which is all of a tiny round. So threads
 * wait out the first moments of a lull awake, and offer their core to any other. */
#ifndef FTCT_YIELD_H
#define FTCT_YIELD_H

#include <sched.h>
#include <stdbool.h>

/* False, with no offer, where this thread should sleep instead: the lull has lasted for
 * `quiet_seconds` and may last much longer, or the core is so busy that it came back late. */
static inline bool yield_in_lull(double quiet_seconds, double (*clock)(void))
{
    const double short_lull = 3e-4, late = 2.5e-4, caution = 16;
    static _Thread_local double not_before;
    const double start = clock();
    if (quiet_seconds > short_lull || start < not_before)
        return false;
    (void)sched_yield();
    const double waited = clock() - start;
    if (waited > late)
        not_before = start + caution * waited;
    return true;
}

#endif
