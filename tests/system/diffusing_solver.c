/* Diffusion of one mode on axes of every kind: a sine between faces that are zero or closed, and a
 * cosine about 2 on a periodic axis. Field f is f + 1 times the first. */
#include <ftct.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    int dim;
    ftct_axis_kind kinds[FTCT_MAX_DIM];
    double lower[FTCT_MAX_DIM], upper[FTCT_MAX_DIM];
} Diffusion;

static double exact(void *user, const double *x, double time, int field)
{
    const Diffusion *problem = user;
    double u = field + 1;
    for (int axis = 0; axis < problem->dim; axis++) {
        const bool periodic = problem->kinds[axis] == FTCT_AXIS_PERIODIC;
        const double k = (periodic ? 2 : 1) * M_PI / (problem->upper[axis] - problem->lower[axis]);
        const double phase = k * (x[axis] - problem->lower[axis]), decay = exp(-k * k * time);
        u *= periodic ? 2 + decay * cos(phase) : decay * sin(phase);
    }
    return u;
}

static ftct_status fill(void *user, ftct_grid *grid)
{
    const Diffusion *problem = user;
    for (int axis = 0; axis < problem->dim; axis++)
        if (ftct_grid_boundary(grid, axis) != problem->kinds[axis])
            return ftct_fail(FTCT_SOLVER_ERROR, "the grid and the options differ on axis %d", axis);
    for (int field = 0; field < ftct_grid_fields(grid); field++)
        for (int64_t point = 0; point < ftct_grid_points(grid); point++) {
            double x[FTCT_MAX_DIM];
            ftct_grid_position(grid, point, x);
            ftct_grid_values(grid, field)[point] = exact(user, x, 0, field);
        }
    return FTCT_OK;
}

static void diffuse_along(const ftct_grid *grid, int axis, double dt, const double *old, double *u)
{
    const int64_t stride = ftct_grid_stride(grid, axis), size = ftct_grid_size(grid, axis);
    const int64_t across = (size - 1) * stride;
    const double rate = dt / pow(ftct_grid_spacing(grid, axis), 2);
    const ftct_axis_kind kind = ftct_grid_boundary(grid, axis);
    const double wraps = kind == FTCT_AXIS_PERIODIC;
    for (int64_t p = 0; p < ftct_grid_points(grid); p++) {
        const int64_t i = p / stride % size;
        const double below = i > 0 ? old[p - stride] : wraps * old[p + across];
        const double above = i < size - 1 ? old[p + stride] : wraps * old[p - across];
        if (kind != FTCT_AXIS_CLOSED || (i > 0 && i < size - 1))
            u[p] += rate * (below - 2 * old[p] + above);
    }
}

static ftct_status advance(void *user, ftct_grid *grid, double time, double dt, int64_t steps)
{
    (void)user;
    (void)time;
    const size_t points = (size_t)ftct_grid_points(grid);
    double *old = ftct_grid_scratch(grid, points);
    if (!old)
        return FTCT_NO_MEMORY;
    for (int field = 0; field < ftct_grid_fields(grid); field++)
        for (int64_t step = 0; step < steps; step++) {
            double *u = ftct_grid_values(grid, field);
            memcpy(old, u, points * sizeof *u);
            for (int axis = 0; axis < ftct_grid_dim(grid); axis++)
                diffuse_along(grid, axis, dt, old, u);
        }
    return FTCT_OK;
}

ftct_status ftct_plugin(ftct_options *options, ftct_solver *solver)
{
    Diffusion *problem = calloc(1, sizeof *problem);
    if (!problem)
        return ftct_fail(FTCT_NO_MEMORY, "out of memory");
    ftct_solver_set_user(solver, problem, free);
    ftct_solver_set_name(solver, "diffusing");
    ftct_solver_set_fill(solver, fill);
    ftct_solver_set_advance(solver, advance);
    ftct_solver_set_exact(solver, exact);
    ftct_solver_set_halo(solver, 1);
    ftct_solver_set_axes(solver, FTCT_AXIS_PERIODIC | FTCT_AXIS_CLOSED | FTCT_AXIS_ZERO |
                                     FTCT_AXIS_ANY_SIZE);
    FTCT_TRY(ftct_options_dim(options, &problem->dim));
    for (int axis = 0; axis < problem->dim; axis++) {
        FTCT_TRY(
            ftct_options_axis(options, axis, &problem->lower[axis], &problem->upper[axis], NULL));
        FTCT_TRY(ftct_options_boundary(options, axis, &problem->kinds[axis]));
    }
    return FTCT_OK;
}
