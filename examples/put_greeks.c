/* Prices the put of put.c, and prints its delta and gamma beside the closed form. It leaves the
 * solution in put.h5. */
#include <math.h>
#include <stdio.h>

#include "main.h"
#include "put.h"

static const char path[] = "put.h5";

/* Today's prices lie at the origin. Derivatives need more than linear interpolation. */
static ftct_status read_derivatives(ftct_solution *solution, double *derivatives)
{
    const double origin[ASSETS] = {0};
    for (int derivative = FTCT_VALUE; derivative <= FTCT_SECOND_DERIVATIVE; derivative++) {
        FTCT_TRY(ftct_solution_set_quantity(solution, (const int[ASSETS]){derivative}, 4));
        FTCT_TRY(ftct_solution_evaluate(solution, 1, origin, &derivatives[derivative]));
    }
    return FTCT_OK;
}

/* The mean over the points whose coordinates are each -1.1, 0.1 or 0.9, which lie on no grid. */
static ftct_status measure_error_nearby(ftct_solution *solution, double *error)
{
    enum { POINTS = 3 * 3 * 3 * 3 * 3 };
    static const double places[] = {-1.1, 0.1, 0.9};
    double points[POINTS][ASSETS], prices[POINTS];
    for (int point = 0; point < POINTS; point++)
        for (int axis = 0, rest = point; axis < ASSETS; axis++, rest /= 3)
            points[point][axis] = places[rest % 3];
    FTCT_TRY(ftct_solution_set_quantity(solution, NULL, 4));
    FTCT_TRY(ftct_solution_evaluate(solution, POINTS, (const double *)points, prices));
    for (int point = 0; point < POINTS; point++)
        *error += fabs(prices[point] - put_exact_price(points[point])) / POINTS;
    return FTCT_OK;
}

static ftct_status print_greeks(void)
{
    ftct_solution *solution = NULL;
    double derivatives[3] = {0}, error = 0;
    FTCT_TRY(ftct_solution_open(path, &solution));
    ftct_status status = read_derivatives(solution, derivatives);
    if (status == FTCT_OK)
        status = measure_error_nearby(solution, &error);
    ftct_solution_free(solution);
    FTCT_TRY(status);
    const Greeks found = put_greeks(derivatives), exact = put_closed_form();
    printf("%-16s%12s%12s\n", "", "computed", "exact");
    printf("%-16s%12.5f%12.5f\n", "price", found.price, exact.price);
    printf("%-16s%12.6f%12.6f\n", "delta", found.delta, exact.delta);
    printf("%-16s%12.7f%12.7f\n", "gamma", found.gamma, exact.gamma);
    printf("%-16s%12.4g\n", "error_nearby", error);
    return FTCT_OK;
}

/* A run on one full grid has no estimate. */
static void print_figures(ftct_run *run)
{
    static const char *const keys[] = {"error_estimate", "grids",   "points",
                                       "steps",          "updates", "seconds.wall"};
    for (size_t i = 0; i < sizeof keys / sizeof *keys; i++) {
        double value;
        if (ftct_run_figure(run, keys[i], &value) == FTCT_OK)
            printf("%-16s%12.4g\n", keys[i], value);
    }
}

ftct_status simulate(ftct_run *run)
{
    FTCT_TRY(ftct_run_finish(run));
    if (ftct_run_time(run) != 1)
        return ftct_fail(FTCT_BAD_INPUT, "the put expires in a year; leave out --end-time");
    FTCT_TRY(ftct_run_write(run, path));
    FTCT_TRY(ftct_agree(ftct_rank() == 0 ? print_greeks() : FTCT_OK));
    if (ftct_rank() == 0)
        print_figures(run);
    return FTCT_OK;
}
