#include "api.h"

static double exact(void *user, const double *x, double time, int field)
{
    (void)user;
    const double k = PI / 5;
    return 1 + field + exp(-2 * k * k * time) * cos(k * (x[0] + 2)) * sin(k * x[1] + field) +
           exp(-4 * k * k * time) * cos(2 * k * (x[0] + 2)) / 2;
}

/* The state is room for a copy of one field. */
static ftct_status setup(void *user, ftct_grid *grid)
{
    CHECK(!ftct_grid_state(grid));
    ftct_grid_set_state(grid, calloc((size_t)ftct_grid_points(grid), sizeof(double)));
    ((Diffusion *)user)->setups++;
    return ftct_grid_state(grid) ? FTCT_OK : FTCT_NO_MEMORY;
}

static void release(void *user, ftct_grid *grid)
{
    free(ftct_grid_state(grid));
    ((Diffusion *)user)->releases++;
}

static ftct_status fill(void *user, ftct_grid *grid)
{
    CHECK(!ftct_grid_periodic(grid, 0) && ftct_grid_periodic(grid, 1));
    CHECK(ftct_grid_size(grid, 0) == (1 << ftct_grid_level(grid, 0)) + 1);
    CHECK(ftct_grid_size(grid, 1) == 1 << ftct_grid_level(grid, 1));
    for (int64_t point = 0; point < ftct_grid_points(grid); point++) {
        double x[2];
        ftct_grid_position(grid, point, x);
        for (int field = 0; field < ftct_grid_fields(grid); field++)
            ftct_grid_values(grid, field)[point] = exact(user, x, 0, field);
    }
    return FTCT_OK;
}

static void diffuse(const ftct_grid *grid, double *u, double dt)
{
    const int64_t nx = ftct_grid_size(grid, 0), ny = ftct_grid_size(grid, 1);
    const double rx = dt / pow(ftct_grid_spacing(grid, 0), 2);
    const double ry = dt / pow(ftct_grid_spacing(grid, 1), 2);
    const double *old = memcpy(ftct_grid_state(grid), u, (size_t)(nx * ny) * sizeof *u);
    for (int64_t j = 0; j < ny; j++) {
        const double *row = old + j * nx;
        const double *below = old + (j + ny - 1) % ny * nx, *above = old + (j + 1) % ny * nx;
        for (int64_t i = 0; i < nx; i++) {
            const double left = row[i > 0 ? i - 1 : 1], right = row[i < nx - 1 ? i + 1 : nx - 2];
            u[j * nx + i] +=
                rx * (left - 2 * row[i] + right) + ry * (below[i] - 2 * row[i] + above[i]);
        }
    }
}

static ftct_status advance(void *user, ftct_grid *grid, double time, double dt, int64_t steps)
{
    (void)time;
    const ftct_status failure =
        (ftct_status)atomic_exchange(&((Diffusion *)user)->failure, FTCT_OK);
    if (failure != FTCT_OK)
        return ftct_fail(failure, "the test asked for this failure");
    for (int field = 0; field < ftct_grid_fields(grid); field++)
        for (int64_t step = 0; step < steps; step++)
            diffuse(grid, ftct_grid_values(grid, field), dt);
    return FTCT_OK;
}

static double stable_step(void *user, const ftct_grid *grid)
{
    (void)user;
    return 0.5 / (pow(ftct_grid_spacing(grid, 0), -2) + pow(ftct_grid_spacing(grid, 1), -2));
}

ftct_options *diffusion_options(void)
{
    return OPTIONS("lmin", "3,3", "lmax", "6,6", "domain", "-2:3,0:10", "boundary",
                   "closed,periodic", "fields", "3", "end-time", "0.5", "combinations", "4");
}

ftct_solver *diffusion_solver(Diffusion *diffusion)
{
    ftct_solver *solver;
    OK(ftct_solver_create(&solver));
    ftct_solver_set_user(solver, diffusion, NULL);
    ftct_solver_set_setup(solver, setup);
    ftct_solver_set_release(solver, release);
    ftct_solver_set_fill(solver, fill);
    ftct_solver_set_advance(solver, advance);
    ftct_solver_set_stable_step(solver, stable_step);
    ftct_solver_set_exact(solver, exact);
    return solver;
}

double finish_diffusion(ftct_run *run)
{
    OK(ftct_run_finish(run));
    const double error = figure(run, "error_l1");
    ftct_run_free(run);
    CHECK(error > 0 && error < 1e-3);
    return error;
}
