/* Drain, then regroup: starts job after job on what is left, until one ends by itself. */
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/random.h>
#include <unistd.h>

#include "src/base/base.h"
#include "src/launch/allocation.h"
#include "src/launch/host_flags.h"
#include "src/launch/hosts.h"
#include "src/launch/job.h"
#include "src/launch/launch.h"
#include "src/launch/launcher.h"
#include "src/launch/marker_file.h"
#include "src/launch/scratch.h"

/* A job that leaves no survivor and no new checkpoint, this often in a row, would only repeat. */
enum { MOST_TOTAL_LOSSES = 3 };
/* MPI gets this many timeouts to start or to end, and twice as long after each stall. */
enum { MPI_TIMEOUTS = 6, LEAST_MPI_SECONDS = 5, MOST_STALLS = 3 };
enum { START_SECONDS = 60, MOST_NAMED_DEATHS = 8 };

typedef struct {
    const ftct_launch *launch;
    const char *const *program;
    Launcher launcher;
    char *scratch, *mpi_files, *invitation_path;
    Listener listener;
    Invitation invitation;
    int size;
    Hosts hosts;
    double start_seconds; /* the longest that a job has taken to start; 0 before one has */
    int setbacks, total_losses, stalls; /* since the latest checkpoint */
} Supervisor;

