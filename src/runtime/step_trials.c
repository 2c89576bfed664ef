#include "src/runtime/step_trials.h"

#include <math.h>

#include "src/base/base.h"
#include "src/runtime/diagnose/probes.h"
#include "src/runtime/parts.h"
#include "src/runtime/results.h"
#include "src/runtime/round.h"

enum { POINTS = 128, HIGHEST_STEP_ORDER = 4 };

/* The fine scheme has one more level along each axis than the coarse one, which is a single grid.
 */
typedef struct {
    bool is_fine;
    int multiple; /* of the steps of the first trial */
} Trial;

enum { FINE_1, FINE_2, COARSE_1, COARSE_2, COARSE_4, TRIAL_COUNT };
static const Trial trials[TRIAL_COUNT] = {{true, 1}, {true, 2}, {false, 1}, {false, 2}, {false, 4}};

typedef struct {
    size_t peak_count;
    Level peaks[1 + MAX_DIM]; /* the first is the coarse scheme's */
    double points[POINTS * MAX_DIM];
    size_t width;
    double *values; /* a row for each trial */
    int64_t steps;  /* of the first trial */
} Bench;

static ftct_status run_trial(ftct_run *run, Bench *bench, size_t number)
{
    const Trial trial = trials[number];
    ftct_scheme *scheme = NULL;
    const ftct_status status =
        scheme_below(run->state.domain.dim, bench->peaks[0], trial.is_fine ? bench->peak_count : 1,
                     bench->peaks, &scheme);
    FTCT_TRY(parts_replace(run, status, scheme, trial.multiple * bench->steps));
    while (ftct_run_rounds_left(run) > 0)
        FTCT_TRY(round_run(run));
    if (number == 0)
        bench->steps = run->statistics.steps_taken;
    Reading reading;
    FTCT_TRY(results_begin_reading(run, &reading));
    return observe_points(reading, POINTS, bench->points, bench->values + number * bench->width);
}

static double distance(const Bench *bench, size_t trial)
{
    const double *values = bench->values + trial * bench->width;
    double sum = 0;
    for (size_t i = 0; i < bench->width; i++)
        sum += fabs(values[i] - values[bench->width + i]);
    return sum / (double)bench->width;
}

static StepError fit(const Bench *bench)
{
    const double fine = distance(bench, FINE_1), coarse = distance(bench, COARSE_1);
    double order = 1;
    if (coarse > fine / 10) { /* else the single grid is too coarse to see the solution */
        /* Shorter steps do not help every solver: a semi-Lagrangian one only interpolates more. */
        if (coarse < 1.5 * distance(bench, COARSE_2))
            return (StepError){0};
        order = round(fmin(log2(coarse / distance(bench, COARSE_2)), HIGHEST_STEP_ORDER));
    }
    order += fine < 0.6 * coarse; /* the leading term also shrinks with the spacing */
    return (StepError){fine / (1 - exp2(-order)) * pow((double)bench->steps, order), order};
}

static ftct_status run_trials(ftct_run *run, Bench *bench)
{
    const ftct_scheme *scheme = run->plan.problem.scheme;
    bench->peaks[bench->peak_count++] = scheme->lmin;
    for (int axis = 0; axis < scheme->dim; axis++) {
        Level finer = scheme->lmin;
        if (finer.at[axis]++ < scheme->lmax.at[axis])
            bench->peaks[bench->peak_count++] = finer;
    }
    probes_scatter(&run->state.domain, POINTS, bench->points);
    for (size_t trial = 0; trial < TRIAL_COUNT; trial++)
        FTCT_TRY(run_trial(run, bench, trial));
    run->state.step_error = fit(bench);
    return FTCT_OK;
}

ftct_status step_trials_run(ftct_run *run)
{
    Problem *problem = &run->plan.problem;
    if (problem->solver->preferred_step || problem->steps == 0)
        return FTCT_OK;
    Bench bench = {.width = POINTS * (size_t)run->state.domain.fields};
    ftct_status status =
        comm_agree(&run->platform.comm, ALLOCATE(bench.values, TRIAL_COUNT * bench.width));

    /* A trial saves nothing, and does without no grid. */
    const Checkpoints checkpoints = run->checkpoints;
    const Settings settings = problem->settings;
    run->checkpoints = (Checkpoints){.platform = &run->platform, .problem = problem};
    problem->settings.checkpoint = NULL;
    problem->settings.policy.recovery =
        settings.partial_combinations > 0 ? RECOVERY_RESTART : RECOVERY_RESUBMIT;
    if (status == FTCT_OK && bench.values)
        status = run_trials(run, &bench);
    problem->settings = settings;
    run->checkpoints = checkpoints;
    free(bench.values);
    return status == FTCT_STOPPED
               ? ftct_fail(status, "stopped while measuring the error of the time step, so there "
                                   "is no checkpoint yet; repeat the command as it is")
               : status;
}
