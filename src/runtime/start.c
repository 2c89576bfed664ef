/* Starting and ending a run. The ranks agree after each step that one of them could fail alone. */
#include <math.h>
#include <string.h>

#include "ftct_mpi.h"
#include "src/base/base.h"
#include "src/base/names.h"
#include "src/base/whole_file.h"
#include "src/launch/link.h"
#include "src/runtime/models.h"
#include "src/runtime/platform/memory.h"
#include "src/runtime/platform/schedulers.h"
#include "src/runtime/run.h"
#include "src/runtime/timeline.h"

/* What is needed only until the run stands. */
typedef struct {
    MPI_Comm communicator;
    Host host;
    Cores cores;
    Isa isa;
    const char *scheduler;
    int workers;
    double headroom;
} Start;

static ftct_status choose_isa(Isa *isa)
{
    if (isa_choose(isa))
        return FTCT_OK;
    char names[64] = "";
    for (Isa each = 0; each < ISA_COUNT; each++)
        if (isa_available(each))
            list_append(names, sizeof names, isa_name(each));
    return ftct_fail(
        FTCT_BAD_INPUT,
        "FTCT_KERNEL names no kernel that this machine can run; unset it, or use one of: %s",
        names);
}

ftct_status ftct_kernel(const char **name)
{
    Isa isa = ISA_PORTABLE;
    FTCT_TRY(choose_isa(&isa));
    *name = isa_name(isa);
    return FTCT_OK;
}

static ftct_status find_place(Start *start, Group *group)
{
    *group = (Group){.communicator = MPI_COMM_NULL, .size = 1};
    if (start->communicator == MPI_COMM_NULL)
        return FTCT_OK;
    int level = MPI_THREAD_SINGLE;
    FTCT_TRY(job_check(MPI_Comm_rank(start->communicator, &group->rank)));
    FTCT_TRY(job_check(MPI_Comm_size(start->communicator, &group->size)));
    FTCT_TRY(job_check(MPI_Query_thread(&level)));
    if (group->size > 1 && level < MPI_THREAD_SERIALIZED)
        return ftct_fail(FTCT_BAD_INPUT,
                         "StarPU calls MPI from a thread of its own; start MPI with "
                         "MPI_Init_thread and MPI_THREAD_SERIALIZED or above");
    return FTCT_OK;
}

static ftct_status check_request(ftct_run *run, Start *start, const ftct_options *options,
                                 const ftct_solver *solver)
{
    Problem *problem = &run->plan.problem;
    FTCT_TRY(find_place(start, &run->group));
    FTCT_TRY(problem_read(options, solver, problem));
    FTCT_TRY(problem_prepare(problem));
    FTCT_TRY(choose_isa(&start->isa));
    FTCT_TRY(scheduler_choose(problem->settings.scheduler, &start->scheduler));
    const char *const paths[] = {problem->settings.output, problem->settings.trace,
                                 problem->settings.graph};
    for (size_t i = 0; run->group.rank == 0 && i < COUNT_OF(paths); i++) {
        if (paths[i] && link_generation() > 0)
            whole_file_sweep(paths[i]);
        if (paths[i])
            FTCT_TRY(whole_file_check(paths[i]));
    }
    return FTCT_OK;
}

/* A scheme that is far too large is refused before the time goes into planning it. */
static ftct_status plan_within_memory(ftct_run *run, Start *start)
{
    const Settings *settings = &run->plan.problem.settings;
    const double even_share = problem_grid_bytes(&run->plan.problem) / run->group.size;
    ftct_status status = memory_check(&start->host, even_share, 1, &start->headroom);
    if (start->headroom > 0.01) /* the plan will tell more exactly */
        status = FTCT_OK;
    FTCT_TRY(job_agree(start->communicator, status));
    FTCT_TRY(job_agree(start->communicator, plan_build(&run->plan, run->group.size)));

    const RankPlan *share = &run->plan.shares[run->group.rank];
    start->workers = engine_count_workers(start->cores.count, settings->team_size, share->slabs);
    const double bytes = share->held_bytes + start->workers * share->scratch_bytes;
    return job_agree(start->communicator,
                     memory_check(&start->host, bytes, start->cores.count, &start->headroom));
}

