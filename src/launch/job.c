#include "src/launch/job.h"

#include "src/base/base.h"

/* After the latest arrival, until the launcher has surely forked all of this host's ranks. */
static const double fork_seconds = 0.5;
/* After the latest death, for a launcher that is killing the whole job to show it. */
static const double settle_seconds = 0.1;
/* For the other ranks to follow one that has exited with an error, and for the launcher to follow
 * ranks that were told to leave. */
static const double follow_seconds = 1;
/* Within it, a repeated signal is the same request: sent to a process and to its group, say. */
static const double echo_seconds = 1;

/* Each clock runs from its event on. */
typedef struct {
    bool broken, abandoned, failed, stopping;
    int dead, stop_requests;
    double since_death, since_failure, since_stop, idle_since_stop, since_stage, since_look;
} Watch;

static bool all_local(const RankTable *table)
{
    for (size_t i = 0; i < table->count; i++)
        if (table->ranks[i].address[0] || table->ranks[i].hello.launcher == LAUNCHER_SLURM)
            return false;
    return true;
}

/* A rank can die before it connects. On one host that shows at once: the launcher has no process
 * left that could be it. */
static bool absent_are_dead(Job *job)
{
    const RankTable *table = &job->table;
    const double timeout = table->invitation->timeout, waited = table->since_arrival;
    if (job->launcher.ended)
        return true;
    if (rank_table_count(table, RANK_ARRIVED) == 0)
        return waited > job->start_patience + MAX(timeout, 2 * fork_seconds);
    return waited > MAX(timeout, 2 * fork_seconds) ||
           (waited > fork_seconds && all_local(table) &&
            descendants_leaves(&job->launcher.descendants) == rank_table_count(table, RANK_ALIVE));
}

static void check_deaths(Job *job, Watch *watch)
{
    const int missing = job->size - rank_table_count(&job->table, RANK_ARRIVED);
    job->absent = missing > 0 && (job->absent > 0 || absent_are_dead(job)) ? missing : 0;
    const int dead = rank_table_count(&job->table, RANK_DEAD) + job->absent;
    if (dead > watch->dead)
        watch->since_death = 0;
    watch->dead = dead;
    if (!watch->failed && (dead > 0 || job->launcher.ended)) {
        watch->broken = true;
        rank_table_direct(&job->table, DIRECTIVE_DRAIN);
    }
}

/* Whichever comes first is the cause of the other: an exit with an error, or a death. */
static void check_failure(Job *job, Watch *watch)
{
    for (size_t i = 0; i < job->table.count && !watch->failed && watch->dead == 0; i++) {
        job->exit_status = job->table.ranks[i].exit_status;
        watch->failed = job->exit_status != 0;
        watch->since_failure = 0;
    }
}

/* After a rank has abandoned the job, the first end of any rank is the job's failure, even if the
 * launcher kills the others before that rank's status is known. */
static void check_abandonment(Job *job, Watch *watch)
{
    const RankTable *table = &job->table;
    watch->abandoned |= table->abandoned && !watch->broken;
    if (!watch->abandoned || watch->failed || rank_table_count(table, RANK_EXITED | RANK_DEAD) == 0)
        return;
    watch->failed = true;
    watch->since_failure = 0;
    job->exit_status = EXIT_FAILURE;
    for (size_t i = 0; i < table->count; i++)
        job->exit_status = MAX(job->exit_status, table->ranks[i].exit_status);
}

/* Passes on a request to stop. True if the job should not be waited for any longer. */
static bool check_stop(Job *job, Watch *watch)
{
    const int requests = *job->stop_requests;
    if (requests == 0)
        return false;
    if (!watch->stopping)
        watch->since_stop = watch->idle_since_stop = 0;
    watch->stopping = true;
    rank_table_direct(&job->table, DIRECTIVE_STOP);
    if (watch->since_stop < echo_seconds)
        watch->stop_requests = requests;
    for (size_t i = 0; i < job->table.count; i++)
        if (job->table.ranks[i].state == RANK_RUNNING && job->table.ranks[i].busy)
            watch->idle_since_stop = 0;
    return watch->broken || requests > watch->stop_requests ||
           rank_table_count(&job->table, RANK_ARRIVED) == 0 ||
           watch->idle_since_stop > job->table.invitation->timeout;
}

