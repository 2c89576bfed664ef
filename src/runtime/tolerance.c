#include "src/runtime/tolerance.h"

#include <math.h>
#include <stdio.h>

#include "src/base/base.h"
#include "src/runtime/parts.h"
#include "src/runtime/recording.h"
#include "src/runtime/step_trials.h"
#include "src/runtime/tolerance_review.h"

/* The error of the time step, which the estimate cannot see, may be this share of the tolerance. */
static const double STEP_SHARE = 0.4;

/* And the error of a start file that share. */
static const double START_SHARE = 0.8;

static const double MOST_STEPS = 1e15;

static bool has_tolerance(const ftct_run *run)
{
    return run->plan.problem.settings.tolerance > 0;
}

static int64_t steps_needed(const ftct_run *run)
{
    const StepError error = run->state.step_error;
    const double allowed = STEP_SHARE * run->plan.problem.settings.tolerance;
    return error.of_one_step > 0
               ? (int64_t)fmin(ceil(pow(error.of_one_step / allowed, 1 / error.order)), MOST_STEPS)
               : 0;
}

/* Takes over `scheme`. */
static ftct_status try_scheme(ftct_run *run, ftct_status status, ftct_scheme *scheme)
{
    const int tries = run->state.schemes_tried;
    FTCT_TRY(parts_replace(run, status, scheme, steps_needed(run)));
    run->state.schemes_tried = tries + 1;
    FTCT_TRY(checkpoint_begin_scheme(&run->checkpoints, &run->state));
    return recording_open(run);
}

static ftct_status adopt(ftct_run *run, const Metadata *stored)
{
    const ftct_scheme *own = run->plan.problem.scheme;
    /* Any other checkpoint is left to be refused in the usual words. */
    if (stored->schemes_tried == 0 || stored->domain.dim != own->dim ||
        !level_equal(stored->lmin, own->lmin))
        return FTCT_OK;
    ftct_scheme *scheme = NULL;
    const ftct_status status =
        scheme_below(own->dim, own->lmin, stored->grid_count, stored->grids, &scheme);
    FTCT_TRY(parts_replace(run, status, scheme, stored->steps));
    run->state.schemes_tried = stored->schemes_tried;
    run->state.step_error = stored->step_error;
    return FTCT_OK;
}

ftct_status tolerance_resume(ftct_run *run)
{
    if (!has_tolerance(run))
        return FTCT_OK;
    ArchiveReader *reader = NULL;
    ftct_status status = checkpoint_open_latest(&run->checkpoints, &reader);
    if (status == FTCT_OK && reader)
        status = adopt(run, archive_reader_metadata(reader));
    archive_reader_close(reader);
    return status;
}

static ftct_status copy_scheme(const ftct_scheme *scheme, ftct_scheme **copy)
{
    return scheme_below(scheme->dim, scheme->lmin, scheme->grid_count, scheme->grids, copy);
}

ftct_status tolerance_open(ftct_run *run)
{
    if (!has_tolerance(run))
        return FTCT_OK;
    const double inherited = run->estimate.memory ? run->estimate.memory->inherited : 0;
    if (inherited > START_SHARE * run->plan.problem.settings.tolerance)
        return ftct_fail(
            FTCT_BAD_INPUT,
            "the file of --start has an estimated error of %.2e, which leaves too little "
            "of the tolerance; give --tolerance %.1e or more",
            inherited, 1.1 * inherited / START_SHARE);
    if (run->state.schemes_tried == 0)
        return FTCT_OK;
    const bool steps_suffice = steps_needed(run) <= run->plan.problem.steps;
    if (steps_suffice && (ftct_run_rounds_left(run) > 0 || tolerance_is_met(run)))
        return checkpoint_begin_scheme(&run->checkpoints, &run->state);
    /* Growth goes by each grid's own result, which no checkpoint has. */
    ftct_scheme *same = NULL;
    const ftct_status status = copy_scheme(run->plan.problem.scheme, &same);
    return try_scheme(run, status, same);
}

ftct_status tolerance_begin(ftct_run *run)
{
    if (!has_tolerance(run) || run->state.schemes_tried > 0)
        return FTCT_OK;
    ftct_scheme *first = NULL;
    ftct_status status =
        comm_agree(&run->platform.comm, copy_scheme(run->plan.problem.scheme, &first));
    if (status == FTCT_OK)
        status = step_trials_run(run);
    if (status == FTCT_OK)
        return try_scheme(run, status, first);
    ftct_scheme_free(first);
    return status;
}

ftct_status tolerance_go_on(ftct_run *run)
{
    ftct_scheme *next = run->search.next;
    run->search.next = NULL;
    return next ? try_scheme(run, FTCT_OK, next) : FTCT_OK;
}

ftct_status tolerance_verdict(const ftct_run *run)
{
    if (!has_tolerance(run) || tolerance_is_met(run))
        return FTCT_OK;
    char reached[96] = "no estimate of its error";
    if (run->state.has_estimate)
        (void)snprintf(reached, sizeof reached, "an estimated error of %.2e",
                       run->state.error_estimate);
    return ftct_fail(FTCT_RUNTIME_ERROR,
                     "the tolerance of %g was not met, and the result has %s, since %s, or give a "
                     "larger --tolerance",
                     run->plan.problem.settings.tolerance, reached,
                     run->search.lacks_memory
                         ? "the scheme that it needs does not fit in memory; use more hosts"
                         : "the greatest levels allow no better; raise --lmax or --level");
}
