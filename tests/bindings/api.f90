! Options, schemes, runs and solutions from a Fortran program.
module observers
    use ftct
    implicit none
    real(real64) :: most_done = -1
contains

    real(real64) function scaled_mass(grid) result(mass)
        type(ftct_grid), intent(in) :: grid
        real(real64), pointer :: u(:)
        integer(int64) :: point
        mass = -1
        if (ftct_grid_values(grid, u, 1) /= FTCT_OK) return
        select type (scale => grid%user)
        type is (integer)
            mass = scale*sum(u*ftct_grid_weight(grid, [(point, point=1, size(u, kind=int64))]))
        end select
    end function

    subroutine progress(run, done)
        type(ftct_run), intent(in) :: run
        real(real64), intent(in) :: done
        if (ftct_run_fields(run) == 2) most_done = max(most_done, done)
    end subroutine
end module

program api
    use checks
    use heat
    use observers
    implicit none
    real(real64), parameter :: points(2, 3) = reshape([1, 2, 6, 7, 2, 4]/8.0_real64, [2, 3])
    real(real64) :: values(2, 3)

    call test_options()
    call test_scheme()
    call test_run()
    call test_stop()
    call test_solution()
    call ftct_finish()

contains

    subroutine test_options()
        type(ftct_options) :: options, copy
        character(:), allocatable :: text, group, argument, help
        character(20) :: padded
        real(real64) :: numbers(3), lower, upper
        logical :: periodic
        integer :: dim
        padded = '-1:2,3:5'
        call ok(ftct_options_create(options))
        call ok(ftct_options_set(options, 'dim', '2'))
        call ok(ftct_options_set(options, 'domain', padded))
        call ok(ftct_options_set(options, 'boundary', 'closed,periodic'))
        call ok(ftct_options_set(options, 'param', 'v=1,2'))
        call ok(ftct_options_copy(options, copy))
        call ftct_options_free(options)
        call ftct_options_free(options)

        text = ftct_options_get(copy, 'domain')
        call holds(text == padded .and. len(text) == 8, 'trailing blanks are dropped')
        call holds(len(ftct_options_get(copy, 'dt')) == 0, 'an unset option is empty')
        call ok(ftct_options_dim(copy, dim))
        call ok(ftct_options_axis(copy, 2, lower, upper, periodic))
        call holds(dim == 2 .and. near(lower*upper, 15.0_real64) .and. periodic, 'axis 2')
        call ok(ftct_options_axis(copy, 1, periodic=periodic))
        call holds(.not. periodic, 'axis 1')
        numbers = 7
        call ok(ftct_options_numbers(copy, 'v', numbers(1:3:2)))
        call holds(all(nint(numbers) == [1, 7, 2]), 'a strided array')
        call holds(ftct_options_parameter(copy, 1, text, help), 'a parameter was asked for')
        call holds(text == 'v' .and. help == '1,2', 'its name and value')
        deallocate (text)
        call ok(ftct_options_text(copy, 'absent', text))
        call holds(.not. allocated(text), 'an absent text')
        call refused(ftct_options_set(copy, 'levle', '3'), 'level')
        call holds(ftct_options_describe(1, group, text, argument, help), 'the first option')
        call holds(text == 'dim', 'its name')
        call ftct_options_free(copy)
    end subroutine

    subroutine test_scheme()
        type(ftct_options) :: options
        type(ftct_scheme) :: scheme
        logical, allocatable :: lost(:), resubmit(:)
        real(real64), allocatable :: coefficients(:)
        real(real64) :: factor
        integer :: grid
        call ok(ftct_options_create(options))
        call ok(ftct_options_set(options, 'lmin', '2,2'))
        call ok(ftct_options_set(options, 'lmax', '6,6'))
        call ok(ftct_options_set(options, 'lose', '3,5'))
        call ok(ftct_scheme_create(options, scheme))
        call holds(ftct_scheme_find(scheme, [3, 5], grid), 'grid 3,5')
        call holds(all(ftct_scheme_level(scheme, grid, [1, 2]) == [3, 5]), 'its levels')
        call holds(near(ftct_scheme_coefficient(scheme, grid), 1.0_real64), 'its coefficient')
        call ok(ftct_scheme_losses(scheme, options, lost))
        call holds(lost(grid) .and. count(lost) == 1, 'it is lost')
        call ok(ftct_scheme_recover(scheme, options, lost, resubmit, coefficients, factor))
        call holds(near(coefficients(grid), 0.0_real64) .and. near(sum(coefficients), 1.0_real64) &
                   .and. factor > 1 .and. .not. any(resubmit), 'it is dropped')
        call refused(ftct_scheme_recover(scheme, options, lost(2:), resubmit, coefficients), &
                     'shape')
        call holds(.not. ftct_scheme_find(scheme, [6, 6], grid), 'no grid 6,6')
        call ftct_scheme_free(scheme)
        call ftct_options_free(options)
    end subroutine

    subroutine test_run()
        type(ftct_options) :: options
        type(ftct_solver) :: solver, other
        type(ftct_run) :: run
        character(:), allocatable :: json
        real(real64), allocatable :: masses(:)
        real(real64) :: figure, one_field(3)
        call ok(ftct_options_create(options))
        call ok(ftct_options_set(options, 'cores', '1'))
        call ok(ftct_options_set(options, 'lose', '1:4,5'))
        call ok(ftct_options_set(options, 'recovery', 'resubmit'))
        call ok(ftct_solver_create(solver))
        call ok(ftct_solver_create(other))
        call ok(ftct_plugin(options, solver))
        call ftct_solver_set_user(other, 1)
        call ok(ftct_run_create(options, solver, run))
        call ftct_run_set_progress(run, progress)
        call ok(ftct_run_round_measuring(run, scaled_mass, masses, user=2))
        call holds(size(masses) > 4 .and. all(near(masses, 2.0_real64)), 'the mass of each grid')
        call holds(ftct_run_rounds_left(run) == 1, 'a round is left')
        call holds(abs(ftct_run_time(run) - 0.025_real64) < 1e-3_real64, 'the time')
        call ok(ftct_run_combine_scalar(run, scaled_mass, figure, user=3))
        call holds(near(figure, 3.0_real64), 'the mass')
        call ok(ftct_run_round(run))
        call ok(ftct_run_finish(run))
        call holds(most_done > 0, 'progress')
        call ok(ftct_run_figure(run, 'error_max', figure))
        call holds(figure > 0 .and. figure < 0.02_real64, 'the error')
        call ok(ftct_run_report(run, json))
        call holds(index(json, '"fortran heat"') > 0, 'the report')

        call ok(ftct_run_evaluate(run, points, values))
        call holds(ftct_solver_exact(solver, points(:, 1), 0.05_real64, 2, figure), 'exact')
        call holds(abs(values(2, 1) - figure) < 0.02_real64 .and. figure < 0.8_real64, 'field 2')
        call refused(ftct_run_evaluate(run, points, one_field), 'give it the shape (2, 3)')
        call refused(ftct_run_evaluate(run, transpose(points), values), 'array of points')
        call ok(ftct_run_write(run, 'u.h5'))
        call ftct_run_free(run)
        call holds(states_made > 1 .and. states_ended == states_made .and. &
                   releases == states_made, 'every state is finalised')
        call ftct_solver_free(solver)
        call ftct_solver_free(other)
        call ftct_options_free(options)
    end subroutine

    subroutine test_stop()
        type(ftct_options) :: options
        type(ftct_solver) :: solver
        type(ftct_run) :: run
        call ok(ftct_options_create(options))
        call ok(ftct_options_set(options, 'level', '13'))
        call ok(ftct_solver_load(options, solver))
        call refused(ftct_run_create_on(0, options, solver, run), 'MPI is not running')
        call ok(ftct_run_create(options, solver, run))
        call ftct_run_stop(run)
        call holds(ftct_run_finish(run) == FTCT_STOPPED, 'the run stops')
        call ftct_run_free(run)
        call ftct_solver_free(solver)
        call ftct_options_free(options)
    end subroutine

    subroutine test_solution()
        type(ftct_solution) :: solution
        real(real64), allocatable :: points_again(:, :), x(:), line(:)
        real(real64) :: again(2, 3)
        integer :: unit
        call refused(ftct_solution_open('absent.h5', solution), 'absent.h5')
        call ok(ftct_solution_open('u.h5', solution))
        call holds(all(ftct_solution_level(solution, [1, 2]) == [5, 6]), 'the levels')
        call holds(ftct_solution_solver(solution) == 'fortran heat', 'the name')
        call holds(index(ftct_solution_parameters(solution), 'mishap = none') > 0, 'parameters')
        call ok(ftct_solution_evaluate(solution, points, again))
        call holds(all(near(again, values)), 'the file has the values of the run')

        open (newunit=unit, file='points.csv')
        write (unit, '(f5.3, ",", f5.3)') points
        close (unit)
        call ok(ftct_solution_read_points(solution, 'points.csv', points_again))
        call holds(all(near(points_again, points)), 'points from CSV')
        call ok(ftct_solution_write_points(solution, points, 'points.h5'))
        call ok(ftct_solution_read_points(solution, 'points.h5', points_again, 'points'))
        call holds(all(near(points_again, points)), 'points from HDF5')
        call ok(ftct_solution_write_grid(solution, [3, -1], points(:, 1), 'line.h5'))

        call ok(ftct_solution_grid_axis(solution, 1, 3, x))
        call ok(ftct_solution_evaluate_grid(solution, [3, -1], points(:, 1), line))
        call holds(size(line) == 18 .and. near(x(2), points(1, 1)), 'a line of two fields')
        call holds(all(near(line([2, 11]), values(:, 1))), 'the first point lies on it')
        call ok(ftct_solution_set_quantity(solution, [FTCT_INTEGRAL, FTCT_VALUE]))
        call refused(ftct_solution_evaluate(solution, points, again), 'the shape (1, 3)')
        call ok(ftct_solution_evaluate(solution, points(2:, :), again))
        call holds(all(abs(again - 1) < 1e-9_real64), 'the means along x1')
        call ftct_solution_free(solution)
    end subroutine
end program
