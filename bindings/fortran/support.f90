! What the wrappers share, and users do not see.
module ftct_support
    use ftct_c
    use ftct_constants
    implicit none

    ! MPI defines mpi_f08's type just so, and Fortran takes two such bind(C) types to be the same.
    ! The module thus needs none of MPI's own modules, which fit one compiler only.
    type, bind(C) :: MPI_Comm
        integer(c_int) :: MPI_VAL
    end type

    interface
        pure integer(c_size_t) function strlen(text) bind(C)
            import
            type(c_ptr), value :: text
        end function

        subroutine c_free(memory) bind(C, name='free')
            import
            type(c_ptr), value :: memory
        end subroutine
    end interface

contains

    ! Results have explicit lengths: gfortran keeps a deferred one where all threads share it.
    pure function to_c(text)
        character(*), intent(in) :: text
        character(len_trim(text) + 1, c_char) :: to_c
        to_c = trim(text)//c_null_char
    end function

    pure integer function length_of(text)
        type(c_ptr), intent(in) :: text
        length_of = 0
        if (c_associated(text)) length_of = int(strlen(text))
    end function

    ! NULL becomes the empty string.
    function from_c(text)
        type(c_ptr), intent(in) :: text
        character(length_of(text)) :: from_c
        character(kind=c_char), pointer :: letters(:)
        if (len(from_c) == 0) return
        call c_f_pointer(text, letters, [len(from_c)])
        from_c = transfer(letters, from_c)
    end function

    ! Fortran counts from 1, and C from 0.
    elemental integer(c_int) function c_index(index)
        integer, intent(in) :: index
        c_index = int(index - 1, c_int)
    end function

    ! Refuses an array of another shape than the one that C will read or write.
    integer function check_shape(name, given, wanted) result(status)
        character(*), intent(in) :: name
        integer, intent(in) :: given(:), wanted(:)
        character(80) :: given_text, wanted_text
        status = FTCT_OK
        if (all(given == wanted)) return
        write (given_text, '(*(i0, :, ", "))') given
        write (wanted_text, '(*(i0, :, ", "))') wanted
        status = c_fail_text(FTCT_BAD_INPUT, to_c(name//' has the shape ('//trim(given_text)// &
                                                  '); give it the shape ('//trim(wanted_text)//')'))
    end function

    ! Points are columns of coordinates, and each has a column of values.
    integer function check_points(points, values, dim, fields) result(status)
        integer, intent(in) :: points(2), values(2), dim, fields
        status = check_shape('the array of points', points, [dim, points(2)])
        if (status == FTCT_OK) &
            status = check_shape('the array of values', values, [fields, points(2)])
    end function

    ! Hands on those results of an `_axis` function that the caller has asked for.
    pure subroutine give_axis(ends, wraps, lower, upper, periodic)
        real(c_double), intent(in) :: ends(2)
        logical(c_bool), intent(in) :: wraps(1)
        real(c_double), intent(out), optional :: lower, upper
        logical, intent(out), optional :: periodic
        if (present(lower)) lower = ends(1)
        if (present(upper)) upper = ends(2)
        if (present(periodic)) periodic = wraps(1)
    end subroutine

    ! What is done along each of `dim` axes, and FTCT_VALUE beyond them.
    integer function choose_operations(dim, given, chosen) result(status)
        integer, intent(in) :: dim
        integer, intent(in), optional :: given(:)
        integer, intent(out) :: chosen(FTCT_MAX_DIM)
        chosen = FTCT_VALUE
        status = FTCT_OK
        if (.not. present(given)) return
        status = check_shape('`operations`', shape(given), [dim])
        if (status == FTCT_OK) chosen(:dim) = given
    end function

    pure integer function zero_if_absent(number)
        integer, intent(in), optional :: number
        zero_if_absent = 0
        if (present(number)) zero_if_absent = number
    end function
end module
