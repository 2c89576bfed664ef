#include "src/runtime/safekeeping.h"

#include "src/runtime/restart/job_history.h"
#include "src/runtime/restart/survivor_files.h"
#include "src/runtime/restart/survivor_load.h"
#include "src/runtime/restart/survivor_save.h"
#include "src/runtime/run.h"

ftct_status safekeeping_resume(ftct_run *run)
{
    const Platform *platform = &run->platform;
    FTCT_TRY(checkpoint_resume(&run->checkpoints, run->combined, &run->state));
    if (run->state.round > 0)
        local_grids_take_from(&run->grids, run->combined->pieces, false);
    run->statistics.earlier =
        job_history_read(platform, run->checkpoints.scratch, ftct_run_rounds_left(run) > 0);
    return FTCT_OK;
}

static void record_effort(ftct_run *run)
{
    if (run->statistics.started > 0)
        job_history_write(&run->platform, run->checkpoints.scratch,
                          statistics_own_effort(&run->statistics, &run->grids.context));
}

ftct_status safekeeping_begin_round(ftct_run *run)
{
    const Settings *settings = &run->plan.problem.settings;
    const Checkpoints *checkpoints = &run->checkpoints;
    const int64_t unsaved = run->state.round - checkpoints->saved_round;
    const bool is_first = run->state.round == checkpoints->first_round;
    platform_set_busy(true);
    if (is_first)
        record_effort(run);
    if (!checkpoints->scratch || settings->policy.recovery == RECOVERY_RESTART ||
        settings->partial_combinations > 0)
        return FTCT_OK;

    /* A death in a later round takes all grids back to the checkpoint, so none counts as lost. */
    if (unsaved == 1)
        survivor_list_withdraw(&run->platform, checkpoints->survivors);
    if (unsaved > 0)
        return FTCT_OK;
    if (run->platform.launch.earlier_jobs > 0 && is_first)
        FTCT_TRY(survivor_load(&run->grids, checkpoints->survivors));
    survivor_declare(&run->grids, checkpoints->survivors);
    run->worth_saving = true;
    return FTCT_OK;
}

ftct_status safekeeping_save_pending(ftct_run *run)
{
    Checkpoints *checkpoints = &run->checkpoints;
    if (!checkpoints->pending)
        return FTCT_OK;
    const int64_t first = checkpoints->first_round;
    const bool outdates_survivors = checkpoints->saved_round == first && run->state.round > first;
    record_effort(run);
    /* The rows so far must last as long as the checkpoint does. */
    const SeriesFile *series = run->recording.series.file;
    if (series && run->plan.problem.settings.checkpoint)
        series_file_sync(series);
    FTCT_TRY(checkpoint_save(checkpoints, run->combined, &run->state));
    if (outdates_survivors)
        survivor_forget(&run->platform, checkpoints->survivors, first + 1);
    return FTCT_OK;
}

static void become_idle(ftct_run *run)
{
    run->worth_saving = false;
    platform_set_busy(false);
}

ftct_status safekeeping_end_round(ftct_run *run, bool checkpoint_due)
{
    start_file_close(&run->start); /* grids now go back to the combined solution */
    run->checkpoints.pending = checkpoint_due && !run->search.next;
    /* Under a launch the next round waits for the checkpoint. It would overwrite the finished
     * grids, and until the checkpoint is safe they are all that a death would leave. */
    if (run->checkpoints.scratch)
        FTCT_TRY(safekeeping_save_pending(run));
    become_idle(run);
    return FTCT_OK;
}

void safekeeping_after_failure(ftct_run *run)
{
    if (run->platform.comm.broken && !atomic_load(&run->platform.comm.abandoned)) {
        if (run->worth_saving)
            survivor_save(&run->grids, &run->state, run->checkpoints.survivors);
        record_effort(run);
    }
    become_idle(run);
}
