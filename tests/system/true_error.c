/* Does a run with the flags "--name value", round by round. It prints the report with one more key,
 * true_error: the mean absolute error at random points, which are not those of the estimate. */
#include <ftct.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { POINTS = 2000, MOST_FIELDS = 4 };

static ftct_status measure(ftct_run *run, const ftct_solver *solver, double *error)
{
    static double points[POINTS * FTCT_MAX_DIM], values[POINTS * MOST_FIELDS];
    const int dim = ftct_scheme_dim(ftct_run_scheme(run)), fields = ftct_run_fields(run);
    if (fields > MOST_FIELDS)
        return ftct_fail(FTCT_BAD_INPUT, "too many fields");
    unsigned short seed[3] = {1, 2, 3};
    for (int i = 0; i < POINTS * dim; i++) {
        double lower = 0, upper = 0;
        ftct_run_axis(run, i % dim, &lower, &upper, NULL);
        points[i] = lower + (upper - lower) * erand48(seed);
    }
    FTCT_TRY(ftct_run_evaluate(run, POINTS, points, values));
    *error = 0;
    for (int i = 0; i < POINTS * fields; i++) {
        double exact = 0;
        if (!ftct_solver_exact(solver, &points[(size_t)(i / fields * dim)], ftct_run_time(run),
                               i % fields, &exact))
            return ftct_fail(FTCT_BAD_INPUT, "the solver knows no exact solution");
        *error += fabs(values[i] - exact) / (POINTS * fields);
    }
    return FTCT_OK;
}

static ftct_status solve(ftct_run *run, const ftct_solver *solver)
{
    while (ftct_run_rounds_left(run) > 0)
        FTCT_TRY(ftct_run_round(run));
    double error = 0;
    const char *report = NULL;
    FTCT_TRY(measure(run, solver, &error));
    FTCT_TRY(ftct_run_report(run, &report));
    if (ftct_rank() == 0)
        printf("{\"true_error\": %.17g,%s\n", error, report + 1);
    return FTCT_OK;
}

static ftct_status set_up(char **flags, ftct_options **options, ftct_solver **solver)
{
    FTCT_TRY(ftct_options_create(options));
    for (; flags[0] && flags[1]; flags += 2)
        FTCT_TRY(ftct_options_set(*options, flags[0] + 2, flags[1]));
    return ftct_solver_load(*options, solver);
}

int main(int argc, char **argv)
{
    ftct_options *options = NULL;
    ftct_solver *solver = NULL;
    ftct_run *run = NULL;
    ftct_status status = set_up(argv + (argc > 0), &options, &solver);
    if (status == FTCT_OK)
        status = ftct_run_create(options, solver, &run);
    if (status == FTCT_OK)
        status = solve(run, solver);
    if (status != FTCT_OK)
        (void)fprintf(stderr, "%s\n", ftct_message());
    ftct_run_free(run);
    ftct_solver_free(solver);
    ftct_options_free(options);
    ftct_finish();
    return status != FTCT_OK;
}
