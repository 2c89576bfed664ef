! A parallel solver with ghost cells and interleaved fields. Field f is f * (x1 + 2 x2) + time.
module own_array
    use mpi_f08
    use ftct
    implicit none

    type :: padded
        real(real64), pointer :: u(:, :, :) => null()
    end type

contains

    integer function setup(grid) result(status)
        type(ftct_grid), intent(inout) :: grid
        type(padded) :: state
        integer :: n(2), ranks
        call MPI_Comm_size(ftct_grid_communicator(grid), ranks)
        if (ranks /= ftct_grid_ranks(grid)) error stop 'the communicator is wrong'
        n = ftct_grid_shape(grid)
        allocate (state%u(3, 0:n(1) + 1, -1:n(2) + 2), source=1e9_real64)
        status = ftct_grid_set_state(grid, state)
        if (status == FTCT_OK) &
            status = ftct_grid_set_array(grid, state%u(:, 1:n(1), 1:n(2)), field_index=1)
    end function

    integer function fill(grid) result(status)
        type(ftct_grid), intent(inout) :: grid
        real(real64) :: x(2)
        integer :: i, j
        select type (state => grid%state)
        type is (padded)
            do j = 1, ftct_grid_size(grid, 2)
                do i = 1, ftct_grid_size(grid, 1)
                    x = (ftct_grid_first(grid, [1, 2]) + [i, j] - 2)*ftct_grid_spacing(grid, [1, 2])
                    state%u(:, i, j) = [1, 2, 3]*(x(1) + 2*x(2))
                end do
            end do
        end select
        status = FTCT_OK
    end function

    integer function advance(grid, time, dt, steps) result(status)
        type(ftct_grid), intent(inout) :: grid
        real(real64), intent(in) :: time, dt
        integer(int64), intent(in) :: steps
        select type (state => grid%state)
        type is (padded)
            state%u = state%u + real(steps, real64)*dt
        end select
        status = merge(FTCT_OK, FTCT_SOLVER_ERROR, time >= 0 .and. dt < 0.011_real64)
    end function

    real(real64) function next_step(grid)
        type(ftct_grid), intent(in) :: grid
        next_step = merge(0.01_real64, 1.0_real64, ftct_grid_rank(grid) == 1)
    end function

    real(real64) function exact(user, x, time, field)
        class(*), intent(in) :: user
        real(real64), intent(in) :: x(*), time
        integer, intent(in) :: field
        exact = field*(x(1) + 2*x(2)) + time
        select type (user)
        type is (integer)
            error stop 'no user data was set'
        end select
    end function

    integer(c_int) function ftct_plugin(options, solver) result(status) bind(C)
        type(ftct_options), value :: options
        type(ftct_solver), value :: solver
        call ftct_solver_set_parallel(solver, .true.)
        call ftct_solver_set_axes(solver, FTCT_AXIS_CLOSED)
        call ftct_solver_set_setup(solver, setup)
        call ftct_solver_set_fill(solver, fill)
        call ftct_solver_set_advance(solver, advance)
        call ftct_solver_set_next_step(solver, next_step)
        call ftct_solver_set_exact(solver, exact)
        status = ftct_options_set_default(options, 'boundary', 'closed')
    end function
end module
