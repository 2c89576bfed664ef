/* Entries for other languages, which cannot make a variadic call, hold a communicator of C, or
 * afford a call for each point. */
#include "ftct_mpi.h"
#include "src/grid/view.h"

ftct_status ftct_fail_text(ftct_status status, const char *text)
{
    return ftct_fail(status, "%s", text);
}

double ftct_grid_axis_weight(const ftct_grid *grid, int axis, int64_t index)
{
    return view_axis_weight(grid, axis, index);
}

ftct_status ftct_run_create_on_fortran(MPI_Fint communicator, const ftct_options *options,
                                       const ftct_solver *solver, ftct_run **run)
{
    *run = NULL;
    int started = 0, ended = 0;
    if (MPI_Initialized(&started) != MPI_SUCCESS || MPI_Finalized(&ended) != MPI_SUCCESS ||
        !started || ended)
        return ftct_fail(FTCT_BAD_INPUT,
                         "a run was given a communicator, but MPI is not running; call "
                         "MPI_Init_thread first, or give no communicator");
    return ftct_run_create_on(MPI_Comm_f2c(communicator), options, solver, run);
}
