#include "src/runtime/restart/checkpoint.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "src/base/base.h"
#include "src/launch/link.h"
#include "src/runtime/restart/combined_pages.h"

#define HOW_TO_RESUME "to go on, repeat the command with --resume %s"

static bool same_directory(const char *a, const char *b)
{
    struct stat first, second;
    return a && b && stat(a, &first) == 0 && stat(b, &second) == 0 &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

/* A run with other spare grids may lack one that the stored coefficients use. The fault-free ones
 * then serve, and matter only if no round is left. */
static void adopt_coefficients(const ftct_scheme *scheme, const Metadata *stored, Metadata *state)
{
    for (size_t i = 0; i < stored->grid_count; i++)
        if (stored->coefficients[i] != 0 &&
            scheme_grid_index(scheme, stored->grids[i]) == NOT_IN_SCHEME)
            return;
    memset(state->coefficients, 0, scheme->grid_count * sizeof *state->coefficients);
    for (size_t i = 0; i < stored->grid_count; i++)
        if (stored->coefficients[i] != 0)
            state->coefficients[scheme_grid_index(scheme, stored->grids[i])] =
                stored->coefficients[i];
}

static ftct_status adopt(const Metadata *stored, const ftct_scheme *scheme, Metadata *state)
{
    for (size_t i = 0; i < stored->fault_count; i++)
        FTCT_TRY(metadata_add_fault(state, stored->faults[i]));
    adopt_coefficients(scheme, stored, state);
    state->round = stored->round;
    state->time = stored->time;
    state->mass_initial = stored->mass_initial;
    state->bound_factor = stored->bound_factor;
    state->suspects = stored->suspects;
    state->estimate_memory_length = stored->estimate_memory_length;
    FTCT_TRY(ALLOCATE(state->estimate_memory, stored->estimate_memory_length));
    for (size_t i = 0; i < stored->estimate_memory_length; i++)
        state->estimate_memory[i] = stored->estimate_memory[i];
    return FTCT_OK;
}

static ftct_status open_round(const char *directory, int64_t round, ArchiveReader **reader)
{
    char *path = NULL;
    FTCT_TRY(checkpoint_path(directory, round, &path));
    const ftct_status status = archive_reader_open(path, ARCHIVE_SUBSPACES, reader);
    free(path);
    return status;
}

/* Each rank checks what it reads, and together they read it all. Damage leaves `state` as it was.
 */
static ftct_status load(CheckpointSearch *search, const char *directory, Combined *combined,
                        Metadata *state)
{
    Communicator *comm = combined->comm;
    ArchiveReader *reader = NULL;
    ftct_status status = comm_agree(comm, open_round(directory, search->round, &reader));
    if (status == FTCT_OK) {
        status = comm_agree(comm, combined_read(combined, reader));
        if (status == FTCT_OK)
            status = adopt(archive_reader_metadata(reader), combined->layout->scheme, state);
        else if (status == FTCT_BAD_INPUT)
            status = checkpoint_search_reject(search);
        status = comm_agree(comm, status);
    }
    archive_reader_close(reader);
    return status;
}

static ftct_status load_newest(CheckpointSearch *search, const char *directory, Combined *combined,
                               Metadata *state)
{
    Communicator *comm = combined->comm;
    do {
        const ftct_status status =
            comm->rank == 0 ? checkpoint_search_next(search, directory, state) : FTCT_OK;
        double round = comm->rank == 0 ? (double)search->round : 0;
        FTCT_TRY(comm_allreduce(comm, status, ALLREDUCE_MAX, &round, 1));
        search->round = (int64_t)round;
        if (search->round > 0)
            FTCT_TRY(load(search, directory, combined, state));
    } while (state->round != search->round);
    return FTCT_OK;
}

static ftct_status resume_from(Platform *platform, const char *directory, Combined *combined,
                               Metadata *state)
{
    CheckpointSearch search = {0};
    const ftct_status status = load_newest(&search, directory, combined, state);
    if (status == FTCT_OK && search.damage && platform->comm.rank == 0)
        run_notes_add(&platform->notes, "%s; falling back to the checkpoint of round %" PRId64,
                      search.damage, search.round);
    free(search.damage);
    return status;
}

ftct_status checkpoint_resume(Checkpoints *checkpoints, Combined *combined, Metadata *state)
{
    Platform *platform = checkpoints->platform;
    const Settings *settings = &checkpoints->problem->settings;
    if (platform->launch.earlier_jobs > 0)
        FTCT_TRY(resume_from(platform, checkpoints->directory, combined, state));
    if (checkpoints->resume && state->round == 0) {
        FTCT_TRY(resume_from(platform, settings->resume, combined, state));
        if (state->round == 0 && state->schemes_tried == 0)
            run_notes_add(&platform->notes, "%s holds no checkpoint yet, so the run starts afresh",
                          settings->resume);
        /* A new directory gets a copy, so that it alone is enough for the next resumption. */
        double elsewhere = platform->comm.rank == 0 && settings->checkpoint &&
                           !same_directory(settings->resume, checkpoints->directory);
        FTCT_TRY(comm_allreduce(&platform->comm, FTCT_OK, ALLREDUCE_MAX, &elsewhere, 1));
        checkpoints->pending = elsewhere > 0 && state->round > 0;
    }
    checkpoints->saved_round = checkpoints->first_round = state->round;
    return FTCT_OK;
}

static ftct_status open_newest(Communicator *comm, const char *directory, ArchiveReader **reader)
{
    double round = comm->rank == 0 ? (double)checkpoint_dir_newest(directory) : -1;
    FTCT_TRY(comm_allreduce(comm, FTCT_OK, ALLREDUCE_MAX, &round, 1));
    return round < 0 ? FTCT_OK : comm_agree(comm, open_round(directory, (int64_t)round, reader));
}

ftct_status checkpoint_open_latest(Checkpoints *checkpoints, ArchiveReader **reader)
{
    Platform *platform = checkpoints->platform;
    *reader = NULL;
    if (platform->launch.earlier_jobs > 0)
        FTCT_TRY(open_newest(&platform->comm, checkpoints->directory, reader));
    if (*reader) /* the launch may have gone on to another scheme than the one that it resumed */
        checkpoints->resume = NULL;
    return checkpoints->resume ? open_newest(&platform->comm, checkpoints->resume, reader)
                               : FTCT_OK;
}

static ftct_status write_bare(const Checkpoints *checkpoints, const Metadata *state)
{
    char *path = NULL;
    ArchiveWriter *writer = NULL;
    FTCT_TRY(checkpoint_path(checkpoints->directory, 0, &path));
    ftct_status status = archive_writer_open(path, ARCHIVE_SUBSPACES, state, &writer);
    status =
        archive_writer_close(writer, status, checkpoints->problem->settings.checkpoint != NULL);
    free(path);
    FTCT_TRY(status);
    checkpoint_dir_prune(checkpoints->claim, 0, 0);
    return FTCT_OK;
}

static ftct_status begin_scheme(Checkpoints *checkpoints, const Metadata *state)
{
    if (checkpoints->scratch) {
        free(checkpoints->survivors);
        FTCT_TRY(format_text(&checkpoints->survivors, "%s/scheme-%d", checkpoints->scratch,
                             state->schemes_tried));
        if (checkpoints->claim) /* without it, a death only costs more */
            (void)mkdir(checkpoints->survivors, 0700);
    }
    if (state->round > 0)
        return FTCT_OK;
    checkpoints->saved_round = checkpoints->first_round = 0;
    checkpoints->pending = false;
    return checkpoints->claim ? write_bare(checkpoints, state) : FTCT_OK;
}

ftct_status checkpoint_begin_scheme(Checkpoints *checkpoints, const Metadata *state)
{
    return comm_agree(&checkpoints->platform->comm, begin_scheme(checkpoints, state));
}

static ftct_status name_directories(Checkpoints *checkpoints)
{
    static int runs_so_far; /* every job of a launch makes the same runs in the same order */
    const char *launch = checkpoints->platform->launch.directory;
    const char *chosen = checkpoints->problem->settings.checkpoint;
    if (launch)
        FTCT_TRY(format_text(&checkpoints->scratch, "%s/run-%d", launch, runs_so_far++));
    if (launch)
        FTCT_TRY(format_text(&checkpoints->survivors, "%s", checkpoints->scratch));
    if (chosen)
        return format_text(&checkpoints->directory, "%s", chosen);
    /* Apart from every rank's files, since each checkpoint lists its directory. */
    return launch ? format_text(&checkpoints->directory, "%s/checkpoints", checkpoints->scratch)
                  : FTCT_OK;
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
static ftct_status claim(Checkpoints *checkpoints)
{
    const Platform *platform = checkpoints->platform;
    const Settings *settings = &checkpoints->problem->settings;
    FTCT_TRY(name_directories(checkpoints));
    if (!checkpoints->directory || platform->comm.rank > 0)
        return FTCT_OK;
    const bool inherited = checkpoints->scratch && platform->launch.earlier_jobs > 0 &&
                           access(checkpoints->scratch, F_OK) == 0;
    if (inherited)
        checkpoint_dir_break_lock(checkpoints->directory);
    const bool resuming = inherited || same_directory(settings->resume, checkpoints->directory);
    FTCT_TRY(checkpoint_dir_claim(checkpoints->directory, resuming, &checkpoints->claim));
    return checkpoints->scratch && settings->checkpoint && !inherited ? mark_as_claimed(checkpoints)
                                                                      : FTCT_OK;
}

ftct_status checkpoints_open(Platform *platform, const Problem *problem, Checkpoints *checkpoints)
{
    const double now = seconds_now();
    *checkpoints = (Checkpoints){.platform = platform,
                                 .problem = problem,
                                 .resume = problem->settings.resume,
                                 .opened_at = now,
                                 .saved_at = now,
                                 .written_by_all = platform->comm.size > 1};
    return comm_agree(&platform->comm, claim(checkpoints));
}

void checkpoints_close(Checkpoints *checkpoints)
{
    if (checkpoints->claim)
        checkpoint_dir_release(checkpoints->claim);
    free(checkpoints->directory);
    free(checkpoints->scratch);
    free(checkpoints->survivors);
}

bool checkpoint_is_due(const Checkpoints *checkpoints, bool is_last_round)
{
    const Settings *settings = &checkpoints->problem->settings;
    if (!checkpoints->claim || is_last_round)
        return checkpoints->claim != NULL;
    if (checkpoints->scratch &&
        !ftct_options_get(checkpoints->problem->options, "checkpoint-interval"))
        return checkpoint_pace_allows(&checkpoints->pace, seconds_now() - checkpoints->opened_at);
    return seconds_now() - checkpoints->saved_at >= settings->checkpoint_interval;
}

static ftct_status write_file(Checkpoints *checkpoints, Combined *combined, const Metadata *state,
                              Destination destination)
{
    if (checkpoints->written_by_all) {
        FTCT_TRY(combined_write_pages(combined, state, destination, &checkpoints->written_by_all));
        if (checkpoints->written_by_all)
            return FTCT_OK;
        run_notes_add(&checkpoints->platform->notes,
                      "not every rank sees %s, so rank 0 writes the checkpoints alone; to resume, "
                      "copy them to a shared file system",
                      checkpoints->directory);
    }
    return combined_write(combined, state, destination);
}

ftct_status checkpoint_save(Checkpoints *checkpoints, Combined *combined, const Metadata *state)
{
    Platform *platform = checkpoints->platform;
    checkpoints->pending = false;
    FTCT_TRY(comm_wait(&platform->comm, &combined->reducing));
    const double began = seconds_now();
    char *path = NULL;
    ftct_status status =
        comm_agree(&platform->comm, checkpoint_path(checkpoints->directory, state->round, &path));
    /* A launch's own checkpoints must outlive a process, but not the power. */
    const Destination destination = {.path = path,
                                     .durable = checkpoints->problem->settings.checkpoint != NULL,
                                     .sweep = platform->launch.earlier_jobs > 0};
    if (status == FTCT_OK)
        status = write_file(checkpoints, combined, state, destination);
    free(path);
    FTCT_TRY(status);

    if (checkpoints->claim) {
        checkpoint_dir_prune(checkpoints->claim, state->round, checkpoints->saved_round);
        link_report_progress();
    }
    checkpoints->saved_round = state->round;
    checkpoints->saved_at = seconds_now();
    checkpoint_pace_record(&checkpoints->pace, checkpoints->saved_at - began);
    return FTCT_OK;
}

ftct_status checkpoint_stop(Checkpoints *checkpoints, Combined *combined, const Metadata *state)
{
    const char *directory = checkpoints->problem->settings.checkpoint;
    const int64_t round = state->round, rounds = state->combinations;
    if (!directory)
        return ftct_fail(FTCT_STOPPED,
                         "stopped after %" PRId64 " of %" PRId64 " combinations, with nothing "
                         "saved; give --checkpoint DIR to be able to resume",
                         round, rounds);
    if (round == 0 && state->schemes_tried == 0)
        return ftct_fail(FTCT_STOPPED,
                         "stopped after 0 of %" PRId64 " combinations, so there is no checkpoint "
                         "yet; repeat the command as it is, and give more --combinations to have "
                         "the first one sooner",
                         rounds);
    if (checkpoints->pending || checkpoints->saved_round != round)
        FTCT_TRY(checkpoint_save(checkpoints, combined, state));
    return ftct_fail(FTCT_STOPPED,
                     "stopped after %" PRId64 " of %" PRId64 " combinations; " HOW_TO_RESUME, round,
                     rounds, directory);
}
