! Running a solver on a scheme: ftct/run.h and ftct_mpi.h.
module ftct_run_api
    use ftct_support
    use ftct_callbacks
    use ftct_options_api
    use ftct_scheme_api
    use ftct_solver_api, only: ftct_solver
    implicit none
    private
    public :: ftct_start, ftct_finish, ftct_rank, ftct_ranks, ftct_agree, ftct_kernel
    public :: ftct_progress_fn, ftct_run_create, ftct_run_create_on, ftct_run_free, &
              ftct_run_round, ftct_run_finish, ftct_run_rounds_left, ftct_run_time, &
              ftct_run_scheme, ftct_run_fields, ftct_run_axis, ftct_run_coefficient, &
              ftct_run_evaluate, ftct_run_combine_scalar, ftct_run_write, ftct_run_report, &
              ftct_run_figure, ftct_run_set_progress, ftct_run_stop
    public :: ftct_notice_fn, ftct_run_set_notice
    public :: ftct_run_boundary
    public :: ftct_run_round_measuring

    type, public :: ftct_run
        type(c_ptr) :: handle = c_null_ptr
        type(run_callbacks), pointer, private :: callbacks => null()
    end type

    abstract interface
        subroutine ftct_progress_fn(run, done)
            import
            type(ftct_run), intent(in) :: run
            real(c_double), intent(in) :: done
        end subroutine

        subroutine ftct_notice_fn(sentence)
            character(*), intent(in) :: sentence
        end subroutine
    end interface

    type :: run_callbacks
        procedure(ftct_progress_fn), pointer, nopass :: progress => null()
        procedure(ftct_notice_fn), pointer, nopass :: notice => null()
    end type

    ! The communicator is that of the module mpi, or of mpi_f08.
    interface ftct_run_create_on
        module procedure create_on_integer, create_on_type
    end interface

    ! points(dim, n) give values(fields, n), or values(n) where there is one field.
    interface ftct_run_evaluate
        module procedure evaluate_fields, evaluate_field
    end interface

