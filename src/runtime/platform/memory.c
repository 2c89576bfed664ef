#include "src/runtime/platform/memory.h"

#include <math.h>

#include "src/base/base.h"
#include "src/base/memory_room.h"

static ftct_status fit(double bytes, const char *where, MemoryRoom room, double *headroom)
{
    *headroom = MIN(*headroom, room.bytes / MAX(bytes, 1));
    if (bytes <= room.bytes)
        return FTCT_OK;
    return ftct_fail(FTCT_BAD_INPUT,
                     "the run needs %s of memory %s, but there is only %s %s; lower the level, "
                     "use more hosts, or allow it more memory",
                     byte_text(bytes).text, where, byte_text(room.bytes).text, room.source);
}

ftct_status memory_check(const HostRanks *host, double bytes, int threads, double *headroom)
{
    double host_bytes = bytes;
    if (host->size > 1)
        FTCT_TRY(mpi_check(
            MPI_Allreduce(&bytes, &host_bytes, 1, MPI_DOUBLE, MPI_SUM, host->communicator)));
    *headroom = INFINITY;
    FTCT_TRY(fit(bytes, "in one process", memory_of_process(threads), headroom));
    return fit(host_bytes, "on one host", memory_of_host(""), headroom);
}

double memory_share_of_rank(const HostRanks *host)
{
    const double margin = 0.85; /* for what a plan does not count, such as a solver's own data */
    return margin * MIN(memory_of_process(0).bytes, memory_of_host("").bytes / MAX(host->size, 1));
}