static ftct_status start_engine(ftct_run *run, const Start *start)
{
    const Settings *settings = &run->plan.problem.settings;
    Group *group = &run->group;
    if (group->size > 1)
        FTCT_TRY(job_duplicate(start->communicator, &group->communicator));
    run->has_engine = true;
    run->speaks_for_host = start->host.rank == 0;
    FTCT_TRY(engine_acquire(&(EngineRequest){.cores = &start->cores,
                                             .workers = start->workers,
                                             .scheduler = start->scheduler,
                                             .communicator = group->communicator,
                                             .host_starpu_mpi = settings->host_starpu_mpi,
                                             .speaks_for_host = run->speaks_for_host},
                            &run->crew));
    if (settings->scheduler && strcmp(run->crew.scheduler, start->scheduler) != 0)
        report_note(run, "StarPU was already running, and keeps its scheduler %s",
                    run->crew.scheduler);
    if (settings->cores > run->crew.cores)
        report_note(run, "--cores asks for %d, but a rank has only %d here", settings->cores,
                    run->crew.cores);
    FTCT_TRY(graph_create(run->crew.worker_count, run->crew.threads, start->isa, &run->graph));
    models_load_rates(run->plan.problem.solver->name, run->graph->rates);
    return group_open(group, run->graph);
}

static ftct_status describe_problem(const Problem *problem, Metadata *state)
{
    const Settings *settings = &problem->settings;
    const ftct_scheme *scheme = problem->scheme;
    *state = (Metadata){.domain = settings->domain,
                        .basis = settings->basis,
                        .lmin = scheme->lmin,
                        .grid_count = scheme->grid_count,
                        .end_time = problem->steps > 0 ? settings->end_time : 0,
                        .steps = problem->steps,
                        .combinations = settings->combinations,
                        .partial_combinations = settings->partial_combinations,
                        .compression = settings->compression,
                        .bound_factor = 1};
    FTCT_TRY(ALLOCATE(state->grids, scheme->grid_count));
    FTCT_TRY(ALLOCATE(state->coefficients, scheme->grid_count));
    memcpy(state->grids, scheme->grids, scheme->grid_count * sizeof *state->grids);
    memcpy(state->coefficients, scheme->coefficients,
           scheme->grid_count * sizeof *state->coefficients);
    FTCT_TRY(format_text(&state->solver, "%s", problem->solver->name));
    return options_solver_parameters(problem->options, &state->parameters);
}

static ftct_status allocate(ftct_run *run, double headroom)
{
    const size_t slabs = run->plan.layout.slab_count;
    FTCT_TRY(describe_problem(&run->plan.problem, &run->state));
    FTCT_TRY(ALLOCATE(run->owners, slabs));
    memcpy(run->owners, run->plan.owners, slabs * sizeof *run->owners);
    FTCT_TRY(round_create(run, &run->round));
    FTCT_TRY(balance_create(&run->plan, headroom, &run->balance));
    FTCT_TRY(chains_hold(run));
    return store_create(run, run->owners, false, &run->store);
}

static ftct_status start_run(ftct_run *run, Start *start, const ftct_options *options,
                             const ftct_solver *solver)
{
    MPI_Comm all = start->communicator;
    FTCT_TRY(job_agree(all, check_request(run, start, options, solver)));
    FTCT_TRY(host_open(all, &start->host));
    FTCT_TRY(
        job_agree(all, cores_claim(&start->host, run->plan.problem.settings.cores, &start->cores)));
    FTCT_TRY(plan_within_memory(run, start));
    FTCT_TRY(job_agree(all, start_engine(run, start)));

    double tightness = 1 / start->headroom;
    FTCT_TRY(group_merge(&run->group, FTCT_OK, MERGE_MAX, &tightness, 1));
    FTCT_TRY(group_agree(&run->group, allocate(run, 1 / tightness)));
    FTCT_TRY(checkpoint_open(run));
    ledger_open(run);
    FTCT_TRY(report_gather(run));
    return group_agree(&run->group, timeline_open(run));
}

ftct_status ftct_run_create_on(MPI_Comm communicator, const ftct_options *options,
                               const ftct_solver *solver, ftct_run **run)
{
    Start start = {.communicator = communicator, .host = {.communicator = MPI_COMM_NULL}};
    ftct_status status = job_agree(communicator, ALLOCATE(*run, 1));
    if (status == FTCT_OK && *run) {
        Figures *figures = &(*run)->figures;
        figures->mass_final = figures->error_l1 = figures->error_max = figures->imbalance = NAN;
        status = start_run(*run, &start, options, solver);
    }
    cores_release(&start.cores);
    if (status == FTCT_RANK_LOST)
        link_set_busy(false); /* never returns */
    host_close(&start.host);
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
    return ftct_run_create_on(job_world(), options, solver, run);
}

void ftct_run_free(ftct_run *run)
{
    if (!run)
        return;
    if (run->speaks_for_host && run->figures.started > 0)
        models_save_rates(run->state.solver, run->graph->rates);
    store_free(run->partial_store);
    store_free(run->store);
    chains_clear(run);
    if (run->has_engine)
        engine_release(run->group.communicator);
    group_close(&run->group);
    graph_free(run->graph);
    checkpoint_close(&run->checkpoints);
    report_clear(&run->figures);
    balance_clear(&run->balance);
    round_clear(&run->round);
    free(run->owners);
    metadata_clear(&run->state);
    plan_clear(&run->plan);
    free(run);
}
