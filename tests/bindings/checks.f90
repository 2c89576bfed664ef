module checks
    use ftct
    implicit none
contains

    subroutine holds(condition, what)
        logical, intent(in) :: condition
        character(*), intent(in) :: what
        if (condition) return
        print '(4a)', 'FAILED: ', what, '; the message is: ', ftct_message()
        error stop 1
    end subroutine

    subroutine ok(status)
        integer, intent(in) :: status
        call holds(status == FTCT_OK, 'a call failed')
    end subroutine

    subroutine refused(status, words)
        integer, intent(in) :: status
        character(*), intent(in) :: words
        call holds(status == FTCT_BAD_INPUT, words)
        call holds(index(ftct_message(), words) > 0, words)
    end subroutine

    elemental logical function near(value, wanted)
        real(real64), intent(in) :: value, wanted
        near = abs(value - wanted) < 1e-12_real64
    end function
end module
