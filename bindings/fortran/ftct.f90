! ftct for Fortran 2008, under the names of the C API. docs/fortran.md says what differs.
module ftct
    use, intrinsic :: iso_c_binding, only: c_int
    use, intrinsic :: iso_fortran_env, only: int64, real64
    use ftct_constants
    use ftct_status_api
    use ftct_options_api
    use ftct_grid_api
    use ftct_arrays_api
    use ftct_own_array_api
    use ftct_solver_api
    use ftct_scheme_api
    use ftct_run_api
    use ftct_solution_api
    implicit none
end module