FTCT_PRINTF(2, 3) static void notify(const Supervisor *supervisor, const char *format, ...)
{
    char sentence[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(sentence, sizeof sentence, format, arguments);
    va_end(arguments);
    if (length > 0 && supervisor->launch->notice)
        supervisor->launch->notice(supervisor->launch->user, sentence);
}

static ftct_status prepare(Supervisor *supervisor)
{
    const ftct_launch *launch = supervisor->launch;
    if (launch->ranks == 0)
        return ftct_fail(FTCT_BAD_INPUT, "the number of ranks is missing; give it as in -n 4");
    if (!supervisor->program || !supervisor->program[0])
        return ftct_fail(FTCT_BAD_INPUT,
                         "there is nothing to launch; end with '-- run ...' or '-- PROGRAM ...'");
    FTCT_TRY(launcher_check_program(supervisor->program[0]));
    FTCT_TRY(launcher_choose(&supervisor->launcher, &launch->launcher));

    Invitation *invitation = &supervisor->invitation;
    invitation->timeout = launch->timeout;
    (void)gethostname(invitation->supervisor_host, sizeof invitation->supervisor_host - 1);
    const bool remote =
        launch->address || allocation_exists() ||
        host_flags_may_be_remote(&supervisor->launcher.argv, invitation->supervisor_host);
    FTCT_TRY(listener_open(&supervisor->listener, launch->address, remote, invitation));
    FTCT_TRY(scratch_create(launch->scratch, remote, &supervisor->scratch));
    supervisor->mpi_files = remote ? NULL : scratch_create_in_memory(launch->ranks);
    const char *mpi_files =
        remote || supervisor->mpi_files ? supervisor->mpi_files : supervisor->scratch;
    return launcher_set_environment(&supervisor->launcher, launch->launcher.count > 0, mpi_files);
}

/* Each job has its own file and token, so that a straggler of one cannot join the next. */
static ftct_status invite(Supervisor *supervisor)
{
    Invitation *invitation = &supervisor->invitation;
    unsigned char secret[TOKEN_SIZE / 2];
    if (getentropy(secret, sizeof secret) != 0)
        return ftct_fail(FTCT_RUNTIME_ERROR, "the system gives no random bytes: %s",
                         strerror(errno));
    for (size_t i = 0; i < sizeof secret; i++)
        (void)snprintf(invitation->token + 2 * i, 3, "%02x", secret[i]);
    invitation->ranks = supervisor->size;
    free(supervisor->invitation_path);
    FTCT_TRY(format_text(&supervisor->invitation_path, "%s/job-%d", supervisor->scratch,
                         invitation->job_number));
    return invitation_write(invitation, supervisor->invitation_path);
}

static ftct_status start_job(Supervisor *supervisor, Job *job)
{
    FTCT_TRY(invite(supervisor));
    FTCT_TRY(
        rank_table_open(&job->table, &supervisor->listener, &supervisor->invitation, job->size));
    Argv command = {0};
    ftct_status status =
        launcher_command(&supervisor->launcher, job->size, supervisor->invitation_path,
                         supervisor->program, &command);
    if (status == FTCT_OK)
        status = child_start(&job->launcher, &command, supervisor->launcher.environment.items);
    argv_clear(&command);
    return status;
}

/* Ends a launch whose ranks could not speak for themselves, with their advice on resuming. */
static ftct_status give_up(const Supervisor *supervisor, ftct_status status, const char *cause)
{
    char advice[MESSAGE_SIZE + 1] = "";
    if (marker_file_read(supervisor->scratch, ADVICE_MARKER, "", advice, MESSAGE_SIZE))
        return ftct_fail(status, "%s; %s", cause, advice);
    return ftct_fail(status, "%s", cause);
}

static void name_deaths(const Supervisor *supervisor, const Job *job)
{
    int named = 0;
    for (size_t i = 0; i < job->table.count && named < MOST_NAMED_DEATHS; i++) {
        const RankEntry *rank = &job->table.ranks[i];
        if (rank->state == RANK_CLOSED)
            notify(supervisor, "rank %s on %s died", rank->hello.rank, rank->hello.host);
        if (rank->state == RANK_SILENT)
            notify(supervisor, "rank %s on %s was silent for %g s, and counts as dead",
                   rank->hello.rank, rank->hello.host, supervisor->invitation.timeout);
        named += (rank->state & RANK_DEAD) != 0;
    }
    const int unnamed = rank_table_count(&job->table, RANK_DEAD) - named;
    if (unnamed > 0)
        notify(supervisor, "%d more died", unnamed);
    if (job->absent > 0)
        notify(supervisor, "%d of %d ranks never reported", job->absent, job->size);
    if (named + job->absent == 0)
        notify(supervisor, "%s ended before the job did", supervisor->launcher.argv.items[0]);
}

/* The next job counts these ranks' grids as failed. */
static void record_deaths(const Supervisor *supervisor, const RankTable *table)
{
    for (size_t i = 0; i < table->count; i++) {
        const RankName name =
            protocol_rank_name(supervisor->invitation.job_number, table->ranks[i].hello.rank);
        if (table->ranks[i].state & RANK_DEAD)
            marker_file_write(supervisor->scratch, DEATH_MARKER, name.text, "", 0);
    }
}

/* Ranks that never connect were killed at once, or could not be started, or lack the library. */
static ftct_status check_start(const Supervisor *supervisor, const Job *job)
{
    const int status = job->launcher.status;
    const bool maybe_killed =
        status > SIGNALLED || (status == 0 && child_printed_nothing(&job->launcher));
    if (supervisor->start_seconds > 0 ||
        (maybe_killed && supervisor->total_losses + 1 < MOST_TOTAL_LOSSES))
        return FTCT_OK;
    FTCT_TRY(child_print(&job->launcher));
    return ftct_fail(FTCT_BAD_INPUT,
                     "no rank reported, and %s ended with status %d; check the launcher's "
                     "arguments, and that %s links libftct",
                     supervisor->launcher.argv.items[0], status, supervisor->program[0]);
}

static ftct_status check_setbacks(Supervisor *supervisor, const Job *job, bool total_loss)
{
    supervisor->setbacks++;
    supervisor->total_losses += total_loss;
    const int fruitless = supervisor->setbacks - job->table.progressed;
    if (supervisor->total_losses < MOST_TOTAL_LOSSES && fruitless < supervisor->launch->tries)
        return FTCT_OK;
    char cause[MESSAGE_SIZE];
    (void)snprintf(
        cause, sizeof cause,
        "giving up after %d jobs in a row lost ranks before a new checkpoint; look for %s",
        supervisor->setbacks,
        job->start_seconds > 0 ? "a crash in the solver, or a lack of memory"
                               : "what keeps the launcher from starting them");
    return give_up(supervisor, FTCT_RUNTIME_ERROR, cause);
}

/* Replacements take the allocation's unused hosts, unless the user has named the hosts to use. */
static ftct_status take_spares(Supervisor *supervisor)
{
    if (!supervisor->hosts.some_lost || host_flags_given(&supervisor->launch->launcher))
        return FTCT_OK;
    Argv names = {0};
    ftct_status status =
        allocation_list_hosts(MAX(supervisor->invitation.timeout, LEAST_MPI_SECONDS), &names);
    for (size_t i = 0; status == FTCT_OK && i < names.count; i++) {
        bool taken = false;
        status = hosts_offer_spare(&supervisor->hosts, names.items[i], &taken);
        if (taken)
            notify(supervisor, "the spare host %s takes the place of a lost one", names.items[i]);
    }
    argv_clear(&names);
    return status;
}

/* Settles the size and the hosts of the job after `job`. */
static ftct_status regroup(Supervisor *supervisor, const Job *job)
{
    Hosts *hosts = &supervisor->hosts;
    const bool replace = supervisor->launch->replace;
    const bool started = rank_table_count(&job->table, RANK_ARRIVED) > 0;
    const int survivors = MIN(rank_table_count(&job->table, RANK_SURVIVED), job->size);
    FTCT_TRY(check_start(supervisor, job));
    if (started)
        FTCT_TRY(
            hosts_survey(hosts, &job->table, job->absent, &supervisor->launcher.argv, replace));
    const char *suspect = started ? NULL : hosts_drop_suspect(hosts);
    if (suspect) {
        notify(supervisor, "the new job did not start, so %s counts as lost", suspect);
    } else {
        name_deaths(supervisor, job);
        supervisor->invitation.ranks_lost += job->size - survivors;
    }
    FTCT_TRY(check_setbacks(supervisor, job, survivors == 0));
    if (survivors > 0)
        record_deaths(supervisor, &job->table);

    if (replace)
        FTCT_TRY(take_spares(supervisor));
    else if (survivors > 0 || hosts->some_lost)
        supervisor->size = MIN(hosts_ranks(hosts), job->size);
    FTCT_TRY(hosts_restrict(hosts, supervisor->size, &supervisor->launcher.argv));
    notify(supervisor, "%s %d rank%s%s",
           survivors > 0 ? "going on with" : "resuming from the last checkpoint with",
           supervisor->size, supervisor->size == 1 ? "" : "s",
           hosts->some_lost ? " on the hosts that are left" : "");
    return FTCT_OK;
}

/* No rank is to blame for a stall, so the same job starts again, from the last checkpoint. */
static ftct_status retry(Supervisor *supervisor, const Job *job)
{
    char stall[MESSAGE_SIZE / 2], cause[MESSAGE_SIZE];
    if (job->stage == STAGE_DONE)
        (void)snprintf(stall, sizeof stall, "%s did not end after its ranks, and printed nothing",
                       supervisor->launcher.argv.items[0]);
    else
        (void)snprintf(stall, sizeof stall, "%s did not return within %g s",
                       job->stage == STAGE_MPI_INIT ? "MPI_Init" : "MPI_Finalize",
                       job->mpi_patience);
    if (++supervisor->stalls < MOST_STALLS) {
        notify(supervisor, "%s; starting the job again", stall);
        return FTCT_OK;
    }
    FTCT_TRY(child_print(&job->launcher));
    (void)snprintf(cause, sizeof cause,
                   "giving up after %d jobs in a row hung: %s; check the launcher and the network, "
                   "or raise --timeout",
                   supervisor->stalls, stall);
    return give_up(supervisor, FTCT_RUNTIME_ERROR, cause);
}

static ftct_status conclude(Supervisor *supervisor, const Job *job)
{
    supervisor->start_seconds = MAX(supervisor->start_seconds, job->start_seconds);
    if (job->table.progressed)
        supervisor->setbacks = supervisor->total_losses = supervisor->stalls = 0;
    if (job->outcome == JOB_FINISHED && job->exit_status == 0 && job->launcher.overdue)
        notify(supervisor,
               "%s did not end after its ranks, so their output may be cut short; raise --timeout "
               "if it is only slow",
               supervisor->launcher.argv.items[0]);
    if (job->outcome == JOB_FINISHED)
        return child_print(&job->launcher);
    if (supervisor->launch->stop_requests > 0)
        return give_up(supervisor, FTCT_STOPPED, "stopped");
    return job->outcome == JOB_STALLED ? retry(supervisor, job) : regroup(supervisor, job);
}

/* A launcher may wait for ever on a host that has gone, so later jobs are held to the pace of the
 * earlier ones. */
static double start_patience(const Supervisor *supervisor)
{
    return supervisor->hosts.count > 1 ? 2 * supervisor->start_seconds : START_SECONDS;
}

static double mpi_patience(const Supervisor *supervisor)
{
    return MAX(MPI_TIMEOUTS * supervisor->invitation.timeout, LEAST_MPI_SECONDS) *
           (1 << supervisor->stalls);
}

static ftct_status supervise(Supervisor *supervisor, int *exit_status)
{
    for (;; supervisor->invitation.job_number++) {
        Job job = {.size = supervisor->size,
                   .start_patience = start_patience(supervisor),
                   .mpi_patience = mpi_patience(supervisor),
                   .stop_requests = &supervisor->launch->stop_requests};
        ftct_status status = start_job(supervisor, &job);
        if (status == FTCT_OK) {
            job_watch(&job);
            scratch_remove_launcher_files(job.launcher.descendants.leader);
            status = conclude(supervisor, &job);
            child_close(&job.launcher);
        }
        rank_table_close(&job.table);
        *exit_status = job.exit_status;
        if (status != FTCT_OK || job.outcome == JOB_FINISHED)
            return status;
    }
}

ftct_status ftct_launch_run(ftct_launch *launch, const char *const *command, int *exit_status)
{
    Supervisor supervisor = {
        .launch = launch, .program = command, .listener = {{-1, -1}}, .size = launch->ranks};
    ftct_status status = prepare(&supervisor);
    if (status == FTCT_OK)
        status = supervise(&supervisor, exit_status);
    listener_close(&supervisor.listener);
    scratch_remove(supervisor.scratch);
    scratch_remove(supervisor.mpi_files);
    free(supervisor.invitation_path);
    hosts_clear(&supervisor.hosts);
    launcher_clear(&supervisor.launcher);
    launch->stop_requests = 0;
    return status;
}
