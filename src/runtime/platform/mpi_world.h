/* MPI itself, for the time before StarPU-MPI takes over. MPI_COMM_NULL stands for one process. */
#ifndef FTCT_JOB_H
#define FTCT_JOB_H

#include <mpi.h>

#include "ftct/status.h"

MPI_Comm job_world(void);

/* Turns the result of an MPI call into a status. */
ftct_status job_check(int result);

/* Collective: a communicator for StarPU-MPI. */
ftct_status job_duplicate(MPI_Comm communicator, MPI_Comm *copy);

/* Collective: the failure of the lowest rank that has one, with its message, or FTCT_OK. */
ftct_status job_agree(MPI_Comm communicator, ftct_status status);

/* Collective: the ranks that share this host. */
typedef struct {
    MPI_Comm communicator;
    int rank, size;
} Host;

ftct_status host_open(MPI_Comm communicator, Host *host);
void host_close(Host *host);

#endif
