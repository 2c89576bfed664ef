/* StarPU-MPI's thread polls without pause while a transfer is pending, and so takes half of a core
 * from the worker that shares it. Through MPI's profiling interface, this makes it nap instead.
 * It belongs to the program: a library must leave MPI's symbols to its user. */
#include <mpi.h>
#include <time.h>

#include "codelets/yield.h"
#include "src/base/base.h"

enum { POLLS_BETWEEN_NAPS = 32 };

/* Whether the caller has gone once round its pending requests. One of them marks the start. In case
 * that one is never tested again, the mark moves on after twice as many tests each time. */
static bool ends_sweep(const MPI_Request *request)
{
    static _Thread_local const MPI_Request *mark;
    static _Thread_local size_t since_mark, longest_sweep;
    const bool ends = request == mark;
    if (!ends && ++since_mark <= longest_sweep)
        return false;
    longest_sweep = 2 * (since_mark + ends);
    mark = request;
    since_mark = 0;
    return ends;
}

FTCT_API int MPI_Test(MPI_Request *request, int *flag, MPI_Status *status)
{
    static _Thread_local size_t misses;
    static _Thread_local bool quiet; /* nothing has come since the last sweep */
    static _Thread_local double last_sweep, quiet_since;
    const int result = PMPI_Test(request, flag, status);
    if (result != MPI_SUCCESS || *flag) {
        misses = 0;
        quiet = false;
        return result;
    }
    misses++;
    if (!ends_sweep(request))
        return result;
    const double now = seconds_now();
    if (!quiet || now - last_sweep > 1e-2)
        quiet_since = now;
    last_sweep = now;
    quiet = true;
    if (yield_in_lull(now - quiet_since, seconds_now) || misses < POLLS_BETWEEN_NAPS)
        return result;
    /* The longer nothing has come, the less a late look matters. */
    const double seconds = MIN(MAX((now - quiet_since) / 16, 1e-6), 5e-4);
    (void)nanosleep(&(struct timespec){.tv_nsec = (long)(seconds * 1e9)}, NULL);
    misses = 0;
    return result;
}
