/* Starting and ending a run. The ranks agree after each step that one of them could fail alone. */
#include "codelets/compress.h"
#include "ftct_mpi.h"
#include "src/base/base.h"
#include "src/base/whole_file.h"
#include "src/runtime/diagnose/trace.h"
#include "src/runtime/grids/decomposition.h"
#include "src/runtime/parts.h"
#include "src/runtime/platform/memory.h"
#include "src/runtime/platform/mpi_world.h"
#include "src/runtime/recording.h"
#include "src/runtime/run.h"
#include "src/runtime/safekeeping.h"
#include "src/runtime/tolerance.h"

/* What is needed only until the run stands. */
typedef struct {
    MPI_Comm ranks;
    HostRanks host;
    Cores cores;
    int workers;
    double headroom;
} Start;

static ftct_status check_outputs(const Platform *platform, const Settings *settings)
{
    const char *const paths[] = {settings->output, settings->series, settings->trace,
                                 settings->graph};
    for (size_t i = 0; platform->comm.rank == 0 && i < COUNT_OF(paths); i++) {
        if (paths[i] && platform->launch.earlier_jobs > 0)
            whole_file_sweep(paths[i]);
        if (paths[i])
            FTCT_TRY(whole_file_check(paths[i]));
    }
    return FTCT_OK;
}

static ftct_status open_start_file(Problem *problem, StartFile *file)
{
    Settings *settings = &problem->settings;
    if (!settings->start)
        return FTCT_OK;
    FTCT_TRY(start_file_open(settings->start, &settings->domain, file));
    return settings_start_at(problem->options, file->time, settings);
}

static ftct_status check_request(ftct_run *run, MPI_Comm ranks, const ftct_options *options,
                                 const ftct_solver *solver)
{
    Problem *problem = &run->plan.problem;
    FTCT_TRY(platform_open(ranks, &run->platform));
    FTCT_TRY(problem_read(options, solver, problem));
    FTCT_TRY(open_start_file(problem, &run->start));
    FTCT_TRY(problem_prepare(problem));
    FTCT_TRY(groups_check(problem, run->platform.comm.size, run->platform.launch.ranks_lost > 0));
    const char *note = NULL;
    for (size_t i = 0; (note = ftct_options_note(problem->options, i)); i++)
        run_notes_add(&run->platform.notes, "%s", note);
    if (problem->settings.compression > 0)
        FTCT_TRY(compress_check());
    FTCT_TRY(platform_check(&run->platform, &problem->settings));
    return check_outputs(&run->platform, &problem->settings);
}

static ftct_status make_plan(ftct_run *run, MPI_Comm ranks)
{
    ftct_plan *plan = &run->plan;
    const int size = run->platform.comm.size;
    if (plan->problem.solver->parallel) {
        FTCT_TRY(mpi_agree(ranks, groups_create(&plan->problem, size, &plan->groups)));
        FTCT_TRY(decomposition_agree(ranks, &run->platform, &plan->problem, &plan->groups));
    }
    return mpi_agree(ranks, plan_build(plan, size));
}

/* A scheme that is far too large is refused before the time goes into planning it. */
static ftct_status plan_within_memory(ftct_run *run, Start *start)
{
    const Settings *settings = &run->plan.problem.settings;
    const double even_share = problem_grid_bytes(&run->plan.problem) / run->platform.comm.size;
    ftct_status status = memory_check(&start->host, even_share, 1, &start->headroom);
    if (start->headroom > 0.01) /* the plan will tell more exactly */
        status = FTCT_OK;
    FTCT_TRY(mpi_agree(start->ranks, status));
    FTCT_TRY(make_plan(run, start->ranks));

    RankPlan share;
    FTCT_TRY(
        mpi_agree(start->ranks, plan_assess_rank(&run->plan, run->platform.comm.rank, &share)));
    start->workers =
        platform_count_workers(&run->platform, settings, run->plan.problem.solver, &start->cores,
                               settings->tolerance > 0 ? SIZE_MAX : share.slabs);
    const double bytes = share.held_bytes + start->workers * share.scratch_bytes;
    return mpi_agree(start->ranks,
                     memory_check(&start->host, bytes, start->cores.count, &start->headroom));
}

