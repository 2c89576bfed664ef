/* A program that has started StarPU keeps it, through two runs. With the argument "mpi" it starts
 * StarPU-MPI as well. */
#include <starpu_mpi.h>

#include "api.h"

static void count(void *buffers[], void *counter)
{
    (void)buffers;
    ++*(int *)counter;
}

static void check_own_task(void)
{
    static struct starpu_codelet codelet = {.cpu_funcs = {count}};
    int counter = 0;
    struct starpu_task *task = starpu_task_create();
    task->cl = &codelet;
    task->cl_arg = &counter;
    task->synchronous = 1;
    CHECK(starpu_task_submit(task) == 0 && counter == 1);
}

static void check_own_transfer(void)
{
    int value = starpu_mpi_world_rank() == 0 ? 42 : 0;
    starpu_data_handle_t handle;
    starpu_variable_data_register(&handle, STARPU_MAIN_RAM, (uintptr_t)&value, sizeof value);
    MPI_Status status;
    if (starpu_mpi_world_rank() == 0)
        CHECK(starpu_mpi_send(handle, 1, 0, MPI_COMM_WORLD) == 0);
    else
        CHECK(starpu_mpi_recv(handle, 0, 0, MPI_COMM_WORLD, &status) == 0);
    starpu_data_unregister(handle);
    CHECK(value == 42);
}

int main(int argc, char **argv)
{
    const bool with_mpi = argc > 1 && strcmp(argv[1], "mpi") == 0;
    ftct_options *options = diffusion_options();
    if (with_mpi) {
        int provided;
        MPI_Init_thread(&argc, &argv, MPI_THREAD_MULTIPLE, &provided);
        CHECK(starpu_mpi_init_conf(&argc, &argv, 0, MPI_COMM_WORLD, NULL) == 0);
        OK(ftct_options_set(options, "starpu-mpi", "started"));
    } else {
        CHECK(starpu_init(NULL) == 0);
    }

    static Diffusion diffusion;
    ftct_solver *solver = diffusion_solver(&diffusion);
    for (int turn = 0; turn < 2; turn++) {
        ftct_run *run;
        OK(ftct_run_create(options, solver, &run));
        const double error = finish_diffusion(run);
        if (turn == 1 && ftct_rank() == 0)
            printf("%.8e\n", error);
        check_own_task();
        if (with_mpi)
            check_own_transfer();
    }
    ftct_solver_free(solver);
    ftct_options_free(options);

    if (with_mpi) {
        starpu_mpi_shutdown();
        MPI_Finalize();
    } else {
        starpu_shutdown();
    }
    ftct_finish();
    return 0;
}
