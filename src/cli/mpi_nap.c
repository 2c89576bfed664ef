/* StarPU-MPI's thread polls without pause while a transfer is pending, and so takes half of a core
 * from the worker that shares it. Through MPI's profiling interface, this makes it nap instead.
 * It belongs to the program: a library must leave MPI's symbols to its user. */
#include <mpi.h>
#include <time.h>

#include "src/base/base.h"

enum { POLLS_BETWEEN_NAPS = 32 };

FTCT_API int MPI_Test(MPI_Request *request, int *flag, MPI_Status *status)
{
    static _Thread_local unsigned misses;
    static _Thread_local double last_nap, quiet_since;
    const int result = PMPI_Test(request, flag, status);
    if (result != MPI_SUCCESS || *flag) {
        misses = 0;
    } else if (++misses % POLLS_BETWEEN_NAPS == 0) {
        const double now = seconds_now();
        if (misses == POLLS_BETWEEN_NAPS || now - last_nap > 1e-2)
            quiet_since = now;
        /* The longer nothing has come, the less a late look matters. */
        const double seconds = MIN(MAX((now - quiet_since) / 16, 1e-6), 5e-4);
        (void)nanosleep(&(struct timespec){.tv_nsec = (long)(seconds * 1e9)}, NULL);
        last_nap = now;
    }
    return result;
}
