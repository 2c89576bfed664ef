! The grid that a callback sees: the first half of ftct/solver.h. Its values are in arrays.f90.
module ftct_grid_api
    use ftct_support
    implicit none
    private
    public :: ftct_grid_dim, ftct_grid_fields, ftct_grid_level, ftct_grid_periodic, &
              ftct_grid_spacing, ftct_grid_size, ftct_grid_shape, ftct_grid_points, &
              ftct_grid_halo, ftct_grid_stride, ftct_grid_coordinate, ftct_grid_coordinates, &
              ftct_grid_position, ftct_grid_weight, ftct_grid_axis_weight, ftct_grid_threads, &
              ftct_grid_set_state, ftct_grid_state, ftct_grid_free_state
    public :: ftct_grid_boundary
    public :: ftct_grid_first, ftct_grid_whole_size, ftct_grid_set_box, ftct_grid_rank, &
              ftct_grid_ranks, ftct_grid_communicator, ftct_grid_fortran_communicator

    ! `user` is the solver's data, and `state` this grid's. Each is null until it has been set.
    type, public :: ftct_grid
        type(c_ptr) :: handle = c_null_ptr
        class(*), pointer :: user => null(), state => null()
    end type

    ! C cannot hold a polymorphic pointer, but it can hold the address of this.
    type :: held_state
        class(*), pointer :: value => null()
    end type

    real(c_double), parameter :: not_a_number = transfer(-1_c_int64_t, 1.0_c_double)

