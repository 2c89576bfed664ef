/* The ranks that share a grid of a solver that is itself parallel. Its callbacks call MPI directly,
 * on a worker, and so do the votes that keep those ranks in step. */
#ifndef FTCT_GROUP_COMM_H
#define FTCT_GROUP_COMM_H

#include <mpi.h>
#include <stdatomic.h>

#include "ftct/status.h"

typedef struct {
    MPI_Comm solver, votes; /* apart, so that no message of one can match the other's */
    int member, size;       /* the size is 0 where this rank is in no such group */
    int *world_ranks;
    int worst[2]; /* of the latest agreement: how grave, and whose */
    atomic_bool voting;
} GroupComm;

/* Collective over `ranks`: those that give the same `colour` form a group, and MPI_UNDEFINED joins
 * none. `group` starts zeroed. Call group_comm_close afterwards, even if this fails. */
ftct_status group_comm_open(MPI_Comm ranks, int colour, GroupComm *group);
void group_comm_close(GroupComm *group);

/* Collective: each of the bits that any member has set. */
ftct_status group_comm_vote(GroupComm *group, int *bits);

/* Collective, after a callback: makes `status` the worst of any member, with its message. False if
 * this member's has failed and the others have not come within `patience` seconds, for they may be
 * waiting for it inside the callback. The group is of no more use then. */
bool group_comm_agree(GroupComm *group, ftct_status *status, double patience);

/* Under a launch, once a rank has died. */
bool group_comm_has_dead_member(const GroupComm *group);

#endif
