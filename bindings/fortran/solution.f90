! Reading a saved solution or checkpoint: ftct/solution.h.
module ftct_solution_api
    use ftct_support
    implicit none
    private
    public :: ftct_solution_open, ftct_solution_free, ftct_solution_dim, ftct_solution_fields, &
              ftct_solution_time, ftct_solution_axis, ftct_solution_level, ftct_solution_solver, &
              ftct_solution_parameters, ftct_solution_report, ftct_solution_evaluate, &
              ftct_solution_read_points, ftct_solution_write_points, ftct_solution_write_grid
    public :: ftct_solution_set_quantity, ftct_solution_grid_axis, ftct_solution_evaluate_grid
    public :: ftct_solution_points_note
    public :: ftct_solution_boundary, ftct_solution_resolution

    type, public :: ftct_solution
        type(c_ptr) :: handle = c_null_ptr
        logical, private :: integrated(FTCT_MAX_DIM) = .false.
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
        status = check_points(shape(points), values_shape, point_dim(solution), &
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
        call c_f_pointer(address, found, [int(point_dim(solution), c_size_t), count])
        points = found
        call c_free(address)
    end function

    integer function ftct_solution_write_points(solution, points, path) result(status)
        type(ftct_solution), intent(in) :: solution
        real(c_double), intent(in) :: points(:, :)
        character(*), intent(in) :: path
        status = check_shape('the array of points', shape(points), &
                             [point_dim(solution), size(points, 2)])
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

    ! Without `operations` it is the value, and without `order` the file's order holds.
    integer function ftct_solution_set_quantity(solution, operations, order) result(status)
        type(ftct_solution), intent(inout) :: solution
        integer, intent(in), optional :: operations(:), order
        integer :: chosen(FTCT_MAX_DIM)
        status = choose_operations(ftct_solution_dim(solution), operations, chosen)
        if (status == FTCT_OK) status = c_solution_set_quantity(solution%handle, chosen, &
                                                                zero_if_absent(order))
        if (status == FTCT_OK) solution%integrated = chosen == FTCT_INTEGRAL
    end function

    ! A point has no coordinates along the axes that are integrated.
    pure integer function point_dim(solution)
        type(ftct_solution), intent(in) :: solution
        point_dim = ftct_solution_dim(solution) - count(solution%integrated)
    end function

    integer function ftct_solution_grid_axis(solution, axis, level, coordinates) result(status)
        type(ftct_solution), intent(in) :: solution
        integer, intent(in) :: axis, level
        real(c_double), allocatable, intent(out) :: coordinates(:)
        real(c_double), pointer, contiguous :: nowhere(:)
        integer(c_size_t) :: count(1)
        call c_f_pointer(c_null_ptr, nowhere, [0])
        status = c_solution_grid_axis(solution%handle, c_index(axis), level, count, nowhere)
        if (status /= FTCT_OK) return
        allocate (coordinates(count(1)))
        status = c_solution_grid_axis(solution%handle, c_index(axis), level, count, coordinates)
    end function

    ! `values` is u(x1, x2, ..., field) in a row, over the axes that vary.
    integer function ftct_solution_evaluate_grid(solution, level, position, values) result(status)
        type(ftct_solution), intent(in) :: solution
        integer, intent(in) :: level(:)
        real(c_double), intent(in) :: position(:)
        real(c_double), allocatable, intent(out) :: values(:)
        real(c_double), allocatable :: x(:)
        real(c_double) :: total
        integer :: axis
        status = check_mesh(solution, level, position)
        if (status /= FTCT_OK) return
        total = ftct_solution_fields(solution)
        do axis = 1, size(level)
            if (level(axis) < 0 .or. solution%integrated(axis)) cycle
            status = ftct_solution_grid_axis(solution, axis, level(axis), x)
            if (status /= FTCT_OK) return
            total = total*size(x)
        end do
        allocate (values(int(min(total, 2.0_c_double**56), c_int64_t)), stat=status)
        if (status == 0) then
            status = c_solution_evaluate_grid(solution%handle, level, position, values)
        else
            status = c_fail_text(FTCT_NO_MEMORY, to_c('the full grid does not fit in memory; '// &
                                                      'use a lower level, or a slice'))
        end if
    end function

    function ftct_solution_points_note() result(note)
        character(:), allocatable :: note
        note = from_c(c_solution_points_note())
    end function

    elemental integer function ftct_solution_boundary(solution, axis) result(kind)
        type(ftct_solution), intent(in) :: solution
        integer, intent(in) :: axis
        kind = c_solution_boundary(solution%handle, c_index(axis))
    end function

    elemental integer function ftct_solution_resolution(solution, axis) result(points)
        type(ftct_solution), intent(in) :: solution
        integer, intent(in) :: axis
        points = int(c_solution_resolution(solution%handle, c_index(axis)))
    end function
end module
