! How each relay of callbacks.f90 begins.
type(c_ptr), value :: address, handle
type(callback_table), pointer :: table
type(ftct_grid) :: grid
call receive(address, handle, table, grid)
