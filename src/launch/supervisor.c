/* Drain, then regroup: starts job after job on what is left, until one ends by itself. */
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/random.h>
#include <unistd.h>

#include "src/base/base.h"
#include "src/launch/hosts.h"
#include "src/launch/job.h"
#include "src/launch/launch.h"
#include "src/launch/note.h"
#include "src/launch/scratch.h"

/* A job that leaves no survivor and no new checkpoint, this often in a row, would only repeat. */
enum { MOST_TOTAL_LOSSES = 3 };
enum { START_SECONDS = 60, MOST_NAMED_DEATHS = 8 };

typedef struct {
    const ftct_launch *launch;
    const char *const *program;
    Argv launcher, environment;
    char *scratch, *mpi_files, *invitation_path;
    Listener listener;
    Invitation invitation;
    int size;
    Hosts hosts;
    double start_seconds;       /* the longest that a job has taken to start; 0 before one has */
    int setbacks, total_losses; /* since the latest checkpoint */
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

static ftct_status propose(Argv *environment, const char *name, const char *value)
{
    return getenv(name) || !value ? FTCT_OK : argv_add(environment, "%s=%s", name, value);
}

/* Launchers are set through the environment: that passes through wrapper scripts, means nothing to
 * other launchers, and yields to the user's own flags and variables. */
static ftct_status make_environment(Supervisor *supervisor)
{
    Argv *environment = &supervisor->environment;
    for (char **entry = environ; *entry; entry++)
        FTCT_TRY(argv_add(environment, "%s", *entry));
    FTCT_TRY(propose(environment, "OMPI_MCA_orte_enable_recovery", "1"));
    FTCT_TRY(propose(environment, "OMPI_MCA_odls_base_sigkill_timeout", "0"));
    FTCT_TRY(propose(environment, "SLURM_KILL_BAD_EXIT", "0"));
    /* What a killed mpirun would leave behind goes where it can be found. */
    FTCT_TRY(propose(environment, "OMPI_MCA_orte_tmpdir_base", supervisor->mpi_files));
    FTCT_TRY(propose(environment, "OMPI_MCA_btl_vader_backing_directory", supervisor->mpi_files));
    if (supervisor->launch->launcher.count > 0)
        return FTCT_OK;
    /* Who names no launcher wants the ranks asked for, whatever the user and the core count. */
    FTCT_TRY(propose(environment, "OMPI_ALLOW_RUN_AS_ROOT", "1"));
    FTCT_TRY(propose(environment, "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1"));
    FTCT_TRY(propose(environment, "OMPI_MCA_rmaps_base_oversubscribe", "1"));
    return propose(environment, "PRTE_MCA_rmaps_default_mapping_policy", ":oversubscribe");
}

static ftct_status choose_launcher(Supervisor *supervisor)
{
    const Argv *named = &supervisor->launch->launcher;
    for (size_t i = 0; i < named->count; i++)
        FTCT_TRY(argv_add(&supervisor->launcher, "%s", named->items[i]));
    if (named->count == 0)
        FTCT_TRY(argv_split(&supervisor->launcher, FTCT_MPIEXEC));
    if (process_tree_check_program(supervisor->launcher.items[0]) != FTCT_OK)
        return ftct_fail(FTCT_BAD_INPUT, "cannot run the launcher '%s'; name one with --launcher",
                         supervisor->launcher.items[0]);
    return FTCT_OK;
}

static ftct_status prepare(Supervisor *supervisor)
{
    const ftct_launch *launch = supervisor->launch;
    if (launch->ranks == 0)
        return ftct_fail(FTCT_BAD_INPUT, "the number of ranks is missing; give it as in -n 4");
    if (!supervisor->program || !supervisor->program[0])
        return ftct_fail(FTCT_BAD_INPUT,
                         "there is nothing to launch; end with '-- run ...' or '-- PROGRAM ...'");
    FTCT_TRY(process_tree_check_program(supervisor->program[0]));
    FTCT_TRY(choose_launcher(supervisor));

    Invitation *invitation = &supervisor->invitation;
    invitation->timeout = launch->timeout;
    (void)gethostname(invitation->supervisor_host, sizeof invitation->supervisor_host - 1);
    const bool remote =
        launch->address || hosts_may_be_remote(&supervisor->launcher, invitation->supervisor_host);
    FTCT_TRY(listener_open(&supervisor->listener, launch->address, remote, invitation));
    FTCT_TRY(scratch_create(launch->scratch, remote, &supervisor->scratch));
    supervisor->mpi_files = remote ? NULL : scratch_create_in_memory();
    return make_environment(supervisor);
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
    free(supervisor->invitation_path);
    FTCT_TRY(format_text(&supervisor->invitation_path, "%s/job-%d", supervisor->scratch,
                         invitation->job_number));
    return invitation_write(invitation, supervisor->invitation_path);
}

static ftct_status make_command(const Supervisor *supervisor, Argv *command)
{
    for (size_t i = 0; i < supervisor->launcher.count; i++)
        FTCT_TRY(argv_add(command, "%s", supervisor->launcher.items[i]));
    FTCT_TRY(argv_add(command, "-n"));
    FTCT_TRY(argv_add(command, "%d", supervisor->size));
    FTCT_TRY(argv_add(command, "env"));
    FTCT_TRY(argv_add(command, LINK_VARIABLE "=%s", supervisor->invitation_path));
    if (strchr(supervisor->program[0], '=')) /* env would take it for a variable */
        FTCT_TRY(argv_add_all(command, (const char *[]){"nice", "-n", "0", NULL}));
    return argv_add_all(command, supervisor->program);
}

static ftct_status start_job(Supervisor *supervisor, Job *job)
{
    FTCT_TRY(invite(supervisor));
    FTCT_TRY(
        rank_table_open(&job->table, &supervisor->listener, &supervisor->invitation, job->size));
    Argv command = {0};
    ftct_status status = make_command(supervisor, &command);
    if (status == FTCT_OK)
        status = process_tree_start(&job->processes, &command, &supervisor->environment);
    argv_clear(&command);
    return status;
}

/* Ends a launch whose ranks could not speak for themselves, with their advice on resuming. */
static ftct_status give_up(const Supervisor *supervisor, ftct_status status, const char *cause)
{
    char advice[MESSAGE_SIZE + 1] = "";
    if (note_read(supervisor->scratch, ADVICE_NOTE, "", advice, MESSAGE_SIZE))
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
        notify(supervisor, "%s ended before the job did", supervisor->launcher.items[0]);
}

/* The next job counts these ranks' grids as failed. */
static void record_deaths(const Supervisor *supervisor, const RankTable *table)
{
    for (size_t i = 0; i < table->count; i++) {
        const RankName name =
            protocol_rank_name(supervisor->invitation.job_number, table->ranks[i].hello.rank);
        if (table->ranks[i].state & RANK_DEAD)
            note_write(supervisor->scratch, DEATH_NOTE, name.text, "", 0);
    }
}

/* Ranks that never connect were killed at once, or could not be started, or lack the library. */
static ftct_status check_start(Supervisor *supervisor, const Job *job)
{
    supervisor->start_seconds = MAX(supervisor->start_seconds, job->start_seconds);
    const int status = job->processes.status;
    const bool maybe_killed =
        status > SIGNALLED || (status == 0 && process_tree_printed_nothing(&job->processes));
    if (supervisor->start_seconds > 0 ||
        (maybe_killed && supervisor->total_losses + 1 < MOST_TOTAL_LOSSES))
        return FTCT_OK;
    FTCT_TRY(process_tree_print(&job->processes));
    return ftct_fail(FTCT_BAD_INPUT,
                     "no rank reported, and %s ended with status %d; check the launcher's "
                     "arguments, and that %s links libftct",
                     supervisor->launcher.items[0], status, supervisor->program[0]);
}

static ftct_status check_setbacks(Supervisor *supervisor, const Job *job, bool total_loss)
{
    if (job->table.progressed)
        supervisor->setbacks = supervisor->total_losses = 0;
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

/* Settles the size and the hosts of the job after `job`. */
static ftct_status regroup(Supervisor *supervisor, const Job *job)
{
    Hosts *hosts = &supervisor->hosts;
    const bool started = rank_table_count(&job->table, RANK_ARRIVED) > 0;
    const int survivors = MIN(rank_table_count(&job->table, RANK_SURVIVED), job->size);
    FTCT_TRY(check_start(supervisor, job));
    if (started)
        FTCT_TRY(hosts_survey(hosts, &job->table, &supervisor->launcher));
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

    if (!supervisor->launch->replace && (survivors > 0 || hosts->some_lost))
        supervisor->size = MIN(hosts_ranks(hosts), job->size);
    FTCT_TRY(hosts_restrict(hosts, supervisor->size, &supervisor->launcher));
    supervisor->invitation.job_number++;
    notify(supervisor, "%s %d rank%s%s",
           survivors > 0 ? "going on with" : "resuming from the last checkpoint with",
           supervisor->size, supervisor->size == 1 ? "" : "s",
           hosts->some_lost ? " on the hosts that are left" : "");
    return FTCT_OK;
}

static ftct_status conclude(Supervisor *supervisor, const Job *job)
{
    if (job->outcome == JOB_FINISHED)
        return process_tree_print(&job->processes);
    if (supervisor->launch->stop_requests > 0)
        return give_up(supervisor, FTCT_STOPPED, "stopped");
    return regroup(supervisor, job);
}

/* A launcher may wait for ever on a host that has gone, so later jobs are held to the pace of the
 * earlier ones. */
static double start_patience(const Supervisor *supervisor)
{
    return supervisor->hosts.count > 1 ? 2 * supervisor->start_seconds : START_SECONDS;
}

static ftct_status supervise(Supervisor *supervisor, int *exit_status)
{
    for (;;) {
        Job job = {.size = supervisor->size,
                   .start_patience = start_patience(supervisor),
                   .stop_requests = &supervisor->launch->stop_requests};
        ftct_status status = start_job(supervisor, &job);
        if (status == FTCT_OK) {
            job_watch(&job);
            scratch_remove_launcher_files(job.processes.leader);
            status = conclude(supervisor, &job);
            process_tree_close(&job.processes);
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
    argv_clear(&supervisor.launcher);
    argv_clear(&supervisor.environment);
    launch->stop_requests = 0;
    return status;
}
