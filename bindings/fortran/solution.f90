! Reading a saved solution or checkpoint: ftct/solution.h.
module ftct_solution_api
    use ftct_support
    implicit none
    private
    public :: ftct_solution_open, ftct_solution_free, ftct_solution_dim, ftct_solution_fields, &
              ftct_solution_time, ftct_solution_axis, ftct_solution_level, ftct_solution_solver, &
              ftct_solution_parameters, ftct_solution_report, ftct_solution_evaluate, &
              ftct_solution_read_points, ftct_solution_write_points, ftct_solution_write_grid

    type, public :: ftct_solution
        type(c_ptr) :: handle = c_null_ptr
    end type

    ! points(dim, n) give values(fields, n), or values(n) where there is one field.
    interface ftct_solution_evaluate
        module procedure evaluate_fields, evaluate_field
    end interface

contains

    integer function ftct_solution_open(path, solution) result(status)
        character(*), intent(in) :: path
        type(ftct_solution), intent(out) :: solution
        status = c_solution_open(to_c(path), solution%handle)
    end function

    subroutine ftct_solution_free(solution)
        type(ftct_solution), intent(inout) :: solution
        call c_solution_free(solution%handle)
        solution%handle = c_null_ptr
    end subroutine

    pure integer function ftct_solution_dim(solution) result(dim)
        type(ftct_solution), intent(in) :: solution
        dim = c_solution_dim(solution%handle)
    end function

    pure integer function ftct_solution_fields(solution) result(fields)
        type(ftct_solution), intent(in) :: solution
        fields = c_solution_fields(solution%handle)
    end function

    pure real(c_double) function ftct_solution_time(solution) result(time)
        type(ftct_solution), intent(in) :: solution
        time = c_solution_time(solution%handle)
    end function

    subroutine ftct_solution_axis(solution, axis, lower, upper, periodic)
        type(ftct_solution), intent(in) :: solution
        integer, intent(in) :: axis
        real(c_double), intent(out), optional :: lower, upper
        logical, intent(out), optional :: periodic
        real(c_double) :: ends(2)
        logical(c_bool) :: wraps(1)
        call c_solution_axis(solution%handle, c_index(axis), ends(1), ends(2), wraps)
        call give_axis(ends, wraps, lower, upper, periodic)
    end subroutine

    elemental integer function ftct_solution_level(solution, axis) result(level)
        type(ftct_solution), intent(in) :: solution
        integer, intent(in) :: axis
        level = c_solution_level(solution%handle, c_index(axis))
    end function

    function ftct_solution_solver(solution) result(name)
        type(ftct_solution), intent(in) :: solution
        character(:), allocatable :: name
        name = from_c(c_solution_solver(solution%handle))
    end function

    function ftct_solution_parameters(solution) result(lines)
        type(ftct_solution), intent(in) :: solution
        character(:), allocatable :: lines
        lines = from_c(c_solution_parameters(solution%handle))
    end function

    integer function ftct_solution_report(solution, json) result(status)
        type(ftct_solution), intent(in) :: solution
        character(:), allocatable, intent(out) :: json
        type(c_ptr) :: found
        found = c_null_ptr
        status = c_solution_report(solution%handle, found)
        json = from_c(found)
    end function

    integer function evaluate(solution, points, values, values_shape) result(status)
        type(ftct_solution), intent(in) :: solution
        real(c_double), intent(in) :: points(:, :)
        real(c_double), intent(out) :: values(*)
        integer, intent(in) :: values_shape(2)
        status = check_points(shape(points), values_shape, ftct_solution_dim(solution), &
                              ftct_solution_fields(solution))
        if (status == FTCT_OK) &
            status = c_solution_evaluate(solution%handle, size(points, 2, c_size_t), points, values)
    end function

    integer function evaluate_fields(solution, points, values) result(status)
        type(ftct_solution), intent(in) :: solution
        real(c_double), intent(in) :: points(:, :)
        real(c_double), intent(out) :: values(:, :)
        status = evaluate(solution, points, values, shape(values))
    end function

    integer function evaluate_field(solution, points, values) result(status)
        type(ftct_solution), intent(in) :: solution
        real(c_double), intent(in) :: points(:, :)
        real(c_double), intent(out) :: values(:)
        status = evaluate(solution, points, values, [1, size(values)])
    end function

    integer function ftct_solution_read_points(solution, path, points, dataset) result(status)
        type(ftct_solution), intent(in) :: solution
        character(*), intent(in) :: path
        real(c_double), allocatable, intent(out) :: points(:, :)
        character(*), intent(in), optional :: dataset
        character(kind=c_char), pointer, contiguous :: no_name(:)
        real(c_double), pointer :: found(:, :)
        integer(c_size_t) :: count(1)
        type(c_ptr) :: address
        if (present(dataset)) then
            status = c_solution_read_points(solution%handle, to_c(path), to_c(dataset), count, &
                                            address)
        else
            call c_f_pointer(c_null_ptr, no_name, [0])
            status = c_solution_read_points(solution%handle, to_c(path), no_name, count, address)
        end if
        if (status /= FTCT_OK) return
        call c_f_pointer(address, found, [int(ftct_solution_dim(solution), c_size_t), count])
        points = found
        call c_free(address)
    end function

    integer function ftct_solution_write_points(solution, points, path) result(status)
        type(ftct_solution), intent(in) :: solution
        real(c_double), intent(in) :: points(:, :)
        character(*), intent(in) :: path
        status = check_shape('the array of points', shape(points), &
                             [ftct_solution_dim(solution), size(points, 2)])
        if (status == FTCT_OK) status = c_solution_write_points( &
            solution%handle, size(points, 2, c_size_t), points, to_c(path))
    end function

    integer function ftct_solution_write_grid(solution, level, position, path) result(status)
        type(ftct_solution), intent(in) :: solution
        integer, intent(in) :: level(:)
        real(c_double), intent(in) :: position(:)
        character(*), intent(in) :: path
        status = check_mesh(solution, level, position)
        if (status == FTCT_OK) &
            status = c_solution_write_grid(solution%handle, level, position, to_c(path))
    end function

    integer function check_mesh(solution, level, position) result(status)
        type(ftct_solution), intent(in) :: solution
        integer, intent(in) :: level(:)
        real(c_double), intent(in) :: position(:)
        status = check_shape('`level`', shape(level), [ftct_solution_dim(solution)])
        if (status == FTCT_OK) status = check_shape('`position`', shape(position), shape(level))
    end function
end module