contains

    pure integer function ftct_grid_dim(grid) result(dim)
        type(ftct_grid), intent(in) :: grid
        dim = c_grid_dim(grid%handle)
    end function

    ! Axis 0 is an easy slip for one who has read the C manual, and must not give a likely number.
    pure logical function has_axis(grid, axis)
        type(ftct_grid), intent(in) :: grid
        integer, intent(in) :: axis
        has_axis = axis >= 1 .and. axis <= ftct_grid_dim(grid)
    end function

    pure integer function ftct_grid_fields(grid) result(fields)
        type(ftct_grid), intent(in) :: grid
        fields = c_grid_fields(grid%handle)
    end function

    elemental integer function ftct_grid_level(grid, axis) result(level)
        type(ftct_grid), intent(in) :: grid
        integer, intent(in) :: axis
        level = -1
        if (has_axis(grid, axis)) level = c_grid_level(grid%handle, c_index(axis))
    end function

    elemental logical function ftct_grid_periodic(grid, axis) result(periodic)
        type(ftct_grid), intent(in) :: grid
        integer, intent(in) :: axis
        periodic = .false.
        if (has_axis(grid, axis)) periodic = c_grid_periodic(grid%handle, c_index(axis))
    end function

    elemental real(c_double) function ftct_grid_spacing(grid, axis) result(spacing)
        type(ftct_grid), intent(in) :: grid
        integer, intent(in) :: axis
        spacing = not_a_number
        if (has_axis(grid, axis)) spacing = c_grid_spacing(grid%handle, c_index(axis))
    end function

    elemental integer function ftct_grid_size(grid, axis) result(points)
        type(ftct_grid), intent(in) :: grid
        integer, intent(in) :: axis
        points = -1
        if (has_axis(grid, axis)) points = int(c_grid_size(grid%handle, c_index(axis)))
    end function

    ! The sizes of all axes.
    pure function ftct_grid_shape(grid) result(sizes)
        type(ftct_grid), intent(in) :: grid
        integer :: sizes(c_grid_dim(grid%handle)), axis
        sizes = ftct_grid_size(grid, [(axis, axis=1, size(sizes))])
    end function

    pure integer(c_int64_t) function ftct_grid_points(grid) result(points)
        type(ftct_grid), intent(in) :: grid
        points = c_grid_points(grid%handle)
    end function

    elemental integer function ftct_grid_halo(grid, axis) result(points)
        type(ftct_grid), intent(in) :: grid
        integer, intent(in) :: axis
        points = -1
        if (has_axis(grid, axis)) points = int(c_grid_halo(grid%handle, c_index(axis)))
    end function

    elemental integer(c_int64_t) function ftct_grid_stride(grid, axis) result(stride)
        type(ftct_grid), intent(in) :: grid
        integer, intent(in) :: axis
        stride = -1
        if (has_axis(grid, axis)) stride = c_grid_stride(grid%handle, c_index(axis))
    end function

    elemental real(c_double) function ftct_grid_coordinate(grid, axis, index) result(x)
        type(ftct_grid), intent(in) :: grid
        integer, intent(in) :: axis, index
        x = not_a_number
        if (has_axis(grid, axis)) &
            x = c_grid_coordinate(grid%handle, c_index(axis), index - 1_c_int64_t)
    end function

    ! The coordinates of all stored points of an axis.
    pure function ftct_grid_coordinates(grid, axis) result(x)
        type(ftct_grid), intent(in) :: grid
        integer, intent(in) :: axis
        real(c_double) :: x(ftct_grid_size(grid, axis))
        integer :: index
        x = ftct_grid_coordinate(grid, axis, [(index, index=1, size(x))])
    end function

    function ftct_grid_position(grid, point) result(x)
        type(ftct_grid), intent(in) :: grid
        integer(c_int64_t), intent(in) :: point
        real(c_double) :: x(ftct_grid_dim(grid))
        call c_grid_position(grid%handle, point - 1, x)
    end function

    elemental real(c_double) function ftct_grid_weight(grid, point) result(weight)
        type(ftct_grid), intent(in) :: grid
        integer(c_int64_t), intent(in) :: point
        weight = c_grid_weight(grid%handle, point - 1)
    end function

    elemental real(c_double) function ftct_grid_axis_weight(grid, axis, index) result(weight)
        type(ftct_grid), intent(in) :: grid
        integer, intent(in) :: axis, index
        weight = not_a_number
        if (has_axis(grid, axis)) &
            weight = c_grid_axis_weight(grid%handle, c_index(axis), index - 1_c_int64_t)
    end function

    pure integer function ftct_grid_threads(grid) result(threads)
        type(ftct_grid), intent(in) :: grid
        threads = c_grid_threads(grid%handle)
    end function

    ! The grid keeps a copy of `state`, and finalises it when the grid is released.
    integer function ftct_grid_set_state(grid, state) result(status)
        type(ftct_grid), intent(inout) :: grid
        class(*), intent(in) :: state
        type(held_state), pointer :: held
        allocate (held)
        allocate (held%value, source=state, stat=status)
        if (status /= 0) then
            deallocate (held)
            status = c_fail_text(FTCT_NO_MEMORY, to_c('out of memory for the state; free some'))
            return
        end if
        call ftct_grid_free_state(grid)
        call c_grid_set_state(grid%handle, c_loc(held))
        grid%state => held%value
    end function

    ! The same as grid%state, which `select type` lets a solver change with more compilers.
    function ftct_grid_state(grid) result(state)
        type(ftct_grid), intent(in) :: grid
        class(*), pointer :: state
        type(held_state), pointer :: held
        state => null()
        if (.not. c_associated(c_grid_state(grid%handle))) return
        call c_f_pointer(c_grid_state(grid%handle), held)
        state => held%value
    end function

    ! Ends the state now, which releasing the grid would do later.
    subroutine ftct_grid_free_state(grid)
        type(ftct_grid), intent(inout) :: grid
        type(held_state), pointer :: held
        if (.not. c_associated(c_grid_state(grid%handle))) return
        call c_f_pointer(c_grid_state(grid%handle), held)
        call c_grid_set_state(grid%handle, c_null_ptr)
        grid%state => null()
        deallocate (held%value)
        deallocate (held)
    end subroutine

    elemental integer function ftct_grid_boundary(grid, axis) result(kind)
        type(ftct_grid), intent(in) :: grid
        integer, intent(in) :: axis
        kind = -1
        if (has_axis(grid, axis)) kind = c_grid_boundary(grid%handle, c_index(axis))
    end function

    elemental integer function ftct_grid_first(grid, axis) result(index)
        type(ftct_grid), intent(in) :: grid
        integer, intent(in) :: axis
        index = -1
        if (has_axis(grid, axis)) index = int(c_grid_first(grid%handle, c_index(axis))) + 1
    end function

    elemental integer function ftct_grid_whole_size(grid, axis) result(points)
        type(ftct_grid), intent(in) :: grid
        integer, intent(in) :: axis
        points = -1
        if (has_axis(grid, axis)) points = int(c_grid_whole_size(grid%handle, c_index(axis)))
    end function

    integer function ftct_grid_set_box(grid, first, count) result(status)
        type(ftct_grid), intent(inout) :: grid
        integer, intent(in) :: first(:), count(:)
        status = check_shape('`first`', shape(first), [ftct_grid_dim(grid)])
        if (status == FTCT_OK) status = check_shape('`count`', shape(count), shape(first))
        if (status == FTCT_OK) &
            status = c_grid_set_box(grid%handle, first - 1_c_int64_t, int(count, c_int64_t))
    end function

    ! From 0, as MPI has it.
    pure integer function ftct_grid_rank(grid) result(rank)
        type(ftct_grid), intent(in) :: grid
        rank = c_grid_rank(grid%handle)
    end function

    pure integer function ftct_grid_ranks(grid) result(ranks)
        type(ftct_grid), intent(in) :: grid
        ranks = c_grid_ranks(grid%handle)
    end function

    ! For the module mpi.
    integer function ftct_grid_fortran_communicator(grid) result(communicator)
        type(ftct_grid), intent(in) :: grid
        communicator = c_grid_fortran_communicator(grid%handle)
    end function

    ! For mpi_f08.
    type(MPI_Comm) function ftct_grid_communicator(grid) result(communicator)
        type(ftct_grid), intent(in) :: grid
        communicator%MPI_VAL = ftct_grid_fortran_communicator(grid)
    end function
end module
