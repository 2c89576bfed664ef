#include "src/runtime/platform/prefix_sum.h"

#include "src/base/base.h"

ftct_status comm_prefix_sum(Communicator *comm, ftct_status status, size_t own, size_t *before,
                            size_t *total)
{
    double *counts = NULL;
    if (status == FTCT_OK)
        status = ALLOCATE(counts, (size_t)comm->size);
    if (counts)
        counts[comm->rank] = (double)own;
    status = comm_allreduce(comm, status, ALLREDUCE_SUM, counts, (size_t)comm->size);
    *before = *total = 0;
    for (int rank = 0; counts && rank < comm->size; rank++) {
        *before += rank < comm->rank ? (size_t)counts[rank] : 0;
        *total += (size_t)counts[rank];
    }
    free(counts);
    return status;
}
