! A grid's values and scratch as array pointers.
module ftct_arrays_api
    use ftct_support
    use ftct_grid_api
    implicit none
    private
    public :: ftct_grid_values, ftct_grid_scratch

    ! Points `u` at the values. With the grid's own rank, `u` is one field; with one rank more it is
    ! all fields, and its last index is the field; with rank 1 it is one field's points in a row.
    ! `field` may be left out where there is only one.
    interface ftct_grid_values
        module procedure values_1, values_2, values_3, values_4, values_5, values_6, values_7, &
            values_8, values_9, values_10, values_11, values_12, values_13
    end interface

contains

    ! Points `work` at `count` doubles, which last until the callback returns or asks again.
    integer function ftct_grid_scratch(grid, count, work) result(status)
        type(ftct_grid), intent(in) :: grid
        integer(c_int64_t), intent(in) :: count
        real(c_double), pointer, intent(out) :: work(:)
        type(c_ptr) :: address
        address = c_grid_scratch(grid%handle, int(max(count, 1_c_int64_t), c_size_t))
        status = merge(FTCT_OK, FTCT_NO_MEMORY, c_associated(address))
        work => null()
        if (status == FTCT_OK) call c_f_pointer(address, work, [count])
    end function

    ! The address and the extents of an array of rank size(extents).
    integer function locate(grid, field, address, extents) result(status)
        type(ftct_grid), intent(in) :: grid
        integer, intent(in), optional :: field
        type(c_ptr), intent(out) :: address
        integer(c_int64_t), intent(out) :: extents(:)
        character(160) :: refusal
        integer :: dim, fields, first
        dim = ftct_grid_dim(grid)
        fields = ftct_grid_fields(grid)
        first = 1
        if (present(field)) first = field
        refusal = ''
        if (first < 1 .or. first > fields) then
            write (refusal, '(2(a, i0))') 'there is no field ', first, '; give 1 to ', fields
        else if (size(extents) == dim + 1 .and. .not. present(field)) then
            extents = [ftct_grid_shape(grid), fields]
        else if (size(extents) /= dim .and. size(extents) /= 1) then
            write (refusal, '(3(a, i0), a)') 'an array of rank ', size(extents), ' cannot hold '// &
                'a field of ', dim, ' axes; give it rank ', dim, ', or change --dim'
        else if (fields > 1 .and. .not. present(field)) then
            write (refusal, '(2(a, i0))') 'the grid has ', fields, ' fields; name one, or give '// &
                'the array rank ', dim + 1
        else if (size(extents) == 1) then
            extents = ftct_grid_points(grid)
        else
            extents = ftct_grid_shape(grid)
        end if

        if (refusal == '') then
            address = c_grid_values(grid%handle, c_index(first))
            if (.not. c_associated(address)) &
                refusal = 'this callback sees no values; ask for them in fill or advance'
        end if
        status = FTCT_OK
        if (refusal /= '') status = c_fail_text(FTCT_BAD_INPUT, to_c(refusal))
    end function

    integer function values_1(grid, u, field) result(status)
        real(c_double), pointer, intent(out) :: u(:)
        integer(c_int64_t) :: extents(1)
        include 'values.inc'
    end function

    integer function values_2(grid, u, field) result(status)
        real(c_double), pointer, intent(out) :: u(:,:)
        integer(c_int64_t) :: extents(2)
        include 'values.inc'
    end function

    integer function values_3(grid, u, field) result(status)
        real(c_double), pointer, intent(out) :: u(:,:,:)
        integer(c_int64_t) :: extents(3)
        include 'values.inc'
    end function

    integer function values_4(grid, u, field) result(status)
        real(c_double), pointer, intent(out) :: u(:,:,:,:)
        integer(c_int64_t) :: extents(4)
        include 'values.inc'
    end function

    integer function values_5(grid, u, field) result(status)
        real(c_double), pointer, intent(out) :: u(:,:,:,:,:)
        integer(c_int64_t) :: extents(5)
        include 'values.inc'
    end function

    integer function values_6(grid, u, field) result(status)
        real(c_double), pointer, intent(out) :: u(:,:,:,:,:,:)
        integer(c_int64_t) :: extents(6)
        include 'values.inc'
    end function

    integer function values_7(grid, u, field) result(status)
        real(c_double), pointer, intent(out) :: u(:,:,:,:,:,:,:)
        integer(c_int64_t) :: extents(7)
        include 'values.inc'
    end function

    integer function values_8(grid, u, field) result(status)
        real(c_double), pointer, intent(out) :: u(:,:,:,:,:,:,:,:)
        integer(c_int64_t) :: extents(8)
        include 'values.inc'
    end function

    integer function values_9(grid, u, field) result(status)
        real(c_double), pointer, intent(out) :: u(:,:,:,:,:,:,:,:,:)
        integer(c_int64_t) :: extents(9)
        include 'values.inc'
    end function

    integer function values_10(grid, u, field) result(status)
        real(c_double), pointer, intent(out) :: u(:,:,:,:,:,:,:,:,:,:)
        integer(c_int64_t) :: extents(10)
        include 'values.inc'
    end function

    integer function values_11(grid, u, field) result(status)
        real(c_double), pointer, intent(out) :: u(:,:,:,:,:,:,:,:,:,:,:)
        integer(c_int64_t) :: extents(11)
        include 'values.inc'
    end function

    integer function values_12(grid, u, field) result(status)
        real(c_double), pointer, intent(out) :: u(:,:,:,:,:,:,:,:,:,:,:,:)
        integer(c_int64_t) :: extents(12)
        include 'values.inc'
    end function

    integer function values_13(grid, u, field) result(status)
        real(c_double), pointer, intent(out) :: u(:,:,:,:,:,:,:,:,:,:,:,:,:)
        integer(c_int64_t) :: extents(13)
        include 'values.inc'
    end function
end module
