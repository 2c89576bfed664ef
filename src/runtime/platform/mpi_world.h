/* Starting and ending MPI, and whether it matches the launcher. */
#ifndef FTCT_MPI_WORLD_H
#define FTCT_MPI_WORLD_H

#include <mpi.h>

#include "ftct/status.h"

/* MPI_COMM_NULL in a process that runs alone. */
MPI_Comm world_communicator(void);

/* Starts MPI in a process that runs alone, unless it is running. ftct_finish ends it. */
ftct_status world_start_alone(void);

/* For a rank that has failed while the others wait where it cannot tell them. From now on it counts
 * as alone, and ftct_finish leaves MPI running, so that its exit makes the launcher end them all.
 */
void world_abandon(void);

/* FTCT_BAD_INPUT if MPI runs, but has not joined the processes that the launcher started. */
ftct_status mpi_check_launcher(void);

#endif
