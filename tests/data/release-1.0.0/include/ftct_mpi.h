/* For programs that choose the ranks of a run. The rest of the API does not need mpi.h. */
#ifndef FTCT_MPI_H
#define FTCT_MPI_H

#include <mpi.h>

#include "ftct.h"

FTCT_BEGIN_DECLARATIONS

/* As ftct_run_create, on the ranks of `communicator`. MPI must have been started at
 * MPI_THREAD_SERIALIZED or above. */
FTCT_API ftct_status ftct_run_create_on(MPI_Comm communicator, const ftct_options *options,
                                        const ftct_solver *solver, ftct_run **run);

FTCT_END_DECLARATIONS

#endif
