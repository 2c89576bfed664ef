#include "src/runtime/recording.h"

#include <string.h>

#include "src/base/base.h"
#include "src/base/paths.h"
#include "src/io/text/numbered_path.h"
#include "src/runtime/diagnose/accuracy_notes.h"
#include "src/runtime/results.h"
#include "src/runtime/run.h"

static ftct_status check_snapshot(const Settings *settings, int64_t round)
{
    char *path = NULL;
    FTCT_TRY(numbered_path(settings->snapshots, round, &path));
    const ftct_status status = path_check_output(path, settings->start);
    free(path);
    return status;
}

/* The first snapshot stands for all, but for one that would replace the start file. That would have
 * its number in the file's name. */
static ftct_status check_snapshots(const Settings *settings)
{
    FTCT_TRY(check_snapshot(settings, settings->snapshot_every));
    for (const char *rest = settings->start ? settings->start : ""; *rest; rest++) {
        const int64_t round = strtoll(rest, NULL, 10);
        if (round > 0 && round <= settings->combinations && round % settings->snapshot_every == 0)
            FTCT_TRY(check_snapshot(settings, round));
    }
    return FTCT_OK;
}

static ftct_status open_files(ftct_run *run)
{
    const Problem *problem = &run->plan.problem;
    if (problem->settings.snapshots && run->platform.comm.rank == 0)
        FTCT_TRY(check_snapshots(&problem->settings));
    return series_open(&run->platform, problem, &run->state, run->estimate.memory != NULL,
                       &run->recording.series);
}

static ftct_status open_all(ftct_run *run)
{
    const Metadata *start = run->start.solution.metadata;
    FTCT_TRY(
        estimate_open(&run->grids, &run->state, start ? start->error_estimate : 0, &run->estimate));
    return open_files(run);
}

ftct_status recording_open(ftct_run *run)
{
    return comm_agree(&run->platform.comm, open_all(run));
}

/* A run that is going wrong says so at once, so that its user may stop it. */
static void warn_once(ftct_run *run)
{
    if (run->recording.has_warned || run->plan.problem.settings.tolerance > 0 ||
        run->estimate.memory->doubt != DOUBT_LARGE_ERROR || !run->notice ||
        run->platform.comm.rank > 0 || ftct_run_rounds_left(run) == 1)
        return;
    run->recording.has_warned = true;
    RunNotes notes = {0};
    accuracy_notes_add_doubt(&notes, &run->estimate);
    if (notes.count > 0)
        run->notice(run->notice_user, notes.sentences[0]);
    run_notes_clear(&notes);
}

ftct_status recording_before_combination(ftct_run *run)
{
    if (run->estimate.memory) {
        round_state_list_failed(&run->round, run->estimate.lost);
        FTCT_TRY(estimate_measure(&run->estimate, run->round.decision.coefficients));
        warn_once(run);
    }
    const Recording *recording = &run->recording;
    const Probes probes = {.scalar_count = 1, .scalars = &recording->own_scalar};
    return recording->own_results ? probes_read_own(&probes, &run->grids, recording->own_results)
                                  : FTCT_OK;
}

static ftct_status write_snapshot(ftct_run *run)
{
    char *path = NULL;
    ftct_status status =
        comm_agree(&run->platform.comm,
                   numbered_path(run->plan.problem.settings.snapshots, run->state.round, &path));
    if (status == FTCT_OK)
        status = results_write(run, path);
    free(path);
    return status;
}

ftct_status recording_catch_up(ftct_run *run)
{
    const Settings *settings = &run->plan.problem.settings;
    Recording *recording = &run->recording;
    if (recording->round == run->state.round)
        return FTCT_OK;
    recording->round = run->state.round;
    if (settings->snapshots && recording->round % settings->snapshot_every == 0)
        FTCT_TRY(write_snapshot(run));
    if (!settings->series)
        return FTCT_OK;
    Reading reading;
    FTCT_TRY(results_begin_reading(run, &reading));
    return series_add_row(&recording->series, reading, &run->state);
}
