! A solver's callbacks are ordinary Fortran procedures. C calls the relays here, which call them.
module ftct_callbacks
    use ftct_support
    use ftct_grid_api
    implicit none

    abstract interface
        integer function ftct_grid_fn(grid)
            import
            type(ftct_grid), intent(inout) :: grid
        end function

        integer function ftct_advance_fn(grid, time, dt, steps)
            import
            type(ftct_grid), intent(inout) :: grid
            real(c_double), intent(in) :: time, dt
            integer(c_int64_t), intent(in) :: steps
        end function

        subroutine ftct_release_fn(grid)
            import
            type(ftct_grid), intent(inout) :: grid
        end subroutine

        real(c_double) function ftct_measure_fn(grid)
            import
            type(ftct_grid), intent(in) :: grid
        end function

        ! `x` has one coordinate for each axis. Without user data, `user` is of no known type.
        real(c_double) function ftct_exact_fn(user, x, time, field)
            import
            class(*), intent(in) :: user
            real(c_double), intent(in) :: x(*), time
            integer, intent(in) :: field
        end function
    end interface

    ! This is the C solver's user data.
    type :: callback_table
        type(c_ptr) :: solver = c_null_ptr
        type(callback_table), pointer :: next => null()
        ! Each scalar of a solver has a table of its own, in a list that begins at `scalars`.
        type(callback_table), pointer :: scalars => null(), owner => null()
        class(*), pointer :: user => null()
        procedure(ftct_grid_fn), pointer, nopass :: fill => null(), setup => null(), &
            decompose => null()
        procedure(ftct_advance_fn), pointer, nopass :: advance => null()
        procedure(ftct_release_fn), pointer, nopass :: release => null()
        procedure(ftct_exact_fn), pointer, nopass :: exact => null()
        procedure(ftct_measure_fn), pointer, nopass :: stable_step => null(), &
            preferred_step => null(), cost => null(), most_ranks => null(), &
            next_step => null(), measure => null()
    end type

    ! A plugin receives C's bare solver, so its table is looked up in this list.
    type(callback_table), pointer, private :: tables => null()

contains

    function table_of(solver) result(table)
        type(c_ptr), intent(in) :: solver
        type(callback_table), pointer :: table
        table => tables
        do while (associated(table))
            if (c_associated(table%solver, solver)) return
            table => table%next
        end do
        allocate (table)
        table%solver = solver
        table%next => tables
        tables => table
        call c_solver_set_user(solver, c_loc(table), c_funloc(free_table))
        call c_solver_set_release(solver, c_funloc(relay_release))
    end function

    subroutine free_table(address) bind(C, name='')
        type(c_ptr), value :: address
        type(callback_table), pointer :: table, before, scalar
        call c_f_pointer(address, table)
        if (associated(tables, table)) then
            tables => table%next
        else
            before => tables
            do while (.not. associated(before%next, table))
                before => before%next
            end do
            before%next => table%next
        end if
        do while (associated(table%scalars))
            scalar => table%scalars
            table%scalars => scalar%next
            deallocate (scalar)
        end do
        if (associated(table%user)) deallocate (table%user)
        deallocate (table)
    end subroutine

    subroutine receive(address, handle, table, grid)
        type(c_ptr), intent(in) :: address, handle
        type(callback_table), pointer, intent(out) :: table
        type(ftct_grid), intent(out) :: grid
        call c_f_pointer(address, table)
        grid%handle = handle
        grid%user => table%user
        if (associated(table%owner)) grid%user => table%owner%user
        grid%state => ftct_grid_state(grid)
    end subroutine

    integer(c_int) function relay_setup(address, handle) result(status) bind(C, name='')
        include 'relay.inc'
        status = table%setup(grid)
        if (status /= FTCT_OK) call ftct_grid_free_state(grid)
    end function

    subroutine relay_release(address, handle) bind(C, name='')
        include 'relay.inc'
        if (associated(table%release)) call table%release(grid)
        call ftct_grid_free_state(grid)
    end subroutine

    integer(c_int) function relay_fill(address, handle) bind(C, name='')
        include 'relay.inc'
        relay_fill = table%fill(grid)
    end function

    integer(c_int) function relay_advance(address, handle, time, dt, steps) bind(C, name='')
        real(c_double), value :: time, dt
        integer(c_int64_t), value :: steps
        include 'relay.inc'
        relay_advance = table%advance(grid, time, dt, steps)
    end function

    real(c_double) function relay_stable_step(address, handle) bind(C, name='')
        include 'relay.inc'
        relay_stable_step = table%stable_step(grid)
    end function

    real(c_double) function relay_preferred_step(address, handle) bind(C, name='')
        include 'relay.inc'
        relay_preferred_step = table%preferred_step(grid)
    end function

    real(c_double) function relay_cost(address, handle) bind(C, name='')
        include 'relay.inc'
        relay_cost = table%cost(grid)
    end function

    integer(c_int) function relay_decompose(address, handle) bind(C, name='')
        include 'relay.inc'
        relay_decompose = table%decompose(grid)
    end function

    real(c_double) function relay_most_ranks(address, handle) bind(C, name='')
        include 'relay.inc'
        relay_most_ranks = table%most_ranks(grid)
    end function

    real(c_double) function relay_next_step(address, handle) bind(C, name='')
        include 'relay.inc'
        relay_next_step = table%next_step(grid)
    end function

    real(c_double) function relay_measure(address, handle) bind(C, name='')
        include 'relay.inc'
        relay_measure = table%measure(grid)
    end function

    real(c_double) function relay_exact(address, x, time, field) bind(C, name='')
        type(c_ptr), value :: address
        real(c_double), intent(in) :: x(*)
        real(c_double), value :: time
        integer(c_int), value :: field
        type(callback_table), pointer :: table
        call c_f_pointer(address, table)
        if (associated(table%user)) then
            relay_exact = table%exact(table%user, x(1), time, field + 1)
        else
            relay_exact = table%exact(table, x(1), time, field + 1)
        end if
    end function
end module
