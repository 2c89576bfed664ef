#include "src/runtime/platform/group_comm.h"

#include <poll.h>

#include "src/base/base.h"
#include "src/launch/link.h"
#include "src/runtime/platform/mpi_calls.h"

static ftct_status list_members(GroupComm *group)
{
    int world_rank = 0;
    FTCT_TRY(mpi_check(MPI_Comm_rank(MPI_COMM_WORLD, &world_rank)));
    FTCT_TRY(mpi_agree(group->votes, ALLOCATE(group->world_ranks, (size_t)group->size)));
    return mpi_check(
        MPI_Allgather(&world_rank, 1, MPI_INT, group->world_ranks, 1, MPI_INT, group->votes));
}

ftct_status group_comm_open(MPI_Comm ranks, int colour, GroupComm *group)
{
    group->solver = group->votes = MPI_COMM_NULL;
    FTCT_TRY(mpi_check(MPI_Comm_split(ranks, colour, 0, &group->votes)));
    if (group->votes == MPI_COMM_NULL)
        return FTCT_OK;
    FTCT_TRY(mpi_check(MPI_Comm_size(group->votes, &group->size)));
    FTCT_TRY(mpi_check(MPI_Comm_rank(group->votes, &group->member)));
    FTCT_TRY(mpi_check(MPI_Comm_dup(group->votes, &group->solver)));

    /* Solvers count on MPI's default, and seldom look at what a call returns. */
    FTCT_TRY(mpi_check(MPI_Comm_set_errhandler(group->solver, MPI_ERRORS_ARE_FATAL)));
    FTCT_TRY(mpi_survive_errors(group->solver));
    FTCT_TRY(mpi_survive_errors(group->votes));
    return list_members(group);
}

void group_comm_close(GroupComm *group)
{
    if (group->size == 0)
        return;
    if (group->solver != MPI_COMM_NULL)
        (void)MPI_Comm_free(&group->solver);
    (void)MPI_Comm_free(&group->votes);
    free(group->world_ranks);
}

ftct_status group_comm_vote(GroupComm *group, int *bits)
{
    atomic_store(&group->voting, true);
    const int result = MPI_Allreduce(MPI_IN_PLACE, bits, 1, MPI_INT, MPI_BOR, group->votes);
    atomic_store(&group->voting, false);
    return mpi_check(result);
}

static int wait_at_most(MPI_Request *request, double patience, int *done)
{
    const double deadline = seconds_now() + patience;
    int result = MPI_Test(request, done, MPI_STATUS_IGNORE);
    while (result == MPI_SUCCESS && !*done && seconds_now() < deadline) {
        (void)poll(NULL, 0, 1);
        result = MPI_Test(request, done, MPI_STATUS_IGNORE);
    }
    return result;
}

bool group_comm_agree(GroupComm *group, ftct_status *status, double patience)
{
    enum { HARMLESS, RECOVERABLE, FATAL };
    /* In the group, since a request that is given up may still write to it. */
    int *worst = group->worst;
    worst[0] = *status == FTCT_OK ? HARMLESS : (*status == FTCT_GRID_FAILED ? RECOVERABLE : FATAL);
    worst[1] = group->member;

    MPI_Request request = MPI_REQUEST_NULL;
    int done = true;
    int result =
        MPI_Iallreduce(MPI_IN_PLACE, worst, 1, MPI_2INT, MPI_MAXLOC, group->votes, &request);
    if (result == MPI_SUCCESS)
        result = *status == FTCT_OK ? MPI_Wait(&request, MPI_STATUS_IGNORE)
                                    : wait_at_most(&request, patience, &done);
    if (result == MPI_SUCCESS && done && worst[0] != HARMLESS) {
        Failure failure = failure_keep(*status);
        result = MPI_Bcast(&failure, sizeof failure, MPI_BYTE, worst[1], group->votes);
        *status = failure_raise(&failure);
    }
    if (result != MPI_SUCCESS)
        *status = mpi_check(result);
    return done && result == MPI_SUCCESS;
}

bool group_comm_has_dead_member(const GroupComm *group)
{
    for (int member = 0; member < group->size; member++)
        if (link_rank_has_died(group->world_ranks[member]))
            return true;
    return false;
}
