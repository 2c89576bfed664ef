/* Advects the product of 1 + a_k sin(2 pi x_k) at unit speed, along one axis after the other. The
 * parameter "amplitudes" gives the a_k, and so says which axes matter; "order" is 1 for upwind, or
 * 2 for Lax-Wendroff. What leaves one end of a closed axis comes in at the other. */
#include <ftct.h>
#include <math.h>
#include <string.h>

static int dim;
static double amplitudes[FTCT_MAX_DIM], order = 2;

static double exact(void *user, const double *x, double time, int field)
{
    (void)user;
    (void)field;
    double u = 1;
    for (int axis = 0; axis < dim; axis++)
        u *= 1 + amplitudes[axis] * sin(2 * M_PI * (x[axis] - time));
    return u;
}

static ftct_status fill(void *user, ftct_grid *grid)
{
    for (int64_t point = 0; point < ftct_grid_points(grid); point++) {
        double x[FTCT_MAX_DIM];
        ftct_grid_position(grid, point, x);
        ftct_grid_values(grid, 0)[point] = exact(user, x, 0, 0);
    }
    return FTCT_OK;
}

static void advect_along(const ftct_grid *grid, int axis, double dt, const double *old, double *u)
{
    const int64_t stride = ftct_grid_stride(grid, axis), span = stride * ftct_grid_size(grid, axis);
    const double courant = dt / ftct_grid_spacing(grid, axis);
    const double smoothing = order == 1 ? 1 : courant;
    const int64_t period = ftct_grid_periodic(grid, axis) ? span : span - stride;
    for (int64_t first = 0; first < ftct_grid_points(grid); first += span)
        for (int64_t p = 0; p < span; p++) {
            const double below = old[first + p - stride + (p < stride ? period : 0)];
            const double above = old[first + p + stride - (p + stride < span ? 0 : period)];
            u[first + p] +=
                courant / 2 * (below - above + smoothing * (below - 2 * old[first + p] + above));
        }
}

static ftct_status advance(void *user, ftct_grid *grid, double time, double dt, int64_t steps)
{
    (void)user;
    (void)time;
    const size_t points = (size_t)ftct_grid_points(grid);
    double *u = ftct_grid_values(grid, 0), *old = ftct_grid_scratch(grid, points);
    if (!old)
        return FTCT_NO_MEMORY;
    for (int64_t sweep = 0; sweep < steps * dim; sweep++) {
        memcpy(old, u, points * sizeof *u);
        advect_along(grid, (int)(sweep % dim), dt, old, u);
    }
    return FTCT_OK;
}

static double preferred_step(void *user, const ftct_grid *grid)
{
    (void)user;
    double step = 1;
    for (int axis = 0; axis < dim; axis++)
        step = fmin(step, ftct_grid_spacing(grid, axis) / 4);
    return step;
}

ftct_status ftct_plugin(ftct_options *options, ftct_solver *solver)
{
    ftct_solver_set_name(solver, "ripple");
    ftct_solver_set_fill(solver, fill);
    ftct_solver_set_advance(solver, advance);
    ftct_solver_set_preferred_step(solver, preferred_step);
    ftct_solver_set_exact(solver, exact);
    FTCT_TRY(ftct_options_numbers(options, "order", 1, &order));
    FTCT_TRY(ftct_options_dim(options, &dim));
    return ftct_options_numbers(options, "amplitudes", (size_t)dim, amplitudes);
}
