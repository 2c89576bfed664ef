/* A user's program that knows nothing of `ftct launch`. It runs killing_solver.c at two
 * speeds, round by round, and prints the errors. */
#include <ftct.h>
#include <stdio.h>

enum { OWN_FAILURE = 7 };

static ftct_status step_through(ftct_run *run, double *error)
{
    while (ftct_run_rounds_left(run) > 0)
        FTCT_TRY(ftct_run_round(run));
    FTCT_TRY(ftct_run_finish(run));
    return ftct_run_figure(run, "error_l1", error);
}

static ftct_status solve_with(ftct_options *options, ftct_solver *solver, const char *parameter,
                              double *error)
{
    FTCT_TRY(ftct_options_set(options, "recovery", "resubmit"));
    FTCT_TRY(ftct_options_set(options, "param", parameter));
    FTCT_TRY(ftct_plugin(options, solver));
    ftct_run *run = NULL;
    FTCT_TRY(ftct_run_create(options, solver, &run));
    const ftct_status status = step_through(run, error);
    ftct_run_free(run);
    return status;
}

static ftct_status solve(const char *parameter, double *error)
{
    ftct_options *options = NULL;
    ftct_solver *solver = NULL;
    ftct_status status = ftct_options_create(&options);
    if (status == FTCT_OK)
        status = ftct_solver_create(&solver);
    if (status == FTCT_OK)
        status = solve_with(options, solver, parameter, error);
    ftct_solver_free(solver);
    ftct_options_free(options);
    return status;
}

int main(void)
{
    double fast = 0, slow = 0;
    ftct_status status = ftct_start();
    if (status == FTCT_OK)
        status = solve("speed=1", &fast);
    if (status == FTCT_OK)
        status = solve("speed=0.5", &slow);
    if (ftct_rank() == 0 && status == FTCT_OK)
        printf("{\"fast\": %.17g, \"slow\": %.17g, \"ranks\": %d}\n", fast, slow, ftct_ranks());
    if (ftct_rank() == 0 && status != FTCT_OK)
        (void)fprintf(stderr, "%s\n", ftct_message());
    ftct_finish();
    return status == FTCT_OK ? 0 : OWN_FAILURE;
}