/* A wait in MPI counts only once no rank is still on its way there, perhaps with long work. */
static bool has_stalled(Job *job, Watch *watch)
{
    Stage stage =
        rank_table_count(&job->table, RANK_ARRIVED) < job->size ? STAGE_LOADED : STAGE_DONE;
    for (size_t i = 0; i < job->table.count; i++)
        if (job->table.ranks[i].state == RANK_RUNNING)
            stage = MIN(stage, job->table.ranks[i].stage);
    if (stage != job->stage)
        watch->since_stage = 0;
    job->stage = stage;
    return (stage == STAGE_MPI_INIT || stage == STAGE_MPI_FINALIZE) && !watch->broken &&
           watch->since_stage > job->mpi_patience;
}

/* Ranks cannot start, print or end while a signal holds their launcher stopped. */
static void wake_launcher(Job *job, Watch *watch)
{
    if (watch->since_look < job->table.invitation->timeout / 2)
        return;
    watch->since_look = 0;
    (void)descendants_wake(&job->launcher.descendants);
}

static JobOutcome assess(Job *job, Watch *watch)
{
    check_abandonment(job, watch);
    check_deaths(job, watch);
    check_failure(job, watch);
    const RankTable *table = &job->table;
    const bool all_known = rank_table_count(table, RANK_ARRIVED) + job->absent >= job->size;
    const bool settled = all_known && rank_table_count(table, RANK_RUNNING) == 0;
    if (watch->failed)
        return settled || watch->since_failure > follow_seconds ? JOB_FINISHED : JOB_RUNNING;
    if (settled && rank_table_count(table, RANK_EXITED) == rank_table_count(table, RANK_ARRIVED) &&
        watch->dead == 0)
        return JOB_FINISHED;
    if (settled && watch->broken && watch->since_death > settle_seconds)
        return JOB_BROKEN;
    if (check_stop(job, watch))
        return JOB_CUT_SHORT;
    return has_stalled(job, watch) ? JOB_STALLED : JOB_RUNNING;
}

/* How long to let the launcher end by itself. Ranks that hang will not follow the directive. */
static double patience(const Job *job)
{
    if (rank_table_count(&job->table, RANK_EXITED) >= job->size)
        return MAX(job->table.invitation->timeout, follow_seconds); /* output is on its way */
    const bool hanging = rank_table_count(&job->table, RANK_SILENT) > 0 ||
                         rank_table_count(&job->table, RANK_ARRIVED) == 0;
    return hanging ? 0 : follow_seconds;
}

void job_watch(Job *job)
{
    const double start = seconds_now();
    Watch watch = {0};
    while (job->outcome == JOB_RUNNING) {
        child_attend(&job->launcher);
        const double seconds = rank_table_listen(&job->table, job->launcher.errors);
        if (job->start_seconds == 0 && rank_table_count(&job->table, RANK_ARRIVED) > 0)
            job->start_seconds = seconds_now() - start;
        watch.since_death += seconds;
        watch.since_failure += seconds;
        watch.since_stop += seconds;
        watch.idle_since_stop += seconds;
        watch.since_stage += seconds;
        watch.since_look += seconds;
        wake_launcher(job, &watch);
        job->outcome = assess(job, &watch);
    }
    /* Ranks that have exited may still be running their exit handlers, so their links stay open. */
    rank_table_direct(&job->table, DIRECTIVE_LEAVE);
    child_end(&job->launcher, patience(job));
    rank_table_hang_up(&job->table);
    if (job->outcome != JOB_FINISHED || job->exit_status != 0)
        return;
    /* The launcher may have taken the output with it. */
    if (job->launcher.overdue && child_printed_nothing(&job->launcher)) {
        job->outcome = JOB_STALLED;
        job->stage = STAGE_DONE;
    } else if (!job->launcher.overdue && job->launcher.status > SIGNALLED) {
        job->outcome = JOB_BROKEN;
    }
}
