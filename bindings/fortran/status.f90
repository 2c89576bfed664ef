! Messages: ftct/status.h.
module ftct_status_api
    use ftct_support
    implicit none
    private
    public :: ftct_message, ftct_fail, ftct_version

contains

    function ftct_message() result(message)
        character(length_of(c_message())) :: message
        message = from_c(c_message())
    end function

    integer function ftct_fail(status, message)
        integer, intent(in) :: status
        character(*), intent(in) :: message
        ftct_fail = c_fail_text(status, to_c(message))
    end function

    function ftct_version() result(version)
        character(length_of(c_version())) :: version
        version = from_c(c_version())
    end function
end module
