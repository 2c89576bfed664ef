/* Runs a small solver that suits any axes, and prints what the library's readings give, as JSON.
 *
 *     reading_program ROUNDS POINTS.csv [--name value]...
 *
 * It stops after ROUNDS rounds, unless that is 0. On one rank it also finds the error anew, by
 * ftct_run_evaluate at the points where the run has asked for the exact solution. */
#include <ftct.h>
#include <math.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_POINTS = 1 << 19, MOST_FIELDS = 2 };

static int dim;
static double points[MOST_POINTS * FTCT_MAX_DIM], values[MOST_POINTS * MOST_FIELDS];
static atomic_size_t point_count;

/* No product of functions of one axis each, so that every subspace matters. */
static double target(const double *x, int field)
{
    double sum = field;
    for (int axis = 0; axis < dim; axis++)
        sum += sin(2 * M_PI * x[axis] + axis) / (axis + 1);
    return cos(sum);
}

static double exact(void *user, const double *x, double time, int field)
{
    (void)user, (void)time;
    const size_t point = field == 0 ? point_count++ : MOST_POINTS;
    if (point < MOST_POINTS)
        memcpy(&points[point * (size_t)dim], x, (size_t)dim * sizeof *x);
    return target(x, field);
}

static ftct_status fill(void *user, ftct_grid *grid)
{
    (void)user;
    double x[FTCT_MAX_DIM];
    for (int64_t point = 0; point < ftct_grid_points(grid); point++) {
        ftct_grid_position(grid, point, x);
        for (int field = 0; field < ftct_grid_fields(grid); field++)
            ftct_grid_values(grid, field)[point] = target(x, field);
    }
    return FTCT_OK;
}

/* Mixes each value with its two neighbours along the axis, unequally. */
static void smear(const ftct_grid *grid, int axis, const double *old, double *u)
{
    const int64_t size = ftct_grid_size(grid, axis), stride = ftct_grid_stride(grid, axis);
    const int64_t across = (size - 1) * stride;
    const double wraps = ftct_grid_periodic(grid, axis);
    for (int64_t at = 0; at < ftct_grid_points(grid); at++) {
        const int64_t index = at / stride % size;
        const double below = index > 0 ? old[at - stride] : wraps * old[at + across];
        const double above = index < size - 1 ? old[at + stride] : wraps * old[at - across];
        u[at] += 0.05 * (below - old[at]) + 0.02 * (above - old[at]);
    }
}

static ftct_status advance(void *user, ftct_grid *grid, double time, double dt, int64_t steps)
{
    (void)user, (void)time, (void)dt;
    const size_t count = (size_t)ftct_grid_points(grid);
    double *old = ftct_grid_scratch(grid, count);
    if (!old)
        return FTCT_NO_MEMORY;
    for (int64_t pass = 0; pass < steps * ftct_grid_fields(grid); pass++) {
        double *u = ftct_grid_values(grid, (int)(pass / steps));
        memcpy(old, u, count * sizeof *u);
        for (int axis = 0; axis < dim; axis++)
            smear(grid, axis, old, u);
    }
    return FTCT_OK;
}

static ftct_status print_evaluated_error(ftct_run *run)
{
    const size_t count = point_count, fields = (size_t)ftct_run_fields(run);
    if (count == 0 || count > MOST_POINTS)
        return ftct_fail(FTCT_RUNTIME_ERROR, "the error was measured at %zu points", count);
    FTCT_TRY(ftct_run_evaluate(run, count, points, values));
    double sum = 0, weight = 0, greatest = 0;
    for (size_t i = 0; i < count * fields; i++) {
        const double *x = &points[i / fields * (size_t)dim];
        double copies = 1; /* a point on a periodic face is also on the opposite one */
        for (int axis = 0; axis < dim; axis++) {
            double lower = 0;
            bool periodic = false;
            ftct_run_axis(run, axis, &lower, NULL, &periodic);
            copies *= periodic && x[axis] == lower ? 2 : 1;
        }
        const double miss = fabs(values[i] - target(x, (int)(i % fields)));
        sum += copies * miss;
        weight += copies;
        greatest = fmax(greatest, miss);
    }
    printf("{\"evaluated_l1\": %.17g, \"evaluated_max\": %.17g}\n", sum / weight, greatest);
    return FTCT_OK;
}

static ftct_status print_values(ftct_run *run, const char *path)
{
    FILE *file = fopen(path, "r");
    if (!file)
        return ftct_fail(FTCT_IO_ERROR, "cannot open %s", path);
    size_t numbers = 0;
    for (char word[64]; numbers < MOST_POINTS && fscanf(file, "%63[^,\n]%*c", word) == 1;)
        points[numbers++] = strtod(word, NULL);
    (void)fclose(file);
    const size_t count = numbers / (size_t)dim;
    FTCT_TRY(ftct_run_evaluate(run, count, points, values));
    if (ftct_rank() > 0)
        return FTCT_OK;
    printf("{\"values\": [");
    for (size_t i = 0; i < count * (size_t)ftct_run_fields(run); i++)
        printf("%s%.17g", i > 0 ? ", " : "", values[i]);
    printf("]}\n");
    return FTCT_OK;
}

static ftct_status simulate(ftct_run *run, long rounds, const char *path)
{
    for (long round = 0; round < rounds; round++)
        FTCT_TRY(ftct_run_round(run));
    if (rounds > 0)
        return FTCT_OK;
    FTCT_TRY(ftct_run_finish(run));
    const char *report = NULL;
    FTCT_TRY(ftct_run_report(run, &report));
    if (ftct_rank() == 0)
        puts(report);
    if (ftct_ranks() == 1)
        FTCT_TRY(print_evaluated_error(run));
    return print_values(run, path);
}

static ftct_status set_up(char **flags, ftct_options **options, ftct_solver **solver)
{
    FTCT_TRY(ftct_options_create(options));
    for (; flags[0] && flags[1]; flags += 2)
        FTCT_TRY(ftct_options_set(*options, flags[0] + strlen("--"), flags[1]));
    FTCT_TRY(ftct_solver_create(solver));
    ftct_solver_set_fill(*solver, fill);
    ftct_solver_set_advance(*solver, advance);
    ftct_solver_set_exact(*solver, exact);
    ftct_solver_set_halo(*solver, 1);
    ftct_solver_set_axes(*solver, FTCT_AXIS_PERIODIC | FTCT_AXIS_CLOSED | FTCT_AXIS_ZERO |
                                      FTCT_AXIS_ANY_SIZE);
    return ftct_options_dim(*options, &dim);
}

int main(int argc, char **argv)
{
    ftct_options *options = NULL;
    ftct_solver *solver = NULL;
    ftct_run *run = NULL;
    ftct_status status = argc < 3 ? ftct_fail(FTCT_BAD_INPUT, "too few arguments")
                                  : set_up(argv + 3, &options, &solver);
    if (status == FTCT_OK)
        status = ftct_run_create(options, solver, &run);
    if (status == FTCT_OK)
        status = simulate(run, strtol(argv[1], NULL, 10), argv[2]);
    if (status != FTCT_OK)
        (void)fprintf(stderr, "%s\n", ftct_message());
    ftct_run_free(run);
    ftct_solver_free(solver);
    ftct_options_free(options);
    ftct_finish();
    return (int)status;
}
