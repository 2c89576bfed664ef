#include "src/runtime/recording.h"

#include <string.h>

#include "src/base/base.h"
#include "src/base/paths.h"
#include "src/io/text/numbered_path.h"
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
    return series_open(&run->platform, problem, &run->state, &run->recording.series);
}

ftct_status recording_open(ftct_run *run)
{
    return comm_agree(&run->platform.comm, open_files(run));
}

ftct_status recording_own_results(ftct_run *run)
{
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
    return series_add_row(&recording->series, reading);
}
