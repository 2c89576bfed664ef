! Makes the solver of schrodinger.f90 a plugin of ftct.
module schrodinger_glue
    use ftct
    use schrodinger
    implicit none
    integer, parameter :: axes(3) = [1, 2, 3]
contains
    integer function decompose(grid) result(status)
        type(ftct_grid), intent(inout) :: grid
        integer :: first(3), count(3)
        call split(ftct_grid_shape(grid), ftct_grid_fortran_communicator(grid), first, count)
        status = ftct_grid_set_box(grid, first, count)
    end function

    integer function setup(grid) result(status)
        type(ftct_grid), intent(inout) :: grid
        status = ftct_grid_set_state(grid, wave())
        select type (w => grid%state)
        type is (wave)
            call create(w, ftct_grid_whole_size(grid, axes), ftct_grid_spacing(grid, axes), &
                        ftct_grid_coordinate(grid, axes, 1), ftct_grid_fortran_communicator(grid))
            status = ftct_grid_set_array(grid, w%psi)
        end select
    end function

    integer function fill(grid) result(status)
        type(ftct_grid), intent(inout) :: grid
        select type (w => grid%state)
        type is (wave)
            call excite(w)
        end select
        status = FTCT_OK
    end function

    integer function advance(grid, time, dt, steps) result(status)
        type(ftct_grid), intent(inout) :: grid
        real(real64), intent(in) :: time, dt
        integer(int64), intent(in) :: steps
        select type (w => grid%state)
        type is (wave)
            call evolve(w, dt, steps)
        end select
        status = FTCT_OK
    end function

    integer(c_int) function ftct_plugin(options, solver) result(status) bind(C)
        type(ftct_options), value :: options
        type(ftct_solver), value :: solver
        call ftct_solver_set_parallel(solver, .true.)
        call ftct_solver_set_thread_safe(solver, .false.) ! FFTW's planner is not
        call ftct_solver_set_axes(solver, FTCT_AXIS_PERIODIC)
        call ftct_solver_set_decompose(solver, decompose)
        call ftct_solver_set_setup(solver, setup)
        call ftct_solver_set_fill(solver, fill)
        call ftct_solver_set_advance(solver, advance)
        status = ftct_options_set(options, 'dim', '3')
        if (status == FTCT_OK) status = ftct_options_set(options, 'fields', '2')
        if (status == FTCT_OK) status = ftct_options_set_default(options, 'domain', '-6:6')
    end function
end module
