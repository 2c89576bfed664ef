! The Schrodinger equation i psi_t = -laplace(psi) / 2 + |x|^2 psi / 2 in a periodic box, by Strang
! splitting with FFTW's parallel transforms. Each rank holds the planes of x3 that FFTW gives it.
module schrodinger
    use, intrinsic :: iso_c_binding
    implicit none
    private
    public :: split, create, excite, evolve, coherent_state
    include 'fftw3-mpi.f03'

    real(c_double), parameter :: pi = acos(-1.0_c_double)
    complex(c_double), parameter :: i = (0, 1)

    type, public :: wave
        real(c_double), allocatable :: x1(:), x2(:), x3(:), k1(:), k2(:), k3(:)
        ! The two arrays share FFTW's memory. The spectrum is left transposed, as (k1, k3, k2).
        type(c_ptr) :: memory = c_null_ptr, forward = c_null_ptr, backward = c_null_ptr
        complex(c_double), pointer, contiguous :: psi(:, :, :) => null(), &
                                                  spectrum(:, :, :) => null()
    contains
        final :: destroy
    end type

contains

    ! This rank's part of a grid of n points: where it begins, and how many points it has.
    subroutine split(n, comm, first, count)
        integer, intent(in) :: n(3), comm
        integer, intent(out) :: first(3), count(3)
        integer(c_intptr_t) :: room, planes, before
        call fftw_mpi_init()
        room = fftw_mpi_local_size(3, int(n(3:1:-1), c_intptr_t), comm, planes, before)
        first = [1, 1, int(before) + 1]
        count = [n(1), n(2), int(planes)]
    end subroutine

    ! Collective. The whole grid has n points, h apart, and this rank's part begins at `corner`.
    subroutine create(w, n, h, corner, comm)
        type(wave), intent(inout) :: w
        integer, intent(in) :: n(3), comm
        real(c_double), intent(in) :: h(3), corner(3)
        integer(c_intptr_t) :: c_order(3), room, planes, planes_before, modes, modes_before
        integer :: j
        c_order = n(3:1:-1)
        call fftw_mpi_init()
        room = fftw_mpi_local_size_transposed(3, c_order, comm, planes, planes_before, modes, &
                                              modes_before)
        w%memory = fftw_alloc_complex(int(room, c_size_t))
        if (.not. c_associated(w%memory)) error stop 'out of memory for the wave'
        call c_f_pointer(w%memory, w%psi, [n(1), n(2), int(planes)])
        call c_f_pointer(w%memory, w%spectrum, [n(1), n(3), int(modes)])
        w%forward = fftw_mpi_plan_dft(3, c_order, w%psi, w%spectrum, comm, FFTW_FORWARD, &
                                      FFTW_ESTIMATE + FFTW_MPI_TRANSPOSED_OUT)
        w%backward = fftw_mpi_plan_dft(3, c_order, w%spectrum, w%psi, comm, FFTW_BACKWARD, &
                                       FFTW_ESTIMATE + FFTW_MPI_TRANSPOSED_IN)

        w%x1 = corner(1) + h(1)*[(j, j=0, n(1) - 1)]
        w%x2 = corner(2) + h(2)*[(j, j=0, n(2) - 1)]
        w%x3 = corner(3) + h(3)*[(j, j=0, int(planes) - 1)]
        w%k1 = wave_number([(j, j=0, n(1) - 1)], n(1), h(1))
        w%k2 = wave_number(int(modes_before) + [(j, j=0, int(modes) - 1)], n(2), h(2))
        w%k3 = wave_number([(j, j=0, n(3) - 1)], n(3), h(3))
    end subroutine

    elemental real(c_double) function wave_number(mode, n, h)
        integer, intent(in) :: mode, n
        real(c_double), intent(in) :: h
        wave_number = 2*pi/(n*h)*merge(mode, mode - n, 2*mode < n)
    end function

    subroutine destroy(w)
        type(wave), intent(inout) :: w
        if (.not. c_associated(w%memory)) return
        call fftw_destroy_plan(w%forward)
        call fftw_destroy_plan(w%backward)
        call fftw_free(w%memory)
        w%memory = c_null_ptr
    end subroutine

    ! An exact solution: a Gaussian that swings through the potential as a particle would.
    pure complex(c_double) function coherent_state(x, time)
        real(c_double), intent(in) :: x(3), time
        real(c_double), parameter :: start(3) = [0.75_c_double, -0.5_c_double, 0.25_c_double]
        real(c_double) :: q(3), p(3)
        q = start*cos(time)
        p = -start*sin(time)
        coherent_state = exp(-sum((x - q)**2)/2 + i*(sum(p*(x - q/2)) - 3*time/2))/pi**0.75
    end function

    subroutine excite(w)
        type(wave), intent(inout) :: w
        integer :: a, b, c
        do concurrent(a=1:size(w%x1), b=1:size(w%x2), c=1:size(w%x3))
            w%psi(a, b, c) = coherent_state([w%x1(a), w%x2(b), w%x3(c)], 0.0_c_double)
        end do
    end subroutine

    ! Collective. The half steps in the potential between two steps are taken as one.
    subroutine evolve(w, dt, steps)
        type(wave), intent(inout) :: w
        real(c_double), intent(in) :: dt
        integer(c_int64_t), intent(in) :: steps
        integer(c_int64_t) :: step
        real(c_double) :: points
        points = real(size(w%k1), c_double)*size(w%x2)*size(w%k3)
        do step = 1, steps
            call turn(w%psi, w%x1, w%x2, w%x3, merge(dt/2, dt, step == 1), 1.0_c_double)
            call fftw_mpi_execute_dft(w%forward, w%psi, w%spectrum)
            call turn(w%spectrum, w%k1, w%k3, w%k2, dt, 1/points)
            call fftw_mpi_execute_dft(w%backward, w%spectrum, w%psi)
            if (step == steps) call turn(w%psi, w%x1, w%x2, w%x3, dt/2, 1.0_c_double)
        end do
    end subroutine

    ! Multiplies by scale * exp(-i dt |s|^2 / 2): the potential's step in x, and the kinetic in k.
    subroutine turn(u, s1, s2, s3, dt, scale)
        complex(c_double), intent(inout), contiguous :: u(:, :, :)
        real(c_double), intent(in) :: s1(:), s2(:), s3(:), dt, scale
        complex(c_double) :: along(size(s1))
        integer :: b, c
        along = scale*exp(-i*dt*s1**2/2)
        do concurrent(b=1:size(s2), c=1:size(s3))
            u(:, b, c) = u(:, b, c)*along*exp(-i*dt*(s2(b)**2 + s3(c)**2)/2)
        end do
    end subroutine
end module
