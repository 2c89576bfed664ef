#include "src/runtime/results.h"

#include "src/grid/interpolate.h"
#include "src/runtime/collective.h"
#include "src/runtime/restart/combined_file.h"
#include "src/runtime/run.h"
#include "src/scheme/reading.h"

ftct_status results_begin_reading(ftct_run *run, Reading *reading)
{
    *reading = (Reading){&run->grids, run->reading_coefficients, run->state.time};
    return comm_agree(&run->platform.comm,
                      scheme_reading_coefficients(run->plan.problem.scheme, run->state.coefficients,
                                                  run->reading_coefficients));
}

ftct_status results_write(ftct_run *run, const char *path)
{
    const Destination destination = {.path = path,
                                     .durable = true,
                                     .sweep = run->platform.launch.earlier_jobs > 0 ||
                                              run->plan.problem.settings.resume};
    Metadata solution = run->state;
    solution.estimate_memory_length = 0; /* only a checkpoint needs it */
    return combined_write(run->combined, &solution, destination);
}

ftct_status results_conclude(ftct_run *run)
{
    const Problem *problem = &run->plan.problem;
    Results *results = &run->results;
    if (problem->settings.output)
        FTCT_TRY(results_write(run, problem->settings.output));

    /* The last combination's sampling counts as its work; what the error takes does not. */
    Reading reading;
    FTCT_TRY(results_begin_reading(run, &reading));
    FTCT_TRY(observe_mass(reading, &results->mass));
    results->has_mass = true;
    FTCT_TRY(statistics_gather(&run->statistics, &run->grids.context));
    if (problem->solver->exact)
        FTCT_TRY(exact_error_measure(reading, &results->error));
    results->has_error = problem->solver->exact != NULL;
    return FTCT_OK;
}

ftct_status ftct_run_write(ftct_run *run, const char *path)
{
    FTCT_TRY(collective_enter(run));
    if (run->state.round == 0)
        return ftct_fail(FTCT_BAD_INPUT, "nothing is combined yet; write after the first round");
    return collective_leave_unharmed(run, results_write(run, path));
}

ftct_status ftct_run_combine_scalar(ftct_run *run, ftct_measure_fn *measure, void *user,
                                    double *result)
{
    Reading reading;
    FTCT_TRY(collective_enter(run));
    FTCT_TRY(collective_leave_unharmed(run, results_begin_reading(run, &reading)));
    return collective_leave(run, observe_scalar(reading, measure, user, result));
}

ftct_status ftct_run_evaluate(ftct_run *run, size_t count, const double *points, double *values)
{
    Reading reading;
    FTCT_TRY(collective_enter(run));
    const ftct_status checked = interpolate_check_points(&run->state.domain, count, points);
    FTCT_TRY(collective_leave_unharmed(run, comm_agree(&run->platform.comm, checked)));
    FTCT_TRY(collective_leave_unharmed(run, results_begin_reading(run, &reading)));
    return collective_leave(run, observe_points(reading, count, points, values));
}
