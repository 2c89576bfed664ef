#include "src/runtime/checkpoint.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "src/base/base.h"
#include "src/io/archive/archive.h"
#include "src/launch/link.h"
#include "src/runtime/estate.h"
#include "src/runtime/run.h"

#define HOW_TO_RESUME "to go on, repeat the command with --resume %s"

static bool same_directory(const char *a, const char *b)
{
    struct stat first, second;
    return a && b && stat(a, &first) == 0 && stat(b, &second) == 0 &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

/* A run with other spare grids may lack one that the stored coefficients use. The fault-free ones
 * then serve, and matter only if no round is left. */
static void adopt_coefficients(ftct_run *run, const Metadata *stored)
{
    const ftct_scheme *scheme = run->plan.problem.scheme;
    for (size_t i = 0; i < stored->grid_count; i++)
        if (stored->coefficients[i] != 0 &&
            scheme_grid_index(scheme, stored->grids[i]) == NOT_IN_SCHEME)
            return;
    memset(run->state.coefficients, 0, scheme->grid_count * sizeof *run->state.coefficients);
    for (size_t i = 0; i < stored->grid_count; i++)
        if (stored->coefficients[i] != 0)
            run->state.coefficients[scheme_grid_index(scheme, stored->grids[i])] =
                stored->coefficients[i];
}

static ftct_status adopt(ftct_run *run, ArchiveReader *reader)
{
    const Metadata *stored = archive_reader_metadata(reader);
    Metadata *state = &run->state;
    FTCT_TRY(RESERVE(state->faults, run->fault_capacity, stored->fault_count));
    for (state->fault_count = 0; state->fault_count < stored->fault_count; state->fault_count++)
        state->faults[state->fault_count] = stored->faults[state->fault_count];
    adopt_coefficients(run, stored);
    state->round = stored->round;
    state->time = stored->time;
    state->mass_initial = stored->mass_initial;
    state->bound_factor = stored->bound_factor;
    return store_read(run, run->store, reader);
}

static ftct_status load(ftct_run *run, const char *directory, int64_t round)
{
    char *path = NULL;
    ArchiveReader *reader = NULL;
    FTCT_TRY(checkpoint_path(directory, round, &path));
    ftct_status status = archive_reader_open(path, ARCHIVE_SUBSPACES, &reader);
    if (status == FTCT_OK) {
        status = adopt(run, reader);
        archive_reader_close(reader);
    }
    free(path);
    return status;
}

static ftct_status resume_from(ftct_run *run, const char *directory)
{
    int64_t found = 0;
    char *skipped = NULL;
    ftct_status status = FTCT_OK;
    if (run->group.rank == 0)
        status = checkpoint_find(directory, &run->state, &found, &skipped);
    if (skipped)
        report_note(run, "%s", skipped);
    free(skipped);

    double round = (double)found;
    FTCT_TRY(group_merge(&run->group, status, MERGE_MAX, &round, 1));
    return round > 0 ? group_agree(&run->group, load(run, directory, (int64_t)round)) : FTCT_OK;
}

static ftct_status name_directories(ftct_run *run)
{
    static int runs_so_far; /* every job of a launch makes the same runs in the same order */
    Checkpoints *checkpoints = &run->checkpoints;
    const char *chosen = run->plan.problem.settings.checkpoint;
    if (link_directory())
        FTCT_TRY(format_text(&checkpoints->scratch, "%s/run-%d", link_directory(), runs_so_far++));
    const char *directory = chosen ? chosen : checkpoints->scratch;
    return directory ? format_text(&checkpoints->directory, "%s", directory) : FTCT_OK;
}

static ftct_status mark_as_claimed(const Checkpoints *checkpoints)
{
    if (mkdir(checkpoints->scratch, 0700) != 0)
        return ftct_fail(FTCT_IO_ERROR, "cannot make %s: %s; choose another --scratch",
                         checkpoints->scratch, strerror(errno));
    char advice[MESSAGE_SIZE];
    (void)snprintf(advice, sizeof advice, HOW_TO_RESUME, checkpoints->directory);
    link_advise(advice);
    return FTCT_OK;
}

/* A job takes over the directory only if an earlier one lived to claim it, and the scratch
 * directory is the sign of that. Otherwise the checkpoints there may be anyone's. */
static ftct_status claim(ftct_run *run)
{
    const Settings *settings = &run->plan.problem.settings;
    Checkpoints *checkpoints = &run->checkpoints;
    FTCT_TRY(name_directories(run));
    if (!checkpoints->directory || run->group.rank > 0)
        return FTCT_OK;
    const bool inherited = link_generation() > 0 && access(checkpoints->scratch, F_OK) == 0;
    if (inherited)
        checkpoint_dir_break_lock(checkpoints->directory);
    const bool resuming = inherited || same_directory(settings->resume, checkpoints->directory);
    FTCT_TRY(checkpoint_dir_claim(checkpoints->directory, resuming, &checkpoints->claim));
    return checkpoints->scratch && settings->checkpoint && !inherited ? mark_as_claimed(checkpoints)
                                                                      : FTCT_OK;
}

ftct_status checkpoint_open(ftct_run *run)
{
    const char *resume = run->plan.problem.settings.resume;
    Checkpoints *checkpoints = &run->checkpoints;
    checkpoints->saved_at = seconds_now();
    FTCT_TRY(group_agree(&run->group, claim(run)));

    if (link_generation() > 0)
        FTCT_TRY(resume_from(run, checkpoints->directory));
    if (resume && run->state.round == 0) {
        FTCT_TRY(resume_from(run, resume));
        if (run->state.round == 0)
            report_note(run, "%s holds no checkpoint yet, so the run starts afresh", resume);
        /* A new directory gets a copy, so that it alone is enough for the next resumption. */
        double elsewhere = run->group.rank == 0 && run->plan.problem.settings.checkpoint &&
                           !same_directory(resume, checkpoints->directory);
        FTCT_TRY(group_merge(&run->group, FTCT_OK, MERGE_MAX, &elsewhere, 1));
        checkpoints->pending = elsewhere > 0 && run->state.round > 0;
    }
    checkpoints->saved_round = checkpoints->first_round = run->state.round;
    return FTCT_OK;
}

void checkpoint_close(Checkpoints *checkpoints)
{
    if (checkpoints->claim)
        checkpoint_dir_release(checkpoints->claim);
    free(checkpoints->directory);
    free(checkpoints->scratch);
}

bool checkpoint_is_due(const ftct_run *run)
{
    const Checkpoints *checkpoints = &run->checkpoints;
    const double interval = run->plan.problem.settings.checkpoint_interval;
    return checkpoints->directory &&
           (seconds_now() - checkpoints->saved_at >= interval || ftct_run_rounds_left(run) == 1);
}

ftct_status checkpoint_save_pending(ftct_run *run)
{
    Checkpoints *checkpoints = &run->checkpoints;
    if (!checkpoints->pending)
        return FTCT_OK;
    checkpoints->pending = false;
    ledger_write(run, true);

    /* A launch's own checkpoints must outlive a process, but not the power. */
    const bool durable = run->plan.problem.settings.checkpoint != NULL;
    char *path = NULL;
    ftct_status status =
        group_agree(&run->group, checkpoint_path(checkpoints->directory, run->state.round, &path));
    if (status == FTCT_OK)
        status = store_write(run, run->store, path, durable);
    free(path);
    FTCT_TRY(status);

    checkpoints->saved_round = run->state.round;
    checkpoints->saved_at = seconds_now();
    if (checkpoints->claim) {
        checkpoint_dir_prune(checkpoints->claim, run->state.round);
        estate_forget(run);
        link_report_progress();
    }
    return FTCT_OK;
}

ftct_status checkpoint_after_combination(ftct_run *run, bool due)
{
    run->checkpoints.pending = due;
    /* Under a launch the grids wait: until this is safe, they are all that a death would leave. */
    return link_directory() ? checkpoint_save_pending(run) : FTCT_OK;
}

ftct_status checkpoint_stop(ftct_run *run)
{
    const char *directory = run->plan.problem.settings.checkpoint;
    const int64_t round = run->state.round, rounds = run->state.combinations;
    if (!directory)
        return ftct_fail(FTCT_STOPPED,
                         "stopped after %" PRId64 " of %" PRId64 " combinations, with nothing "
                         "saved; give --checkpoint DIR to be able to resume",
                         round, rounds);
    run->checkpoints.pending = run->checkpoints.saved_round != round;
    FTCT_TRY(checkpoint_save_pending(run));
    return ftct_fail(FTCT_STOPPED,
                     "stopped after %" PRId64 " of %" PRId64 " combinations; " HOW_TO_RESUME, round,
                     rounds, directory);
}
