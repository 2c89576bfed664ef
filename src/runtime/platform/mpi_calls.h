/* MPI itself, for the time before StarPU-MPI takes over. MPI_COMM_NULL stands for one process. */
#ifndef FTCT_MPI_CALLS_H
#define FTCT_MPI_CALLS_H

#include <mpi.h>

#include "ftct/status.h"

/* Turns the result of an MPI call into a status. */
ftct_status mpi_check(int result);

/* Collective: a communicator for StarPU-MPI. */
ftct_status mpi_duplicate(MPI_Comm communicator, MPI_Comm *copy);

/* Under `ftct launch`, keeps an error that a peer's death explains from ending this rank. Call it
 * again after starpu_mpi_init_comm, which replaces the communicator's error handler. */
ftct_status mpi_survive_errors(MPI_Comm communicator);

/* Collective: the failure of the lowest rank that has one, with its message, or FTCT_OK. */
ftct_status mpi_agree(MPI_Comm communicator, ftct_status status);

/* Collective: the ranks that share this host. */
typedef struct {
    MPI_Comm communicator;
    int rank, size;
} HostRanks;

ftct_status host_ranks_open(MPI_Comm communicator, HostRanks *host);
void host_ranks_close(HostRanks *host);

#endif
