#include "src/runtime/platform/mpi_world.h"

#include <string.h>

#include "ftct/run.h"
#include "src/base/base.h"
#include "src/launch/link.h"

static bool started_here;

/* MPI costs a lone process up to a second, and may want a daemon, so ask the environment first. */
static bool launched_with_others(void)
{
    static const char *const sizes[] = {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "MV2_COMM_WORLD_SIZE",
                                        "SLURM_STEP_NUM_TASKS"};
    static const char *const ranks[] = {"PMIX_RANK", "PMI_RANK", "PMI_ID", "PALS_RANKID",
                                        "ALPS_APP_PE"};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        const char *size = getenv(sizes[i]);
        if (size)
            return strcmp(size, "1") != 0;
    }
    for (size_t i = 0; i < COUNT_OF(ranks); i++)
        if (getenv(ranks[i]))
            return true;
    return false;
}

static bool mpi_is(int (*query)(int *flag))
{
    int flag = 0;
    return query(&flag) == MPI_SUCCESS && flag;
}

ftct_status job_check(int result)
{
    if (result == MPI_SUCCESS)
        return FTCT_OK;
    char text[MPI_MAX_ERROR_STRING] = "";
    int length = 0;
    (void)MPI_Error_string(result, text, &length);
    return ftct_fail(FTCT_RUNTIME_ERROR, "MPI failed: %s; check the launcher and the network",
                     text);
}

ftct_status ftct_start(void)
{
    FTCT_TRY(link_open());
    if (!launched_with_others())
        return FTCT_OK;
    if (mpi_is(MPI_Finalized))
        return ftct_fail(FTCT_BAD_INPUT, "MPI has ended; call ftct_finish and MPI_Finalize last");
    if (mpi_is(MPI_Initialized))
        return FTCT_OK;
    int provided = 0;
    FTCT_TRY(job_check(MPI_Init_thread(NULL, NULL, MPI_THREAD_MULTIPLE, &provided)));
    started_here = true;
    return job_check(MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_RETURN));
}

void ftct_finish(void)
{
    if (started_here && !mpi_is(MPI_Finalized))
        (void)MPI_Finalize(); /* nothing is left that a failure could spoil */
    started_here = false;
}

MPI_Comm job_world(void)
{
    return mpi_is(MPI_Initialized) && !mpi_is(MPI_Finalized) ? MPI_COMM_WORLD : MPI_COMM_NULL;
}

int ftct_rank(void)
{
    int rank = 0;
    return job_world() != MPI_COMM_NULL && MPI_Comm_rank(job_world(), &rank) == MPI_SUCCESS ? rank
                                                                                            : 0;
}

int ftct_ranks(void)
{
    int size = 1;
    return job_world() != MPI_COMM_NULL && MPI_Comm_size(job_world(), &size) == MPI_SUCCESS ? size
                                                                                            : 1;
}

ftct_status job_agree(MPI_Comm communicator, ftct_status status)
{
    if (communicator == MPI_COMM_NULL)
        return status;
    Failure failure = failure_keep(status);
    int rank = 0, size = 0;
    FTCT_TRY(job_check(MPI_Comm_rank(communicator, &rank)));
    FTCT_TRY(job_check(MPI_Comm_size(communicator, &size)));
    int first = status == FTCT_OK ? size : rank;
    FTCT_TRY(job_check(MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, communicator)));
    if (first == size)
        return status;
    FTCT_TRY(job_check(MPI_Bcast(&failure, sizeof failure, MPI_BYTE, first, communicator)));
    return failure_raise(&failure);
}

ftct_status ftct_agree(ftct_status status)
{
    return job_agree(job_world(), status);
}

/* StarPU-MPI aborts on any error, and would take this rank's grids along. So the thread that meets
 * one stands still if a death explains it. */
static void outwait_error(MPI_Comm *communicator, int *error, ...) // NOLINT: MPI's prototype
{
    (void)communicator, (void)error;
    link_halt_if_draining();
}

ftct_status job_duplicate(MPI_Comm communicator, MPI_Comm *copy)
{
    FTCT_TRY(job_check(MPI_Comm_dup(communicator, copy)));
    if (!link_directory())
        return FTCT_OK;
    MPI_Errhandler handler = MPI_ERRHANDLER_NULL;
    FTCT_TRY(job_check(MPI_Comm_create_errhandler(outwait_error, &handler)));
    const int result = MPI_Comm_set_errhandler(*copy, handler);
    (void)MPI_Errhandler_free(&handler); /* the communicator keeps it */
    return job_check(result);
}

ftct_status host_open(MPI_Comm communicator, Host *host)
{
    *host = (Host){.communicator = MPI_COMM_NULL, .size = 1};
    if (communicator == MPI_COMM_NULL)
        return FTCT_OK;
    FTCT_TRY(job_check(MPI_Comm_split_type(communicator, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL,
                                           &host->communicator)));
    FTCT_TRY(job_check(MPI_Comm_rank(host->communicator, &host->rank)));
    return job_check(MPI_Comm_size(host->communicator, &host->size));
}

void host_close(Host *host)
{
    if (host->communicator != MPI_COMM_NULL)
        (void)MPI_Comm_free(&host->communicator);
}