static ftct_status start_run(ftct_run *run, Start *start, const ftct_options *options,
                             const ftct_solver *solver)
{
    const Settings *settings = &run->plan.problem.settings;
    Platform *platform = &run->platform;
    FTCT_TRY(mpi_agree(start->ranks, check_request(run, start->ranks, options, solver)));
    FTCT_TRY(host_ranks_open(start->ranks, &start->host));
    FTCT_TRY(mpi_agree(start->ranks, platform_claim_cores(platform, &start->host, settings, solver,
                                                          &start->cores)));
    FTCT_TRY(plan_within_memory(run, start));
    const PlatformRequest request = {.ranks = start->ranks,
                                     .solver = solver,
                                     .cores = &start->cores,
                                     .workers = start->workers,
                                     .speaks_for_host = start->host.rank == 0};
    FTCT_TRY(mpi_agree(start->ranks, platform_start(platform, settings, request)));

    double tightness = 1 / start->headroom;
    FTCT_TRY(comm_allreduce(&platform->comm, FTCT_OK, ALLREDUCE_MAX, &tightness, 1));
    FTCT_TRY(comm_agree(&platform->comm, parts_create(run, 1 / tightness)));
    run->search.room = memory_share_of_rank(&start->host);
    FTCT_TRY(checkpoints_open(platform, &run->plan.problem, &run->checkpoints));
    FTCT_TRY(tolerance_resume(run));
    FTCT_TRY(safekeeping_resume(run));
    FTCT_TRY(recording_open(run));
    FTCT_TRY(tolerance_open(run));
    FTCT_TRY(statistics_gather(&run->statistics, &run->grids.context));
    return comm_agree(&platform->comm, trace_open(platform, settings));
}

ftct_status ftct_run_create_on(MPI_Comm communicator, const ftct_options *options,
                               const ftct_solver *solver, ftct_run **run)
{
    /* Such a solver needs a communicator, even where it runs alone. */
    if (communicator == MPI_COMM_NULL && solver && solver->parallel) {
        *run = NULL;
        FTCT_TRY(world_start_alone());
        communicator = MPI_COMM_SELF;
    }
    Start start = {.ranks = communicator, .host = {.communicator = MPI_COMM_NULL}};
    ftct_status status = mpi_agree(communicator, ALLOCATE(*run, 1));
    if (status == FTCT_OK && *run)
        status = start_run(*run, &start, options, solver);
    cores_release(&start.cores);
    if (status == FTCT_RANK_LOST)
        platform_set_busy(false); /* never returns */
    host_ranks_close(&start.host);
    const Failure failure = failure_keep(status);
    if (status != FTCT_OK) {
        ftct_run_free(*run);
        *run = NULL;
    }
    return failure_raise(&failure);
}

ftct_status ftct_run_create(const ftct_options *options, const ftct_solver *solver, ftct_run **run)
{
    *run = NULL;
    FTCT_TRY(ftct_start());
    return ftct_run_create_on(world_communicator(), options, solver, run);
}

void ftct_run_free(ftct_run *run)
{
    if (!run)
        return;
    if (atomic_load(&run->platform.comm.abandoned)) { /* all the rest would wait for other ranks */
        checkpoints_close(&run->checkpoints);
        return;
    }
    parts_clear(run);
    platform_close(&run->platform);
    checkpoints_close(&run->checkpoints);
    start_file_close(&run->start);
    ftct_scheme_free(run->search.next);
    free(run->report);
    metadata_clear(&run->state);
    plan_clear(&run->plan);
    free(run);
}
