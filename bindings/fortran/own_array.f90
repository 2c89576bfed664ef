! A solver's own array, described to the library by the addresses of its elements.
module ftct_own_array_api
    use ftct_support
    use ftct_grid_api
    implicit none
    private
    public :: ftct_grid_set_array

    ! `u` is the array, or the section of it that holds the box without ghost cells or padding. A
    ! complex one holds two fields. A real one holds one, or has one more index for the field: its
    ! last, or the one that `field_index` numbers. Any other layout takes C's three arguments.
    interface ftct_grid_set_array
        module procedure by_strides, real_1, real_2, real_3, real_4, real_5, real_6, real_7, &
            complex_1, complex_2, complex_3, complex_4, complex_5, complex_6
    end interface

    interface address_of
        module procedure address_of_real, address_of_complex
    end interface

    integer, parameter :: bytes_of_real = storage_size(1.0_c_double)/8

contains

    integer function by_strides(grid, first_point, strides, field_stride) result(status)
        type(ftct_grid), intent(inout) :: grid
        type(c_ptr), intent(in) :: first_point
        integer(c_int64_t), intent(in) :: strides(:), field_stride
        real(c_double), pointer, contiguous :: memory(:)
        call c_f_pointer(first_point, memory, [1])
        status = check_shape('`strides`', shape(strides), [ftct_grid_dim(grid)])
        if (status == FTCT_OK) status = c_grid_set_array(grid%handle, memory, strides, field_stride)
    end function

    impure elemental integer(c_intptr_t) function address_of_real(element) result(address)
        real(c_double), intent(in), target :: element
        address = transfer(c_loc(element), address)
    end function

    impure elemental integer(c_intptr_t) function address_of_complex(element) result(address)
        complex(c_double), intent(in), target :: element
        address = transfer(c_loc(element), address)
    end function

    ! `corner` has the addresses of the first two elements along every index of an array.
    integer function by_corner(grid, extents, corner, is_complex, field_index) result(status)
        type(ftct_grid), intent(inout) :: grid
        integer, intent(in) :: extents(:)
        integer(c_intptr_t), intent(in) :: corner(*)
        logical, intent(in) :: is_complex
        integer, intent(in), optional :: field_index
        integer(c_int64_t) :: strides(size(extents)), field_stride
        logical :: is_axis(size(extents))
        character(120) :: refusal
        type(c_ptr) :: first_point
        integer :: index, fields

        is_axis = .true.
        if (.not. is_complex .and. size(extents) > ftct_grid_dim(grid)) then
            is_axis = [(index, index=1, size(extents))] /= size(extents)
            if (present(field_index)) is_axis = [(index, index=1, size(extents))] /= field_index
        end if
        fields = merge(2, product(extents, .not. is_axis), is_complex)
        if (count(is_axis) /= ftct_grid_dim(grid) .or. fields /= ftct_grid_fields(grid)) then
            write (refusal, '(4(a, i0), a)') 'the array has ', count(is_axis), ' axes and ', &
                fields, ' fields, and the grid ', ftct_grid_dim(grid), ' and ', &
                ftct_grid_fields(grid), '; change the array, or --dim and --fields'
            status = c_fail_text(FTCT_BAD_INPUT, to_c(refusal))
            return
        end if
        status = check_shape('the array', pack(extents, is_axis), ftct_grid_shape(grid))
        if (status /= FTCT_OK .or. any(extents == 0)) return

        strides = 1
        do index = 1, size(extents)
            if (extents(index) > 1) strides(index) = &
                (corner(1 + product(min(extents(:index - 1), 2))) - corner(1))/bytes_of_real
        end do
        field_stride = 1
        if (.not. all(is_axis)) field_stride = sum(strides, .not. is_axis)
        first_point = transfer(corner(1), first_point)
        status = by_strides(grid, first_point, pack(strides, is_axis), field_stride)
    end function

    integer function real_1(grid, u, field_index) result(status)
        type(ftct_grid), intent(inout) :: grid
        real(c_double), pointer, intent(in) :: u(:)
        integer, intent(in), optional :: field_index
        associate (a => lbound(u), b => min(ubound(u), lbound(u) + 1))
            status = by_corner(grid, shape(u), address_of( &
                u(a(1):b(1))), .false., field_index)
        end associate
    end function

    integer function real_2(grid, u, field_index) result(status)
        type(ftct_grid), intent(inout) :: grid
        real(c_double), pointer, intent(in) :: u(:,:)
        integer, intent(in), optional :: field_index
        associate (a => lbound(u), b => min(ubound(u), lbound(u) + 1))
            status = by_corner(grid, shape(u), address_of( &
                u(a(1):b(1), a(2):b(2))), .false., field_index)
        end associate
    end function

    integer function real_3(grid, u, field_index) result(status)
        type(ftct_grid), intent(inout) :: grid
        real(c_double), pointer, intent(in) :: u(:,:,:)
        integer, intent(in), optional :: field_index
        associate (a => lbound(u), b => min(ubound(u), lbound(u) + 1))
            status = by_corner(grid, shape(u), address_of( &
                u(a(1):b(1), a(2):b(2), a(3):b(3))), .false., field_index)
        end associate
    end function

    integer function real_4(grid, u, field_index) result(status)
        type(ftct_grid), intent(inout) :: grid
        real(c_double), pointer, intent(in) :: u(:,:,:,:)
        integer, intent(in), optional :: field_index
        associate (a => lbound(u), b => min(ubound(u), lbound(u) + 1))
            status = by_corner(grid, shape(u), address_of( &
                u(a(1):b(1), a(2):b(2), a(3):b(3), a(4):b(4))), .false., field_index)
        end associate
    end function

    integer function real_5(grid, u, field_index) result(status)
        type(ftct_grid), intent(inout) :: grid
        real(c_double), pointer, intent(in) :: u(:,:,:,:,:)
        integer, intent(in), optional :: field_index
        associate (a => lbound(u), b => min(ubound(u), lbound(u) + 1))
            status = by_corner(grid, shape(u), address_of( &
                u(a(1):b(1), a(2):b(2), a(3):b(3), a(4):b(4), a(5):b(5))), .false., field_index)
        end associate
    end function

    integer function real_6(grid, u, field_index) result(status)
        type(ftct_grid), intent(inout) :: grid
        real(c_double), pointer, intent(in) :: u(:,:,:,:,:,:)
        integer, intent(in), optional :: field_index
        associate (a => lbound(u), b => min(ubound(u), lbound(u) + 1))
            status = by_corner(grid, shape(u), address_of( &
                u(a(1):b(1), a(2):b(2), a(3):b(3), a(4):b(4), a(5):b(5), a(6):b(6))), &
                .false., field_index)
        end associate
    end function

    integer function real_7(grid, u, field_index) result(status)
        type(ftct_grid), intent(inout) :: grid
        real(c_double), pointer, intent(in) :: u(:,:,:,:,:,:,:)
        integer, intent(in), optional :: field_index
        associate (a => lbound(u), b => min(ubound(u), lbound(u) + 1))
            status = by_corner(grid, shape(u), address_of( &
                u(a(1):b(1), a(2):b(2), a(3):b(3), a(4):b(4), a(5):b(5), a(6):b(6), a(7):b(7))), &
                .false., field_index)
        end associate
    end function

    integer function complex_1(grid, u) result(status)
        type(ftct_grid), intent(inout) :: grid
        complex(c_double), pointer, intent(in) :: u(:)
        associate (a => lbound(u), b => min(ubound(u), lbound(u) + 1))
            status = by_corner(grid, shape(u), address_of( &
                u(a(1):b(1))), .true.)
        end associate
    end function

    integer function complex_2(grid, u) result(status)
        type(ftct_grid), intent(inout) :: grid
        complex(c_double), pointer, intent(in) :: u(:,:)
        associate (a => lbound(u), b => min(ubound(u), lbound(u) + 1))
            status = by_corner(grid, shape(u), address_of( &
                u(a(1):b(1), a(2):b(2))), .true.)
        end associate
    end function

    integer function complex_3(grid, u) result(status)
        type(ftct_grid), intent(inout) :: grid
        complex(c_double), pointer, intent(in) :: u(:,:,:)
        associate (a => lbound(u), b => min(ubound(u), lbound(u) + 1))
            status = by_corner(grid, shape(u), address_of( &
                u(a(1):b(1), a(2):b(2), a(3):b(3))), .true.)
        end associate
    end function

    integer function complex_4(grid, u) result(status)
        type(ftct_grid), intent(inout) :: grid
        complex(c_double), pointer, intent(in) :: u(:,:,:,:)
        associate (a => lbound(u), b => min(ubound(u), lbound(u) + 1))
            status = by_corner(grid, shape(u), address_of( &
                u(a(1):b(1), a(2):b(2), a(3):b(3), a(4):b(4))), .true.)
        end associate
    end function

    integer function complex_5(grid, u) result(status)
        type(ftct_grid), intent(inout) :: grid
        complex(c_double), pointer, intent(in) :: u(:,:,:,:,:)
        associate (a => lbound(u), b => min(ubound(u), lbound(u) + 1))
            status = by_corner(grid, shape(u), address_of( &
                u(a(1):b(1), a(2):b(2), a(3):b(3), a(4):b(4), a(5):b(5))), .true.)
        end associate
    end function

    integer function complex_6(grid, u) result(status)
        type(ftct_grid), intent(inout) :: grid
        complex(c_double), pointer, intent(in) :: u(:,:,:,:,:,:)
        associate (a => lbound(u), b => min(ubound(u), lbound(u) + 1))
            status = by_corner(grid, shape(u), address_of( &
                u(a(1):b(1), a(2):b(2), a(3):b(3), a(4):b(4), a(5):b(5), a(6):b(6))), .true.)
        end associate
    end function
end module
