#include "src/runtime/platform/mpi_calls.h"

#include "src/base/base.h"
#include "src/launch/link.h"

ftct_status mpi_check(int result)
{
    if (result == MPI_SUCCESS)
        return FTCT_OK;
    char text[MPI_MAX_ERROR_STRING] = "";
    int length = 0;
    (void)MPI_Error_string(result, text, &length);
    return ftct_fail(FTCT_RUNTIME_ERROR, "MPI failed: %s; check the launcher and the network",
                     text);
}

ftct_status mpi_agree(MPI_Comm communicator, ftct_status status)
{
    if (communicator == MPI_COMM_NULL)
        return status;
    Failure failure = failure_keep(status);
    int rank = 0, size = 0;
    FTCT_TRY(mpi_check(MPI_Comm_rank(communicator, &rank)));
    FTCT_TRY(mpi_check(MPI_Comm_size(communicator, &size)));
    int first = status == FTCT_OK ? size : rank;
    FTCT_TRY(mpi_check(MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, communicator)));
    if (first == size)
        return status;
    FTCT_TRY(mpi_check(MPI_Bcast(&failure, sizeof failure, MPI_BYTE, first, communicator)));
    return failure_raise(&failure);
}

/* StarPU-MPI aborts on any error, and would take this rank's grids along. So the thread that meets
 * one stands still if a death explains it. */
static void outwait_error(MPI_Comm *communicator, int *error, ...) // NOLINT: MPI's prototype
{
    (void)communicator, (void)error;
    link_halt_if_draining();
}

ftct_status mpi_survive_errors(MPI_Comm communicator)
{
    if (!link_directory())
        return FTCT_OK;
    MPI_Errhandler handler = MPI_ERRHANDLER_NULL;
    FTCT_TRY(mpi_check(MPI_Comm_create_errhandler(outwait_error, &handler)));
    const int result = MPI_Comm_set_errhandler(communicator, handler);
    (void)MPI_Errhandler_free(&handler); /* the communicator keeps it */
    return mpi_check(result);
}

ftct_status mpi_duplicate(MPI_Comm communicator, MPI_Comm *copy)
{
    FTCT_TRY(mpi_check(MPI_Comm_dup(communicator, copy)));
    return mpi_survive_errors(*copy);
}

ftct_status host_ranks_open(MPI_Comm communicator, HostRanks *host)
{
    *host = (HostRanks){.communicator = MPI_COMM_NULL, .size = 1};
    if (communicator == MPI_COMM_NULL)
        return FTCT_OK;
    FTCT_TRY(mpi_check(MPI_Comm_split_type(communicator, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL,
                                           &host->communicator)));
    FTCT_TRY(mpi_check(MPI_Comm_rank(host->communicator, &host->rank)));
    return mpi_check(MPI_Comm_size(host->communicator, &host->size));
}

void host_ranks_close(HostRanks *host)
{
    if (host->communicator != MPI_COMM_NULL)
        (void)MPI_Comm_free(&host->communicator);
}
