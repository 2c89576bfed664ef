/* A solver that only interpolates: field f is (f + 1) x1 x3 + x2^2, on a box with closed ends. */
#include <ftct.h>
#include <stdio.h>

static double exact(void *user, const double *x, double time, int field)
{
    (void)user;
    (void)time;
    return (field + 1) * x[0] * x[2] + x[1] * x[1];
}

static ftct_status fill(void *user, ftct_grid *grid)
{
    for (int64_t point = 0; point < ftct_grid_points(grid); point++) {
        double x[FTCT_MAX_DIM];
        ftct_grid_position(grid, point, x);
        for (int field = 0; field < ftct_grid_fields(grid); field++)
            ftct_grid_values(grid, field)[point] = exact(user, x, 0, field);
    }
    return FTCT_OK;
}

ftct_status ftct_plugin(ftct_options *options, ftct_solver *solver)
{
    fputs("the ramp is loaded\n", stderr);
    ftct_solver_set_fill(solver, fill);
    ftct_solver_set_exact(solver, exact);
    ftct_solver_set_halo(solver, 1);
    FTCT_TRY(ftct_options_set_default(options, "domain", "-2:3,-1:1,0:10"));
    FTCT_TRY(ftct_options_set_default(options, "boundary", "closed,periodic,closed"));
    FTCT_TRY(ftct_options_set_default(options, "end-time", "0"));
    return ftct_options_set_default(options, "fields", "2");
}
