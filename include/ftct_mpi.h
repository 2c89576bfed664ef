/* For programs that choose the ranks of a run. The rest of the API does not need mpi.h. */
#ifndef FTCT_MPI_H
#define FTCT_MPI_H

#include <mpi.h>

#include "ftct.h"

FTCT_BEGIN_DECLARATIONS

/* As ftct_run_create with `options`, `solver` and `run`, but on the ranks of `communicator`, which
 * stays the caller's. Fails with FTCT_BAD_INPUT if MPI was not started at MPI_THREAD_SERIALIZED or
 * above. */
FTCT_API ftct_status ftct_run_create_on(MPI_Comm communicator, const ftct_options *options,
                                        const ftct_solver *solver, ftct_run **run);

/* As ftct_run_create_on with `options`, `solver` and `run`, for a `communicator` as Fortran holds
 * it, and as mpi4py's py2f gives it. Also fails with FTCT_BAD_INPUT if MPI is not running. */
FTCT_API ftct_status ftct_run_create_on_fortran(MPI_Fint communicator, const ftct_options *options,
                                                const ftct_solver *solver, ftct_run **run);

/* The ranks that share `grid` under a parallel solver, for any MPI call inside the callback. The
 * library owns it, and it lasts as long as the run. MPI_COMM_NULL for any other solver, and in a
 * callback that sees only a shape, `decompose` apart. */
FTCT_API MPI_Comm ftct_grid_communicator(const ftct_grid *grid);

/* The communicator of `grid` as Fortran's handle, or -1 where there is none. */
FTCT_API MPI_Fint ftct_grid_fortran_communicator(const ftct_grid *grid);

FTCT_END_DECLARATIONS

#endif
