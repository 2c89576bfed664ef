/* Plain interpolation, held to the error bound of Harding, Hegland, Larson and Southern, and under
 * faults to their two propositions on the expected error. */
#include "api.h"

enum { DIM = 3, LEVEL = 8, SAMPLES = 2000, TRIALS = 20 };

static double points[SAMPLES][DIM];
static ftct_solver *solver;

/* It vanishes on the boundary, and its mixed second derivative is (-2)^DIM everywhere. */
static double bubble(const double *x)
{
    double u = 1;
    for (int axis = 0; axis < DIM; axis++)
        u *= x[axis] * (1 - x[axis]);
    return u;
}

static ftct_status fill(void *user, ftct_grid *grid)
{
    (void)user;
    for (int64_t point = 0; point < ftct_grid_points(grid); point++) {
        double x[DIM];
        ftct_grid_position(grid, point, x);
        ftct_grid_values(grid, 0)[point] = bubble(x);
    }
    return FTCT_OK;
}

/* The paper's epsilon_n. */
static double error_bound(int level)
{
    double sum = 0, binomial = 1;
    for (int k = 0; k < DIM; k++) {
        sum += binomial * pow(3, k + 1 - DIM);
        binomial *= (level + DIM - k) / (k + 1.0);
    }
    return pow(3, -DIM - 1) * pow(4, -level) * pow(2, DIM) * sum;
}

static ftct_options *classical(int level)
{
    char text[16];
    snprintf(text, sizeof text, "%d", level);
    return OPTIONS("dim", "3", "level", text, "truncation", "0", "boundary", "closed",
                   "combinations", "1");
}

/* Frees the options. */
static double l2_error(ftct_options *options)
{
    static double values[SAMPLES];
    ftct_run *run;
    OK(ftct_run_create(options, solver, &run));
    OK(ftct_run_finish(run));
    OK(ftct_run_evaluate(run, SAMPLES, *points, values));
    ftct_run_free(run);
    ftct_options_free(options);
    double sum = 0;
    for (int i = 0; i < SAMPLES; i++)
        sum += pow(values[i] - bubble(points[i]), 2);
    return sqrt(sum / SAMPLES);
}

/* The chance of a Weibull fault (scale 100, shape 0.7) in a grid `depth` layers below the top,
 * where a grid takes 5 seconds. */
static double chance(int depth)
{
    return 1 - exp(-pow(ldexp(5, -depth) / 100, 0.7));
}

static double mean_error_under_faults(const char *drop_layers)
{
    double sum = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        ftct_options *options = classical(LEVEL);
        OK(ftct_options_set(options, "drop-layers", drop_layers));
        ftct_scheme *scheme;
        OK(ftct_scheme_create(options, &scheme));
        for (size_t grid = 0; grid < ftct_scheme_grid_count(scheme); grid++)
            if (uniform() < chance(LEVEL - level_sum(scheme, grid)))
                lose(options, scheme, 1, grid);
        ftct_scheme_free(scheme);
        sum += l2_error(options);
    }
    return sum / TRIALS;
}

/* The bound is not tight, so the factor is asked of the measured error too. */
static void check_proposition(const char *drop_layers, double factor, double fault_free)
{
    const double mean = mean_error_under_faults(drop_layers);
    printf("dropping %s layers: %.3f times the error, of at most %.3f\n", drop_layers,
           mean / fault_free, factor);
    CHECK(mean <= factor * error_bound(LEVEL));
    CHECK(mean > 1.05 * fault_free && mean <= factor * fault_free);
}

int main(void)
{
    for (int i = 0; i < SAMPLES; i++)
        for (int axis = 0; axis < DIM; axis++)
            points[i][axis] = uniform();
    OK(ftct_solver_create(&solver));
    ftct_solver_set_fill(solver, fill);

    double error = l2_error(classical(4));
    for (int level = 5; level <= LEVEL; level++) {
        const double coarser = error;
        error = l2_error(classical(level));
        printf("level %d: error %.3e, bound %.3e\n", level, error, error_bound(level));
        CHECK(error <= error_bound(level) && error < coarser / 2);
    }
    check_proposition("1", 1 + 3 * chance(0), error);
    check_proposition("2", fmin(16, 1 + 3 * (chance(0) + (DIM + 4) * chance(1))), error);
    ftct_solver_free(solver);
    ftct_finish();
    return 0;
}
