! The Schrodinger solver on its own: one full grid on all ranks, and its greatest error at the end.
program schrodinger_main
    use, intrinsic :: iso_fortran_env, only: int64, real64
    use mpi
    use schrodinger
    implicit none
    integer, parameter :: n(3) = 32
    integer(int64), parameter :: steps = 50
    real(real64), parameter :: half_width = 6, end_time = 1, h(3) = 2*half_width/n
    type(wave), allocatable :: w
    real(real64) :: error
    integer :: first(3), count(3), rank, status, a, b, c

    call MPI_Init(status)
    call MPI_Comm_rank(MPI_COMM_WORLD, rank, status)
    call split(n, MPI_COMM_WORLD, first, count)
    allocate (w)
    call create(w, n, h, (first - 1)*h - half_width, MPI_COMM_WORLD)
    call excite(w)
    call evolve(w, end_time/steps, steps)

    error = 0
    do c = 1, count(3)
        do b = 1, count(2)
            do a = 1, count(1)
                error = max(error, abs(w%psi(a, b, c) - &
                                       coherent_state([w%x1(a), w%x2(b), w%x3(c)], end_time)))
            end do
        end do
    end do
    call MPI_Allreduce(MPI_IN_PLACE, error, 1, MPI_DOUBLE_PRECISION, MPI_MAX, MPI_COMM_WORLD, &
                       status)
    if (rank == 0) print '(a, es9.3)', 'error ', error
    deallocate (w)
    call MPI_Finalize(status)
end program
