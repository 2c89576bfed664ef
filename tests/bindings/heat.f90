! The heat equation on a periodic square, with two fields that decay from different modes.
module heat
    use ftct
    implicit none
    real(real64), parameter :: pi = acos(-1.0_real64)

    type :: material
        real(real64) :: kappa = 0.1_real64
        character(:), allocatable :: mishap
    end type

    ! The states that are alive are counted, which needs a run on one core.
    type :: spacings
        real(real64) :: h(2) = 0
    contains
        final :: count_end
    end type
    integer :: states_made = 0, states_ended = 0, releases = 0

contains

    subroutine count_end(state)
        type(spacings), intent(inout) :: state
        if (state%h(1) > 0) states_ended = states_ended + 1
    end subroutine

    type(material) function material_of(grid)
        type(ftct_grid), intent(in) :: grid
        select type (user => grid%user)
        type is (material)
            material_of = user
        end select
    end function

    real(real64) function exact(user, x, time, field)
        class(*), intent(in) :: user
        real(real64), intent(in) :: x(*), time
        integer, intent(in) :: field
        exact = sin(2*pi*x(1))*cos(2*pi*field*x(2))
        select type (user)
        type is (material)
            exact = 1 + exact*exp(-user%kappa*4*pi**2*(1 + field**2)*time)
        end select
    end function

    integer function setup(grid) result(status)
        type(ftct_grid), intent(inout) :: grid
        status = ftct_grid_set_state(grid, spacings())
        select type (state => grid%state)
        type is (spacings)
            state%h = ftct_grid_spacing(grid, [1, 2])
            states_made = states_made + 1
        end select
    end function

    subroutine release(grid)
        type(ftct_grid), intent(inout) :: grid
        if (associated(ftct_grid_state(grid))) releases = releases + 1
    end subroutine

    ! Field 1 by indices and field 2 by point numbers, so that both ways are held to the error.
    integer function fill(grid) result(status)
        type(ftct_grid), intent(inout) :: grid
        real(real64), pointer, contiguous :: u(:, :)
        real(real64), pointer :: row(:), too_many(:, :, :, :)
        type(material) :: user
        integer(int64) :: point
        integer :: j
        user = material_of(grid)
        select case (user%mishap)
        case ('rank')
            status = ftct_grid_values(grid, too_many)
        case ('unnamed')
            status = ftct_grid_values(grid, u)
        case ('field')
            status = ftct_grid_values(grid, u, 0)
        case ('message')
            status = ftct_fail(FTCT_SOLVER_ERROR, '100%s broken  ')
        case default
            status = ftct_grid_values(grid, u, 1)
        end select
        if (status == FTCT_OK) status = ftct_grid_values(grid, row, field=2)
        if (status /= FTCT_OK) return
        do j = 1, ftct_grid_size(grid, 2)
            u(:, j) = 1 + sin(2*pi*ftct_grid_coordinates(grid, 1))* &
                      cos(2*pi*ftct_grid_coordinate(grid, 2, j))
        end do
        do point = 1, ftct_grid_points(grid)
            row(point) = exact(user, ftct_grid_position(grid, point), 0.0_real64, 2)
        end do
    end function

    integer function advance(grid, time, dt, steps) result(status)
        type(ftct_grid), intent(inout) :: grid
        real(real64), intent(in) :: time, dt
        integer(int64), intent(in) :: steps
        real(real64), pointer :: u(:, :, :), old(:, :, :), work(:)
        type(material) :: user
        integer(int64) :: step
        integer :: axis
        user = material_of(grid)
        status = ftct_grid_values(grid, u)
        if (status == FTCT_OK) status = ftct_grid_scratch(grid, size(u, kind=int64), work)
        if (time < 0) status = ftct_fail(FTCT_SOLVER_ERROR, 'the time is negative')
        if (status /= FTCT_OK) return
        old(1:size(u, 1), 1:size(u, 2), 1:2) => work
        select type (state => grid%state)
        type is (spacings)
            do step = 1, steps
                old = u
                do axis = 1, 2
                    u = u + user%kappa*dt/state%h(axis)**2* &
                        (cshift(old, 1, axis) - 2*old + cshift(old, -1, axis))
                end do
            end do
        end select
    end function

    real(real64) function stable_step(grid)
        type(ftct_grid), intent(in) :: grid
        type(material) :: user
        user = material_of(grid)
        stable_step = 1/sum(2*user%kappa/ftct_grid_spacing(grid, [1, 2])**2)
    end function

    real(real64) function preferred_step(grid)
        type(ftct_grid), intent(in) :: grid
        preferred_step = stable_step(grid)/2
    end function

    real(real64) function cost(grid)
        type(ftct_grid), intent(in) :: grid
        cost = product(ftct_grid_shape(grid))
    end function

    real(real64) function kappa(grid)
        type(ftct_grid), intent(in) :: grid
        type(material) :: user
        user = material_of(grid)
        kappa = user%kappa
    end function

    integer(c_int) function ftct_plugin(options, solver) result(status) bind(C)
        type(ftct_options), value :: options
        type(ftct_solver), value :: solver
        type(material) :: user
        user%mishap = 'none'
        status = ftct_options_numbers(options, 'kappa', user%kappa)
        if (status == FTCT_OK) status = ftct_options_text(options, 'mishap', user%mishap)
        if (status == FTCT_OK) status = ftct_options_set(options, 'fields', '2')
        if (status == FTCT_OK) status = ftct_options_set_default(options, 'lmin', '3,4')
        if (status == FTCT_OK) status = ftct_options_set_default(options, 'lmax', '5,6')
        if (status == FTCT_OK) status = ftct_options_set_default(options, 'end-time', '0.05')
        if (status == FTCT_OK) status = ftct_solver_add_scalar(solver, 'kappa', kappa)
        if (status == FTCT_OK) status = ftct_solver_add_scalar(solver, 'cost', cost)
        call ftct_solver_set_name(solver, 'fortran heat')
        call ftct_solver_set_user(solver, user)
        call ftct_solver_set_setup(solver, setup)
        call ftct_solver_set_release(solver, release)
        call ftct_solver_set_fill(solver, fill)
        call ftct_solver_set_advance(solver, advance)
        call ftct_solver_set_stable_step(solver, stable_step)
        call ftct_solver_set_preferred_step(solver, preferred_step)
        call ftct_solver_set_cost(solver, cost)
        call ftct_solver_set_exact(solver, exact)
        call ftct_solver_set_halo(solver, 1)
    end function
end module
