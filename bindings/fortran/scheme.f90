! Component grids and their coefficients: ftct/scheme.h.
module ftct_scheme_api
    use ftct_support
    use ftct_options_api
    implicit none
    private
    public :: ftct_scheme_create, ftct_scheme_free, ftct_scheme_dim, ftct_scheme_grid_count, &
              ftct_scheme_level, ftct_scheme_coefficient, ftct_scheme_find, ftct_scheme_write, &
              ftct_scheme_losses, ftct_scheme_recover

    type, public :: ftct_scheme
        type(c_ptr) :: handle = c_null_ptr
    end type

contains

    integer function ftct_scheme_create(options, scheme) result(status)
        type(ftct_options), intent(in) :: options
        type(ftct_scheme), intent(out) :: scheme
        status = c_scheme_create(options%handle, scheme%handle)
    end function

    subroutine ftct_scheme_free(scheme)
        type(ftct_scheme), intent(inout) :: scheme
        call c_scheme_free(scheme%handle)
        scheme%handle = c_null_ptr
    end subroutine

    pure integer function ftct_scheme_dim(scheme) result(dim)
        type(ftct_scheme), intent(in) :: scheme
        dim = c_scheme_dim(scheme%handle)
    end function

    pure integer function ftct_scheme_grid_count(scheme) result(count)
        type(ftct_scheme), intent(in) :: scheme
        count = int(c_scheme_grid_count(scheme%handle))
    end function

    elemental integer function ftct_scheme_level(scheme, grid, axis) result(level)
        type(ftct_scheme), intent(in) :: scheme
        integer, intent(in) :: grid, axis
        level = c_scheme_level(scheme%handle, grid - 1_c_size_t, c_index(axis))
    end function

    elemental real(c_double) function ftct_scheme_coefficient(scheme, grid) result(coefficient)
        type(ftct_scheme), intent(in) :: scheme
        integer, intent(in) :: grid
        coefficient = c_scheme_coefficient(scheme%handle, grid - 1_c_size_t)
    end function

    ! `grid` is 0 if there is none.
    logical function ftct_scheme_find(scheme, level, grid) result(exists)
        type(ftct_scheme), intent(in) :: scheme
        integer, intent(in) :: level(:)
        integer, intent(out) :: grid
        integer(c_size_t) :: found(1)
        exists = size(level) == ftct_scheme_dim(scheme)
        if (exists) exists = c_scheme_find(scheme%handle, level, found)
        grid = 0
        if (exists) grid = int(found(1)) + 1
    end function

    integer function ftct_scheme_write(scheme, path) result(status)
        type(ftct_scheme), intent(in) :: scheme
        character(*), intent(in) :: path
        status = c_scheme_write(scheme%handle, to_c(path))
    end function

    integer function ftct_scheme_losses(scheme, options, lost) result(status)
        type(ftct_scheme), intent(in) :: scheme
        type(ftct_options), intent(in) :: options
        logical, allocatable, intent(out) :: lost(:)
        logical(c_bool) :: flags(ftct_scheme_grid_count(scheme))
        status = c_scheme_losses(scheme%handle, options%handle, flags)
        if (status == FTCT_OK) lost = flags
    end function

    integer function ftct_scheme_recover(scheme, options, lost, resubmit, coefficients, &
                                         bound_factor, optimal) result(status)
        type(ftct_scheme), intent(in) :: scheme
        type(ftct_options), intent(in) :: options
        logical, intent(in) :: lost(:)
        logical, allocatable, intent(out) :: resubmit(:)
        real(c_double), allocatable, intent(out) :: coefficients(:)
        real(c_double), intent(out), optional :: bound_factor
        logical, intent(out), optional :: optimal
        logical(c_bool) :: again(size(lost)), best(1)
        real(c_double) :: factor(1)
        status = check_shape('`lost`', shape(lost), [ftct_scheme_grid_count(scheme)])
        if (status /= FTCT_OK) return
        allocate (coefficients(size(lost)))
        status = c_scheme_recover(scheme%handle, options%handle, logical(lost, c_bool), again, &
                                  coefficients, factor, best)
        if (status /= FTCT_OK) return
        resubmit = again
        if (present(bound_factor)) bound_factor = factor(1)
        if (present(optimal)) optimal = best(1)
    end function
end module
