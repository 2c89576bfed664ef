/* Two of the bases keep the mass through 100 combinations, while grids are lost. */
#include "api.h"

enum { ROUNDS = 100 };

/* No symmetry of these values keeps their mass by luck, and their integral differs between grids
 * until the first combination. */
static ftct_status fill_unevenly(void *user, ftct_grid *grid)
{
    (void)user;
    for (int64_t point = 0; point < ftct_grid_points(grid); point++) {
        double x[2];
        ftct_grid_position(grid, point, x);
        for (int field = 0; field < ftct_grid_fields(grid); field++)
            ftct_grid_values(grid, field)[point] = exp(x[0] * sin(PI / 5 * x[1] + field));
    }
    return FTCT_OK;
}

static double mass(void *user, const ftct_grid *grid)
{
    (void)user;
    double sum = 0;
    for (int field = 0; field < ftct_grid_fields(grid); field++)
        for (int64_t point = 0; point < ftct_grid_points(grid); point++)
            sum += ftct_grid_weight(grid, point) * ftct_grid_values(grid, field)[point];
    return sum;
}

static void lose_grids(ftct_options *options)
{
    ftct_scheme *scheme;
    OK(ftct_scheme_create(options, &scheme));
    for (int round = 1; round <= ROUNDS; round++)
        for (size_t grid = 0; grid < ftct_scheme_grid_count(scheme); grid++)
            if (uniform() < 0.1)
                lose(options, scheme, round, grid);
    ftct_scheme_free(scheme);
}

/* The greatest relative change of the mass. */
static double drift(const ftct_solver *solver, const char *basis)
{
    ftct_options *options = diffusion_options();
    OK(ftct_options_set(options, "basis", basis));
    OK(ftct_options_set(options, "combinations", "100"));
    lose_grids(options);
    ftct_run *run;
    OK(ftct_run_create(options, solver, &run));
    double first, now, worst = 0;
    OK(ftct_run_combine_scalar(run, mass, NULL, &first));
    for (int round = 1; round <= ROUNDS; round++) {
        OK(ftct_run_round(run));
        OK(ftct_run_combine_scalar(run, mass, NULL, &now));
        CHECK(isfinite(now));
        worst = fmax(worst, fabs(now / first - 1));
    }
    OK(ftct_run_finish(run));
    CHECK(figure(run, "dropped") >= 30);
    worst = fmax(worst, fabs(figure(run, "mass_final") / figure(run, "mass_initial") - 1));
    printf("%s: the mass changes by %.2e\n", basis, worst);
    ftct_run_free(run);
    ftct_options_free(options);
    return worst;
}

int main(void)
{
    static Diffusion diffusion;
    ftct_solver *solver = diffusion_solver(&diffusion);
    ftct_solver_set_fill(solver, fill_unevenly);
    ftct_solver_set_exact(solver, NULL);
    CHECK(drift(solver, "hat") > 1e-8);
    CHECK(drift(solver, "biorthogonal") <= 1e-12);
    CHECK(drift(solver, "fullweighting") <= 1e-12);
    ftct_solver_free(solver);
    ftct_finish();
    return 0;
}
