/* A program that has started MPI splits its ranks, and each part has a run of its own. */
#include <ftct_mpi.h>

#include "api.h"

static double error_on(MPI_Comm communicator, const char *combinations)
{
    static Diffusion diffusion;
    ftct_solver *solver = diffusion_solver(&diffusion);
    ftct_options *options = diffusion_options();
    OK(ftct_options_set(options, "combinations", combinations));
    ftct_run *run;
    OK(ftct_run_create_on(communicator, options, solver, &run));
    int ranks;
    MPI_Comm_size(communicator, &ranks);
    CHECK(figure(run, "ranks") == ranks);
    const double error = finish_diffusion(run);
    ftct_options_free(options);
    ftct_solver_free(solver);
    return error;
}

int main(int argc, char **argv)
{
    int provided, rank, finalized;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_SERIALIZED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);

    /* The parts leave out rank 0 or hold it alone, in reverse order, and run different problems. */
    MPI_Comm part;
    MPI_Comm_split(MPI_COMM_WORLD, rank == 0, -rank, &part);
    const double apart = error_on(part, rank == 0 ? "2" : "5");

    const double together[] = {error_on(MPI_COMM_WORLD, "5"), error_on(MPI_COMM_WORLD, "2")};
    CHECK(fabs(apart / together[rank == 0] - 1) < 1e-9);

    /* The last run is on a part, while rank 0 does nothing. */
    if (rank > 0)
        CHECK(fabs(error_on(part, "2") / together[1] - 1) < 1e-9);
    MPI_Comm_free(&part);

    ftct_finish();
    MPI_Finalized(&finalized);
    CHECK(!finalized && MPI_Barrier(MPI_COMM_WORLD) == MPI_SUCCESS);
    MPI_Finalize();
    return 0;
}
