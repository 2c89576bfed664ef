/* Taking a run through its rounds. */
#include "src/runtime/collective.h"
#include "src/runtime/diagnose/trace.h"
#include "src/runtime/recording.h"
#include "src/runtime/results.h"
#include "src/runtime/round.h"
#include "src/runtime/run.h"
#include "src/runtime/safekeeping.h"
#include "src/runtime/tolerance.h"

static void show_progress(ftct_run *run)
{
    const int64_t current = run->grids.context.round.number;
    if (!run->progress || current == 0)
        return;
    const double first = (double)run->checkpoints.first_round;
    const double rounds = (double)run->state.round +
                          (current > run->state.round ? local_grids_progress(&run->grids) : 0);
    run->progress(run->progress_user, run,
                  (rounds - first) / ((double)run->state.combinations - first));
}

static void tick(void *context)
{
    ftct_run *run = context;
    if (platform_stop_is_asked())
        ftct_run_stop(run);
    if (!run->combined) /* between two schemes */
        return;
    show_progress(run);
    const char *warning = run->notice ? slow_calls_poll(run->grids.context.call_times) : NULL;
    if (warning)
        run->notice(run->notice_user, warning);
}

/* Rounds follow each other without a pause: the next starts while the last is still reduced. */
static ftct_status run_rounds(ftct_run *run, int64_t count)
{
    Platform *platform = &run->platform;
    platform->comm.tick = tick;
    platform->comm.context = run;
    run->results = (Results){0};
    statistics_start_clock(&run->statistics);
    FTCT_TRY(tolerance_begin(run));
    FTCT_TRY(recording_catch_up(run));
    for (int64_t i = 0; i < count; i++) {
        FTCT_TRY(round_run(run));
        trace_end_round(platform);
        FTCT_TRY(tolerance_go_on(run));
        FTCT_TRY(recording_catch_up(run));
    }
    FTCT_TRY(comm_settle(&platform->comm));
    statistics_read_clock(&run->statistics, platform);
    FTCT_TRY(safekeeping_save_pending(run));
    return statistics_gather(&run->statistics, &run->grids.context);
}

ftct_status ftct_run_round(ftct_run *run)
{
    FTCT_TRY(collective_enter(run));
    if (ftct_run_rounds_left(run) == 0)
        return ftct_fail(FTCT_BAD_INPUT, "no round is left; raise the option \"combinations\"");
    return collective_leave(run, run_rounds(run, 1));
}

ftct_status ftct_run_round_measuring(ftct_run *run, ftct_measure_fn *measure, void *user,
                                     double *results)
{
    if (run->plan.problem.settings.tolerance > 0)
        return ftct_fail(FTCT_BAD_INPUT,
                         "the grids' own results cannot be listed under a tolerance, which "
                         "changes the grids; save the scheme that it chooses, and run on that");
    run->recording.own_scalar = (Scalar){measure, user};
    run->recording.own_results = results;
    const ftct_status status = ftct_run_round(run);
    run->recording.own_results = NULL;
    return status;
}

static ftct_status finish(ftct_run *run)
{
    while (ftct_run_rounds_left(run) > 0)
        FTCT_TRY(run_rounds(run, ftct_run_rounds_left(run)));
    FTCT_TRY(recording_catch_up(run));
    FTCT_TRY(safekeeping_save_pending(run));
    FTCT_TRY(slow_calls_note(run->grids.context.call_times, &run->platform));
    FTCT_TRY(results_conclude(run));
    return collective_write_trace(run);
}

ftct_status ftct_run_finish(ftct_run *run)
{
    FTCT_TRY(collective_enter(run));
    FTCT_TRY(collective_leave(run, finish(run)));
    return tolerance_verdict(run);
}

void ftct_run_set_progress(ftct_run *run, ftct_progress_fn *progress, void *user)
{
    run->progress = progress;
    run->progress_user = user;
}

void ftct_run_set_notice(ftct_run *run, ftct_notice_fn *notice, void *user)
{
    run->notice = notice;
    run->notice_user = user;
}

void ftct_run_stop(ftct_run *run)
{
    /* In this order, so that no round can be cut short without its status vector saying so. */
    atomic_store(&run->stop_asked, true);
    atomic_store(&run->grids.context.halted, true);
}
