! Solvers: the second half of ftct/solver.h.
module ftct_solver_api
    use ftct_support
    use ftct_callbacks
    use ftct_options_api
    implicit none
    private
    public :: ftct_grid_fn, ftct_advance_fn, ftct_release_fn, ftct_measure_fn, ftct_exact_fn
    public :: ftct_solver_create, ftct_solver_load, ftct_solver_free, ftct_solver_set_name, &
              ftct_solver_set_user, ftct_solver_set_halo, ftct_solver_exact, &
              ftct_solver_set_fill, ftct_solver_set_advance, ftct_solver_set_setup, &
              ftct_solver_set_release, ftct_solver_set_stable_step, &
              ftct_solver_set_preferred_step, ftct_solver_set_cost, ftct_solver_set_exact
    public :: ftct_solver_set_axes
    public :: ftct_solver_add_scalar
    public :: ftct_solver_set_parallel, ftct_solver_set_thread_safe, ftct_solver_set_decompose, &
              ftct_solver_set_most_ranks, ftct_solver_set_next_step

    ! Passed by value, this is C's pointer: so does ftct_plugin receive it.
    type, public, bind(C) :: ftct_solver
        type(c_ptr) :: handle = c_null_ptr
    end type

contains

    integer function ftct_solver_create(solver) result(status)
        type(ftct_solver), intent(out) :: solver
        status = c_solver_create(solver%handle)
    end function

    ! The solver is complete: give it no callbacks and no user data.
    integer function ftct_solver_load(options, solver) result(status)
        type(ftct_options), intent(in) :: options
        type(ftct_solver), intent(out) :: solver
        status = c_solver_load(options%handle, solver%handle)
    end function

    subroutine ftct_solver_free(solver)
        type(ftct_solver), intent(inout) :: solver
        call c_solver_free(solver%handle)
        solver%handle = c_null_ptr
    end subroutine

    subroutine ftct_solver_set_name(solver, name)
        type(ftct_solver), intent(in) :: solver
        character(*), intent(in) :: name
        call c_solver_set_name(solver%handle, to_c(name))
    end subroutine

    ! The solver keeps a copy of `user`, and finalises it when the solver is freed.
    subroutine ftct_solver_set_user(solver, user)
        type(ftct_solver), intent(in) :: solver
        class(*), intent(in) :: user
        type(callback_table), pointer :: table
        table => table_of(solver%handle)
        if (associated(table%user)) deallocate (table%user)
        allocate (table%user, source=user)
    end subroutine

    subroutine ftct_solver_set_halo(solver, width)
        type(ftct_solver), intent(in) :: solver
        integer, intent(in) :: width
        call c_solver_set_halo(solver%handle, width)
    end subroutine

    logical function ftct_solver_exact(solver, x, time, field, value) result(known)
        type(ftct_solver), intent(in) :: solver
        real(c_double), intent(in) :: x(*), time
        integer, intent(in) :: field
        real(c_double), intent(out) :: value
        real(c_double) :: found(1)
        found = 0
        known = c_solver_exact(solver%handle, x, time, c_index(field), found)
        value = found(1)
    end function

    subroutine ftct_solver_set_fill(solver, fill)
        type(ftct_solver), intent(in) :: solver
        procedure(ftct_grid_fn) :: fill
        type(callback_table), pointer :: table
        table => table_of(solver%handle)
        table%fill => fill
        call c_solver_set_fill(solver%handle, c_funloc(relay_fill))
    end subroutine

    subroutine ftct_solver_set_advance(solver, advance)
        type(ftct_solver), intent(in) :: solver
        procedure(ftct_advance_fn) :: advance
        type(callback_table), pointer :: table
        table => table_of(solver%handle)
        table%advance => advance
        call c_solver_set_advance(solver%handle, c_funloc(relay_advance))
    end subroutine

    subroutine ftct_solver_set_setup(solver, setup)
        type(ftct_solver), intent(in) :: solver
        procedure(ftct_grid_fn) :: setup
        type(callback_table), pointer :: table
        table => table_of(solver%handle)
        table%setup => setup
        call c_solver_set_setup(solver%handle, c_funloc(relay_setup))
    end subroutine

    subroutine ftct_solver_set_release(solver, release)
        type(ftct_solver), intent(in) :: solver
        procedure(ftct_release_fn) :: release
        type(callback_table), pointer :: table
        table => table_of(solver%handle)
        table%release => release
    end subroutine

    subroutine ftct_solver_set_stable_step(solver, stable_step)
        type(ftct_solver), intent(in) :: solver
        procedure(ftct_measure_fn) :: stable_step
        type(callback_table), pointer :: table
        table => table_of(solver%handle)
        table%stable_step => stable_step
        call c_solver_set_stable_step(solver%handle, c_funloc(relay_stable_step))
    end subroutine

    subroutine ftct_solver_set_preferred_step(solver, preferred_step)
        type(ftct_solver), intent(in) :: solver
        procedure(ftct_measure_fn) :: preferred_step
        type(callback_table), pointer :: table
        table => table_of(solver%handle)
        table%preferred_step => preferred_step
        call c_solver_set_preferred_step(solver%handle, c_funloc(relay_preferred_step))
    end subroutine

    subroutine ftct_solver_set_cost(solver, cost)
        type(ftct_solver), intent(in) :: solver
        procedure(ftct_measure_fn) :: cost
        type(callback_table), pointer :: table
        table => table_of(solver%handle)
        table%cost => cost
        call c_solver_set_cost(solver%handle, c_funloc(relay_cost))
    end subroutine

    subroutine ftct_solver_set_exact(solver, exact)
        type(ftct_solver), intent(in) :: solver
        procedure(ftct_exact_fn) :: exact
        type(callback_table), pointer :: table
        table => table_of(solver%handle)
        table%exact => exact
        call c_solver_set_exact(solver%handle, c_funloc(relay_exact))
    end subroutine

    ! Several kinds are joined by ior, or added.
    subroutine ftct_solver_set_axes(solver, kinds)
        type(ftct_solver), intent(in) :: solver
        integer, intent(in) :: kinds
        call c_solver_set_axes(solver%handle, kinds)
    end subroutine

    ! `measure` finds the solver's user data as grid%user.
    integer function ftct_solver_add_scalar(solver, name, measure) result(status)
        type(ftct_solver), intent(in) :: solver
        character(*), intent(in) :: name
        procedure(ftct_measure_fn) :: measure
        type(callback_table), pointer :: scalar
        allocate (scalar)
        scalar%measure => measure
        scalar%owner => table_of(solver%handle)
        scalar%next => scalar%owner%scalars
        scalar%owner%scalars => scalar
        status = c_solver_add_scalar(solver%handle, to_c(name), c_funloc(relay_measure), &
                                     c_loc(scalar))
    end function

    subroutine ftct_solver_set_parallel(solver, parallel)
        type(ftct_solver), intent(in) :: solver
        logical, intent(in) :: parallel
        call c_solver_set_parallel(solver%handle, logical(parallel, c_bool))
    end subroutine

    subroutine ftct_solver_set_thread_safe(solver, thread_safe)
        type(ftct_solver), intent(in) :: solver
        logical, intent(in) :: thread_safe
        call c_solver_set_thread_safe(solver%handle, logical(thread_safe, c_bool))
    end subroutine

    subroutine ftct_solver_set_decompose(solver, decompose)
        type(ftct_solver), intent(in) :: solver
        procedure(ftct_grid_fn) :: decompose
        type(callback_table), pointer :: table
        table => table_of(solver%handle)
        table%decompose => decompose
        call c_solver_set_decompose(solver%handle, c_funloc(relay_decompose))
    end subroutine

    subroutine ftct_solver_set_most_ranks(solver, most_ranks)
        type(ftct_solver), intent(in) :: solver
        procedure(ftct_measure_fn) :: most_ranks
        type(callback_table), pointer :: table
        table => table_of(solver%handle)
        table%most_ranks => most_ranks
        call c_solver_set_most_ranks(solver%handle, c_funloc(relay_most_ranks))
    end subroutine

    subroutine ftct_solver_set_next_step(solver, next_step)
        type(ftct_solver), intent(in) :: solver
        procedure(ftct_measure_fn) :: next_step
        type(callback_table), pointer :: table
        table => table_of(solver%handle)
        table%next_step => next_step
        call c_solver_set_next_step(solver%handle, c_funloc(relay_next_step))
    end subroutine
end module
