! The body of ftct_grid_values, which Fortran 2008 needs once for each rank.
type(ftct_grid), intent(in) :: grid
integer, intent(in), optional :: field
type(c_ptr) :: address
u => null()
status = locate(grid, field, address, extents)
if (status == FTCT_OK) call c_f_pointer(address, u, extents)
