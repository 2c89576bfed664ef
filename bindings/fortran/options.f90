! Settings by name: ftct/options.h.
module ftct_options_api
    use ftct_support
    implicit none
    private
    public :: ftct_options_create, ftct_options_copy, ftct_options_free, ftct_options_set, &
              ftct_options_set_default, ftct_options_get, ftct_options_read, &
              ftct_options_numbers, ftct_options_text, ftct_options_dim, ftct_options_axis, &
              ftct_options_fields, ftct_options_ignored, ftct_options_describe
    public :: ftct_options_boundary, ftct_options_resolution
    public :: ftct_options_note, ftct_options_parameter

    ! Passed by value, this is C's pointer: so does ftct_plugin receive it.
    type, public, bind(C) :: ftct_options
        type(c_ptr) :: handle = c_null_ptr
    end type

    interface ftct_options_numbers
        module procedure read_number, read_numbers
    end interface

contains

    integer function ftct_options_create(options) result(status)
        type(ftct_options), intent(out) :: options
        status = c_options_create(options%handle)
    end function

    integer function ftct_options_copy(options, copy) result(status)
        type(ftct_options), intent(in) :: options
        type(ftct_options), intent(out) :: copy
        status = c_options_copy(options%handle, copy%handle)
    end function

    subroutine ftct_options_free(options)
        type(ftct_options), intent(inout) :: options
        call c_options_free(options%handle)
        options%handle = c_null_ptr
    end subroutine

    integer function ftct_options_set(options, name, value) result(status)
        type(ftct_options), intent(in) :: options
        character(*), intent(in) :: name, value
        status = c_options_set(options%handle, to_c(name), to_c(value))
    end function

    integer function ftct_options_set_default(options, name, value) result(status)
        type(ftct_options), intent(in) :: options
        character(*), intent(in) :: name, value
        status = c_options_set_default(options%handle, to_c(name), to_c(value))
    end function

    ! Empty if the option is not set.
    function ftct_options_get(options, name) result(value)
        type(ftct_options), intent(in) :: options
        character(*), intent(in) :: name
        character(:), allocatable :: value
        value = from_c(c_options_get(options%handle, to_c(name)))
    end function

    integer function ftct_options_read(options, path) result(status)
        type(ftct_options), intent(in) :: options
        character(*), intent(in) :: path
        status = c_options_read(options%handle, to_c(path))
    end function

    integer function read_numbers(options, name, numbers) result(status)
        type(ftct_options), intent(in) :: options
        character(*), intent(in) :: name
        real(c_double), intent(inout) :: numbers(:)
        status = c_options_numbers(options%handle, to_c(name), size(numbers, 1, c_size_t), numbers)
    end function

    integer function read_number(options, name, number) result(status)
        type(ftct_options), intent(in) :: options
        character(*), intent(in) :: name
        real(c_double), intent(inout) :: number
        real(c_double) :: numbers(1)
        numbers = number
        status = read_numbers(options, name, numbers)
        number = numbers(1)
    end function

    ! `text` holds the default, or is not allocated; it stays so if the parameter is absent.
    integer function ftct_options_text(options, name, text) result(status)
        type(ftct_options), intent(in) :: options
        character(*), intent(in) :: name
        character(:), allocatable, intent(inout) :: text
        character(kind=c_char), allocatable, target :: default(:)
        type(c_ptr) :: found
        found = c_null_ptr
        if (allocated(text)) then
            allocate (default, source=transfer(to_c(text), [c_null_char]))
            found = c_loc(default)
        end if
        status = c_options_text(options%handle, to_c(name), found)
        if (c_associated(found)) text = from_c(found)
    end function

    integer function ftct_options_dim(options, dim) result(status)
        type(ftct_options), intent(in) :: options
        integer, intent(out) :: dim
        integer(c_int) :: found(1)
        found = 0
        status = c_options_dim(options%handle, found)
        dim = found(1)
    end function

    integer function ftct_options_axis(options, axis, lower, upper, periodic) result(status)
        type(ftct_options), intent(in) :: options
        integer, intent(in) :: axis
        real(c_double), intent(out), optional :: lower, upper
        logical, intent(out), optional :: periodic
        real(c_double) :: ends(2)
        logical(c_bool) :: wraps(1)
        status = c_options_axis(options%handle, c_index(axis), ends(1), ends(2), wraps)
        if (status == FTCT_OK) call give_axis(ends, wraps, lower, upper, periodic)
    end function

    pure integer function ftct_options_fields(options) result(fields)
        type(ftct_options), intent(in) :: options
        fields = c_options_fields(options%handle)
    end function

    function ftct_options_ignored(options) result(keys)
        type(ftct_options), intent(in) :: options
        character(:), allocatable :: keys
        type(c_ptr) :: found
        found = c_options_ignored(options%handle)
        keys = from_c(found)
    end function

    logical function ftct_options_describe(index, group, name, argument, help) result(exists)
        integer, intent(in) :: index
        character(:), allocatable, intent(out) :: group, name, argument, help
        type(c_ptr) :: texts(4)
        texts = c_null_ptr
        exists = c_options_describe(index - 1_c_size_t, texts(1), texts(2), texts(3), texts(4))
        group = from_c(texts(1))
        name = from_c(texts(2))
        argument = from_c(texts(3))
        help = from_c(texts(4))
    end function

    integer function ftct_options_boundary(options, axis, kind) result(status)
        type(ftct_options), intent(in) :: options
        integer, intent(in) :: axis
        integer, intent(out) :: kind
        integer(c_int) :: found(1)
        found = 0
        status = c_options_boundary(options%handle, c_index(axis), found)
        kind = found(1)
    end function

    integer function ftct_options_resolution(options, axis, points) result(status)
        type(ftct_options), intent(in) :: options
        integer, intent(in) :: axis
        integer, intent(out) :: points
        integer(c_int64_t) :: found(1)
        found = 0
        status = c_options_resolution(options%handle, c_index(axis), found)
        points = int(found(1))
    end function

    ! Empty past the last.
    function ftct_options_note(options, index) result(note)
        type(ftct_options), intent(in) :: options
        integer, intent(in) :: index
        character(:), allocatable :: note
        type(c_ptr) :: found
        found = c_options_note(options%handle, index - 1_c_size_t)
        note = from_c(found)
    end function

    logical function ftct_options_parameter(options, index, name, value) result(exists)
        type(ftct_options), intent(in) :: options
        integer, intent(in) :: index
        character(:), allocatable, intent(out) :: name, value
        type(c_ptr) :: texts(2)
        texts = c_null_ptr
        exists = c_options_parameter(options%handle, index - 1_c_size_t, texts(1), texts(2))
        name = from_c(texts(1))
        value = from_c(texts(2))
    end function
end module
