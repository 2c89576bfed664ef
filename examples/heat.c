/* The heat equation u_t = kappa * laplace(u) with Dirichlet boundaries, on any box in any
 * dimension. docs/tutorial.md walks through it. */
#include <ftct.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    int dim;
    double kappa;
} Heat;

/* A decaying mode, which gives the initial values, the boundary values and the error. */
static double exact(void *user, const double *x, double time, int field)
{
    const Heat *heat = user;
    const double pi = acos(-1);
    double u = exp(-heat->kappa * heat->dim * pi * pi * time);
    for (int axis = 0; axis < heat->dim; axis++)
        u *= sin(pi * x[axis]);
    (void)field;
    return u;
}

static void prescribe(void *user, ftct_grid *grid, int64_t point, double time)
{
    double x[FTCT_MAX_DIM];
    ftct_grid_position(grid, point, x);
    ftct_grid_values(grid, 0)[point] = exact(user, x, time, 0);
}

static ftct_status fill(void *user, ftct_grid *grid)
{
    for (int64_t point = 0; point < ftct_grid_points(grid); point++)
        prescribe(user, grid, point, 0);
    return FTCT_OK;
}

/* Forward Euler with central differences, one axis at a time. */
static ftct_status advance(void *user, ftct_grid *grid, double time, double dt, int64_t steps)
{
    const Heat *heat = user;
    const int64_t points = ftct_grid_points(grid);
    double *u = ftct_grid_values(grid, 0), *old = ftct_grid_scratch(grid, (size_t)points);
    if (!old)
        return FTCT_NO_MEMORY;
    for (int64_t step = 1; step <= steps; step++) {
        memcpy(old, u, (size_t)points * sizeof *u);
        for (int axis = 0; axis < heat->dim; axis++) {
            const int64_t stride = ftct_grid_stride(grid, axis);
            const double rate = heat->kappa * dt / pow(ftct_grid_spacing(grid, axis), 2);
            for (int64_t p = stride; p < points - stride; p++)
                u[p] += rate * (old[p - stride] - 2 * old[p] + old[p + stride]);
        }
        for (int axis = 0; axis < heat->dim; axis++) {
            const int64_t stride = ftct_grid_stride(grid, axis);
            const int64_t across = stride * (ftct_grid_size(grid, axis) - 1);
            for (int64_t face = 0; face < points; face += across + stride)
                for (int64_t p = face; p < face + stride; p++) {
                    prescribe(user, grid, p, time + (double)step * dt);
                    prescribe(user, grid, p + across, time + (double)step * dt);
                }
        }
    }
    return FTCT_OK;
}

static double stable_step(void *user, const ftct_grid *grid)
{
    const Heat *heat = user;
    double sum = 0;
    for (int axis = 0; axis < heat->dim; axis++)
        sum += 2 * heat->kappa / pow(ftct_grid_spacing(grid, axis), 2);
    return 1 / sum;
}

ftct_status ftct_plugin(ftct_options *options, ftct_solver *solver)
{
    Heat *heat = malloc(sizeof *heat);
    if (!heat)
        return ftct_fail(FTCT_NO_MEMORY, "out of memory");
    *heat = (Heat){.kappa = 0.1};
    ftct_solver_set_user(solver, heat, free);
    ftct_solver_set_name(solver, "heat");
    ftct_solver_set_fill(solver, fill);
    ftct_solver_set_advance(solver, advance);
    ftct_solver_set_stable_step(solver, stable_step);
    ftct_solver_set_exact(solver, exact);
    ftct_solver_set_halo(solver, 1);
    ftct_solver_set_axes(solver, FTCT_AXIS_CLOSED | FTCT_AXIS_ANY_SIZE);

    FTCT_TRY(ftct_options_numbers(options, "kappa", 1, &heat->kappa));
    if (heat->kappa <= 0)
        return ftct_fail(FTCT_BAD_INPUT, "kappa is %g; give a positive one", heat->kappa);
    if (ftct_options_fields(options) != 1)
        return ftct_fail(FTCT_BAD_INPUT, "heat has one field; give --fields 1");
    FTCT_TRY(ftct_options_set_default(options, "boundary", "closed"));
    FTCT_TRY(ftct_options_set_default(options, "lmin", "3,3"));
    FTCT_TRY(ftct_options_set_default(options, "lmax", "7,7"));
    return ftct_options_dim(options, &heat->dim);
}
