/* Taking a run through its rounds. */
#include "src/runtime/run.h"

#include <math.h>

#include "src/base/base.h"
#include "src/launch/link.h"
#include "src/runtime/observe.h"
#include "src/runtime/salvage.h"
#include "src/runtime/timeline.h"

Order run_order(const ftct_run *run, Latch *latch, int priority, const char *label)
{
    return (Order){.latch = latch,
                   .priority = priority,
                   .label = label,
                   .round = run->round.number,
                   .attempt = 1};
}

ftct_status run_settle(ftct_run *run)
{
    return group_wait(&run->group, &run->graph->everything);
}

ftct_status run_enter(const ftct_run *run)
{
    if (run->failure != FTCT_OK)
        return ftct_fail(run->failure,
                         "the run has ended with an error; free it, and create another");
    return FTCT_OK;
}

ftct_status run_leave(ftct_run *run, ftct_status status)
{
    if (status == FTCT_OK)
        return FTCT_OK;
    const Failure failure = failure_keep(status);
    run->failure = status;
    if (status != FTCT_RANK_LOST && run_settle(run) == FTCT_OK) {
        /* The trace of a failed run is the one that is wanted most. */
        run->graph->status = FTCT_OK;
        (void)timeline_write(run);
    }
    if (run->group.broken)
        salvage_save(run);
    salvage_end_round(run);
    return failure_raise(&failure);
}

static void tick(void *context)
{
    ftct_run *run = context;
    if (link_stopping())
        ftct_run_stop(run);
    ledger_write(run, false);
    if (!run->progress || run->round.number == 0)
        return;
    graph_lock(run->graph);
    const double of_round = run->chains.work > 0 ? run->chains.work_done / run->chains.work : 0;
    graph_unlock(run->graph);
    const double first = (double)run->checkpoints.first_round;
    const double rounds = run->state.round == run->round.number
                              ? (double)run->state.round
                              : (double)run->state.round + MIN(of_round, 1);
    run->progress(run->progress_user, run,
                  (rounds - first) / ((double)run->state.combinations - first));
}

/* Rounds follow each other without a pause: the next starts while the last is still reduced. */
static ftct_status run_rounds(ftct_run *run, int64_t count)
{
    run->group.tick = tick;
    run->group.context = run;
    run->figures.mass_final = run->figures.error_l1 = run->figures.error_max = NAN;
    if (run->figures.started == 0)
        run->figures.started = seconds_now();
    for (int64_t i = 0; i < count; i++) {
        FTCT_TRY(round_run(run));
        timeline_end_round(run);
    }
    FTCT_TRY(run_settle(run));
    report_stop_clock(run);
    FTCT_TRY(checkpoint_save_pending(run));
    return report_gather(run);
}

ftct_status ftct_run_round(ftct_run *run)
{
    FTCT_TRY(run_enter(run));
    if (ftct_run_rounds_left(run) == 0)
        return ftct_fail(FTCT_BAD_INPUT, "no round is left; raise the option \"combinations\"");
    return run_leave(run, run_rounds(run, 1));
}

static ftct_status finish(ftct_run *run)
{
    const Problem *problem = &run->plan.problem;
    if (ftct_run_rounds_left(run) > 0)
        FTCT_TRY(run_rounds(run, ftct_run_rounds_left(run)));
    FTCT_TRY(checkpoint_save_pending(run));
    if (problem->settings.output)
        FTCT_TRY(store_write(run, run->store, problem->settings.output, true));

    /* The last combination's sampling counts as its work; what the error takes does not. */
    FTCT_TRY(observe_mass(run));
    FTCT_TRY(report_gather(run));
    if (problem->solver->exact)
        FTCT_TRY(observe_error(run));
    return timeline_write(run);
}

ftct_status ftct_run_finish(ftct_run *run)
{
    FTCT_TRY(run_enter(run));
    return run_leave(run, finish(run));
}

ftct_status ftct_run_write(ftct_run *run, const char *path)
{
    FTCT_TRY(run_enter(run));
    if (run->state.round == 0)
        return ftct_fail(FTCT_BAD_INPUT, "nothing is combined yet; write after the first round");
    /* A file that cannot be written leaves the run as it was. */
    const ftct_status status = store_write(run, run->store, path, true);
    return status == FTCT_RANK_LOST ? run_leave(run, status) : status;
}

int64_t ftct_run_rounds_left(const ftct_run *run)
{
    return run->state.combinations - run->state.round;
}

double ftct_run_time(const ftct_run *run)
{
    return run->state.time;
}

const ftct_scheme *ftct_run_scheme(const ftct_run *run)
{
    return run->plan.problem.scheme;
}

int ftct_run_fields(const ftct_run *run)
{
    return run->state.domain.fields;
}

void ftct_run_axis(const ftct_run *run, int axis, double *lower, double *upper, bool *periodic)
{
    const Domain *domain = &run->state.domain;
    if (lower)
        *lower = domain->lower[axis];
    if (upper)
        *upper = domain->upper[axis];
    if (periodic)
        *periodic = domain->periodic[axis];
}

double ftct_run_coefficient(const ftct_run *run, size_t grid)
{
    return run->state.coefficients[grid];
}

void ftct_run_set_progress(ftct_run *run, ftct_progress_fn *progress, void *user)
{
    run->progress = progress;
    run->progress_user = user;
}

void ftct_run_stop(ftct_run *run)
{
    /* In this order, so that no round can be cut short without its tally saying so. */
    atomic_store(&run->stop_asked, true);
    atomic_store(&run->chains.halted, true);
}