contains

    integer function ftct_start() result(status)
        status = c_start()
    end function

    subroutine ftct_finish()
        call c_finish()
    end subroutine

    ! From 0, as MPI has it.
    integer function ftct_rank() result(rank)
        rank = c_rank()
    end function

    integer function ftct_ranks() result(ranks)
        ranks = c_ranks()
    end function

    integer function ftct_agree(status) result(agreed)
        integer, intent(in) :: status
        agreed = c_agree(status)
    end function

    integer function ftct_kernel(name) result(status)
        character(:), allocatable, intent(out) :: name
        type(c_ptr) :: found
        found = c_null_ptr
        status = c_kernel(found)
        name = from_c(found)
    end function

    integer function ftct_run_create(options, solver, run) result(status)
        type(ftct_options), intent(in) :: options
        type(ftct_solver), intent(in) :: solver
        type(ftct_run), intent(out) :: run
        status = c_run_create(options%handle, solver%handle, run%handle)
        if (status == FTCT_OK) allocate (run%callbacks)
    end function

    integer function create_on_integer(communicator, options, solver, run) result(status)
        integer, intent(in) :: communicator
        type(ftct_options), intent(in) :: options
        type(ftct_solver), intent(in) :: solver
        type(ftct_run), intent(out) :: run
        status = c_run_create_on_fortran(communicator, options%handle, solver%handle, run%handle)
        if (status == FTCT_OK) allocate (run%callbacks)
    end function

    integer function create_on_type(communicator, options, solver, run) result(status)
        type(MPI_Comm), intent(in) :: communicator
        type(ftct_options), intent(in) :: options
        type(ftct_solver), intent(in) :: solver
        type(ftct_run), intent(out) :: run
        status = create_on_integer(communicator%MPI_VAL, options, solver, run)
    end function

    subroutine ftct_run_free(run)
        type(ftct_run), intent(inout) :: run
        call c_run_free(run%handle)
        run%handle = c_null_ptr
        if (associated(run%callbacks)) deallocate (run%callbacks)
    end subroutine

    integer function ftct_run_round(run) result(status)
        type(ftct_run), intent(in) :: run
        status = c_run_round(run%handle)
    end function

    integer function ftct_run_finish(run) result(status)
        type(ftct_run), intent(in) :: run
        status = c_run_finish(run%handle)
    end function

    integer(c_int64_t) function ftct_run_rounds_left(run) result(rounds)
        type(ftct_run), intent(in) :: run
        rounds = c_run_rounds_left(run%handle)
    end function

    real(c_double) function ftct_run_time(run) result(time)
        type(ftct_run), intent(in) :: run
        time = c_run_time(run%handle)
    end function

    ! The run owns it.
    type(ftct_scheme) function ftct_run_scheme(run) result(scheme)
        type(ftct_run), intent(in) :: run
        scheme%handle = c_run_scheme(run%handle)
    end function

    pure integer function ftct_run_fields(run) result(fields)
        type(ftct_run), intent(in) :: run
        fields = c_run_fields(run%handle)
    end function

    subroutine ftct_run_axis(run, axis, lower, upper, periodic)
        type(ftct_run), intent(in) :: run
        integer, intent(in) :: axis
        real(c_double), intent(out), optional :: lower, upper
        logical, intent(out), optional :: periodic
        real(c_double) :: ends(2)
        logical(c_bool) :: wraps(1)
        call c_run_axis(run%handle, c_index(axis), ends(1), ends(2), wraps)
        call give_axis(ends, wraps, lower, upper, periodic)
    end subroutine

    elemental real(c_double) function ftct_run_coefficient(run, grid) result(coefficient)
        type(ftct_run), intent(in) :: run
        integer, intent(in) :: grid
        coefficient = c_run_coefficient(run%handle, grid - 1_c_size_t)
    end function

    integer function evaluate(run, points, values, values_shape) result(status)
        type(ftct_run), intent(in) :: run
        real(c_double), intent(in) :: points(:, :)
        real(c_double), intent(out) :: values(*)
        integer, intent(in) :: values_shape(2)
        status = check_points(shape(points), values_shape, ftct_scheme_dim(ftct_run_scheme(run)), &
                              ftct_run_fields(run))
        if (status == FTCT_OK) &
            status = c_run_evaluate(run%handle, size(points, 2, c_size_t), points, values)
    end function

    integer function evaluate_fields(run, points, values) result(status)
        type(ftct_run), intent(in) :: run
        real(c_double), intent(in) :: points(:, :)
        real(c_double), intent(out) :: values(:, :)
        status = evaluate(run, points, values, shape(values))
    end function

    integer function evaluate_field(run, points, values) result(status)
        type(ftct_run), intent(in) :: run
        real(c_double), intent(in) :: points(:, :)
        real(c_double), intent(out) :: values(:)
        status = evaluate(run, points, values, [1, size(values)])
    end function

    ! `measure` finds `user` as grid%user.
    integer function ftct_run_combine_scalar(run, measure, result, user) result(status)
        type(ftct_run), intent(in) :: run
        procedure(ftct_measure_fn) :: measure
        real(c_double), intent(out) :: result
        class(*), intent(in), target, optional :: user
        type(callback_table), target :: table
        real(c_double) :: total(1)
        table%measure => measure
        if (present(user)) table%user => user
        total = 0
        status = c_run_combine_scalar(run%handle, c_funloc(relay_measure), c_loc(table), total)
        result = total(1)
    end function

    integer function ftct_run_write(run, path) result(status)
        type(ftct_run), intent(in) :: run
        character(*), intent(in) :: path
        status = c_run_write(run%handle, to_c(path))
    end function

    integer function ftct_run_report(run, json) result(status)
        type(ftct_run), intent(in) :: run
        character(:), allocatable, intent(out) :: json
        type(c_ptr) :: found
        found = c_null_ptr
        status = c_run_report(run%handle, found)
        json = from_c(found)
    end function

    integer function ftct_run_figure(run, key, value) result(status)
        type(ftct_run), intent(in) :: run
        character(*), intent(in) :: key
        real(c_double), intent(out) :: value
        real(c_double) :: found(1)
        found = 0
        status = c_run_figure(run%handle, to_c(key), found)
        value = found(1)
    end function

    ! Without `progress`, the calls end.
    subroutine ftct_run_set_progress(run, progress)
        type(ftct_run), intent(in) :: run
        procedure(ftct_progress_fn), optional :: progress
        run%callbacks%progress => null()
        if (present(progress)) run%callbacks%progress => progress
        call c_run_set_progress(run%handle, c_funloc(relay_progress), c_loc(run%callbacks))
    end subroutine

    subroutine relay_progress(address, handle, done) bind(C, name='')
        type(c_ptr), value :: address, handle
        real(c_double), value :: done
        type(ftct_run) :: run
        run%handle = handle
        call c_f_pointer(address, run%callbacks)
        if (associated(run%callbacks%progress)) call run%callbacks%progress(run, done)
    end subroutine

    subroutine ftct_run_stop(run)
        type(ftct_run), intent(in) :: run
        call c_run_stop(run%handle)
    end subroutine

    ! Without `notice`, the calls end.
    subroutine ftct_run_set_notice(run, notice)
        type(ftct_run), intent(in) :: run
        procedure(ftct_notice_fn), optional :: notice
        if (present(notice)) then
            run%callbacks%notice => notice
            call c_run_set_notice(run%handle, c_funloc(relay_notice), c_loc(run%callbacks))
        else
            call c_run_set_notice(run%handle, c_null_funptr, c_null_ptr)
        end if
    end subroutine

    subroutine relay_notice(address, sentence) bind(C, name='')
        type(c_ptr), value :: address, sentence
        type(run_callbacks), pointer :: callbacks
        call c_f_pointer(address, callbacks)
        call callbacks%notice(from_c(sentence))
    end subroutine

    elemental integer function ftct_run_boundary(run, axis) result(kind)
        type(ftct_run), intent(in) :: run
        integer, intent(in) :: axis
        kind = c_run_boundary(run%handle, c_index(axis))
    end function

    ! `measure` finds `user` as grid%user.
    integer function ftct_run_round_measuring(run, measure, results, user) result(status)
        type(ftct_run), intent(in) :: run
        procedure(ftct_measure_fn) :: measure
        real(c_double), allocatable, intent(out) :: results(:)
        class(*), intent(in), target, optional :: user
        type(callback_table), target :: table
        table%measure => measure
        if (present(user)) table%user => user
        allocate (results(ftct_scheme_grid_count(ftct_run_scheme(run))))
        status = c_run_round_measuring(run%handle, c_funloc(relay_measure), c_loc(table), results)
    end function
end module
