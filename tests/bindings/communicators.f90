! Runs on a communicator of the module mpi, and on one of mpi_f08.
module either_mpi
    use checks
    use heat
    implicit none
    type(ftct_options) :: options
    type(ftct_solver) :: solver
    type(ftct_run) :: run
contains

    subroutine create_on_world()
        use mpi
        call ok(ftct_run_create_on(MPI_COMM_WORLD, options, solver, run))
    end subroutine

    real(real64) function error_on(ranks) result(error)
        integer, intent(in) :: ranks
        real(real64) :: counted
        call ok(ftct_run_finish(run))
        call ok(ftct_run_figure(run, 'ranks', counted))
        call holds(nint(counted) == ranks, 'the number of ranks')
        call ok(ftct_run_figure(run, 'error_l1', error))
        call ftct_run_free(run)
    end function
end module

program communicators
    use mpi_f08
    use either_mpi
    implicit none
    type(MPI_Comm) :: alone
    real(real64) :: error
    integer :: provided
    call MPI_Init_thread(MPI_THREAD_MULTIPLE, provided)
    call ok(ftct_options_create(options))
    call ok(ftct_solver_create(solver))
    call ok(ftct_agree(ftct_plugin(options, solver)))

    call MPI_Comm_split(MPI_COMM_WORLD, ftct_rank(), 0, alone)
    call ok(ftct_run_create_on(alone, options, solver, run))
    error = error_on(1)
    call create_on_world()
    call holds(near(error_on(2), error), 'the same error')

    call ftct_solver_free(solver)
    call ftct_options_free(options)
    call MPI_Finalize()
end program
