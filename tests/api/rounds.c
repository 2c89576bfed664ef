/* A caller's view of a run, with mixed axes and several fields, many times in one process. */
#include "api.h"

static Diffusion diffusion;
static ftct_solver *solver;

static ftct_run *new_run(const char *recovery)
{
    ftct_options *options = diffusion_options();
    OK(ftct_options_set(options, "recovery", recovery));
    ftct_run *run;
    OK(ftct_run_create(options, solver, &run));
    ftct_options_free(options);
    return run;
}

static void check_values(ftct_run *run)
{
    /* The corners, a periodic image, and points that lie on no grid. */
    static const double points[][2] = {{-2, 0}, {3, 10}, {0.3, 17.1}, {2.71, 3.14}, {-1.99, 9.99}};
    enum { POINTS = sizeof points / sizeof *points };
    double values[POINTS][DIFFUSION_FIELDS], exact;
    OK(ftct_run_evaluate(run, POINTS, *points, *values));
    for (int point = 0; point < POINTS; point++)
        for (int field = 0; field < DIFFUSION_FIELDS; field++) {
            CHECK(ftct_solver_exact(solver, points[point], ftct_run_time(run), field, &exact));
            CHECK(fabs(values[point][field] - exact) < 0.01);
        }
}

static double integral(void *field, const ftct_grid *grid)
{
    CHECK(ftct_grid_state(grid));
    double sum = 0;
    for (int64_t point = 0; point < ftct_grid_points(grid); point++)
        sum += ftct_grid_weight(grid, point) * ftct_grid_values(grid, *(int *)field)[point];
    return sum;
}

static double stepping_gives_the_exact_solution(void)
{
    ftct_run *run = new_run("recombine");
    double lower, upper, value[DIFFUSION_FIELDS];
    bool periodic;
    ftct_run_axis(run, 0, &lower, &upper, &periodic);
    CHECK(lower == -2 && upper == 3 && !periodic && ftct_run_fields(run) == DIFFUSION_FIELDS);
    check_values(run);
    for (int round = 1; round <= 4; round++) {
        CHECK(ftct_run_rounds_left(run) == 5 - round);
        OK(ftct_run_round(run));
        CHECK(fabs(ftct_run_time(run) - 0.125 * round) < 0.01);
        check_values(run);
        for (int field = 0; field < DIFFUSION_FIELDS; field++) {
            OK(ftct_run_combine_scalar(run, integral, &field, value));
            CHECK(fabs(*value / 50 - (1 + field)) < 1e-6);
        }
    }
    CHECK(ftct_run_round(run) == FTCT_BAD_INPUT);
    CHECK(ftct_run_evaluate(run, 1, (const double[]){3.5, 1}, value) == FTCT_BAD_INPUT);
    const ftct_scheme *scheme = ftct_run_scheme(run);
    for (size_t grid = 0; grid < ftct_scheme_grid_count(scheme); grid++)
        CHECK(ftct_run_coefficient(run, grid) == ftct_scheme_coefficient(scheme, grid));
    return finish_diffusion(run);
}

static void two_runs_can_take_turns(double error)
{
    ftct_run *first = new_run("recombine"), *second = new_run("recombine");
    OK(ftct_run_round(first));
    OK(ftct_run_round(second));
    OK(ftct_run_round(first));
    CHECK(fabs(finish_diffusion(first) / error - 1) < 1e-9);
    CHECK(fabs(finish_diffusion(second) / error - 1) < 1e-9);
}

static void fail_on_the_last_rank(ftct_status failure)
{
    if (ftct_rank() == ftct_ranks() - 1)
        diffusion.failure = (int)failure;
}

static void a_fatal_failure_reaches_every_rank(void)
{
    ftct_run *run = new_run("recombine");
    fail_on_the_last_rank(FTCT_SOLVER_ERROR);
    CHECK(ftct_run_finish(run) == FTCT_SOLVER_ERROR);
    CHECK(strstr(ftct_message(), "the test asked for this failure"));
    ftct_run_free(run);
}

static void a_failed_grid_is_redone(double error)
{
    ftct_run *run = new_run("resubmit");
    OK(ftct_run_round(run));
    fail_on_the_last_rank(FTCT_GRID_FAILED);
    OK(ftct_run_round(run));
    CHECK(figure(run, "faults") == 1 && figure(run, "resubmitted") == 1);
    CHECK(fabs(finish_diffusion(run) / error - 1) < 1e-9);
}

int main(void)
{
    OK(ftct_start());
    solver = diffusion_solver(&diffusion);
    const double error = stepping_gives_the_exact_solution();
    two_runs_can_take_turns(error);
    a_fatal_failure_reaches_every_rank();
    a_failed_grid_is_redone(error);
    CHECK(diffusion.setups > 0 && diffusion.setups == diffusion.releases);
    if (ftct_rank() == 0)
        printf("%.8e\n", error);
    ftct_solver_free(solver);
    ftct_finish();
    return 0;
}
