#include "src/runtime/platform/platform.h"

#include <string.h>

#include "ftct/run.h"
#include "src/base/base.h"
#include "src/base/names.h"
#include "src/launch/link.h"
#include "src/runtime/platform/calibrated_models.h"
#include "src/runtime/platform/mpi_world.h"
#include "src/runtime/platform/schedulers.h"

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

ftct_status platform_open(MPI_Comm ranks, Platform *platform)
{
    *platform = (Platform){.comm = {.mpi = MPI_COMM_NULL, .size = 1}};
    if (link_directory())
        platform->launch =
            (LaunchPlace){link_directory(), link_name(), link_earlier_jobs(), link_ranks_lost()};
    if (ranks == MPI_COMM_NULL)
        return FTCT_OK;
    FTCT_TRY(mpi_check_launcher()); /* the program may have started MPI itself */
    int level = MPI_THREAD_SINGLE;
    FTCT_TRY(mpi_check(MPI_Comm_rank(ranks, &platform->comm.rank)));
    FTCT_TRY(mpi_check(MPI_Comm_size(ranks, &platform->comm.size)));
    FTCT_TRY(mpi_check(MPI_Query_thread(&level)));
    if (platform->comm.size > 1 && level < MPI_THREAD_SERIALIZED)
        return ftct_fail(FTCT_BAD_INPUT,
                         "StarPU calls MPI from a thread of its own; start MPI with "
                         "MPI_Init_thread and MPI_THREAD_SERIALIZED or above");
    return FTCT_OK;
}

ftct_status platform_check(Platform *platform, const Settings *settings)
{
    FTCT_TRY(choose_isa(&platform->isa));
    FTCT_TRY(starpu_wishes_read(&platform->wishes, &platform->notes));
    if (platform->wishes.calibrates)
        FTCT_TRY(calibrated_models_check(platform->wishes.models));
    return scheduler_choose(settings->scheduler, &platform->scheduler);
}

/* --cores comes before STARPU_NCPU. A solver that only sleeps can have any number of cores. */
ftct_status platform_claim_cores(const Platform *platform, const HostRanks *host,
                                 const Settings *settings, const ftct_solver *solver, Cores *cores)
{
    const StarpuWishes *wishes = &platform->wishes;
    const int for_workers =
        MIN(wishes->workers, STARPU_MAXCPUS) * MIN(MAX(settings->team_size, 1), MOST_CORES);
    FTCT_TRY(
        cores_claim(host,
                    (CoreRequest){.wanted = settings->cores > 0 ? settings->cores : for_workers,
                                  .may_share = solver->is_model || settings->cores == 0,
                                  .reserved = wishes->reserved_cores,
                                  .threads_per_core = wishes->threads_per_core},
                    cores));
    FTCT_TRY(cores_check_places(cores, &wishes->worker_places));
    return cores_check_places(cores, &wishes->mpi_place);
}

int platform_count_workers(const Platform *platform, const Settings *settings,
                           const ftct_solver *solver, const Cores *cores, size_t slabs)
{
    if (solver->parallel || solver->needs_lock)
        return 1;
    const int most = MIN(MAX(cores->count / MAX(settings->team_size, 1), 1), STARPU_MAXCPUS);
    if (platform->wishes.workers > 0)
        return MIN(most, platform->wishes.workers);
    return settings->team_size > 0 ? most : (int)MAX(MIN((size_t)most, slabs), 1);
}

static void note_unmet_variables(Platform *platform, const PlatformRequest *request)
{
    const StarpuWishes *wishes = &platform->wishes;
    const Cores *cores = request->cores;
    const int workers = platform->workers.cpu_count;
    RunNotes *notes = &platform->notes;
    const char *reason = "--cores leaves room for no more";
    if (workers != request->workers)
        reason = "StarPU was already running";
    else if (request->solver->parallel || request->solver->needs_lock)
        reason = "this solver takes one call at a time";
    else if (workers == STARPU_MAXCPUS)
        reason = "this StarPU is built for no more; see its --enable-maxcpus";
    if (wishes->workers > 0 && wishes->workers != workers)
        run_notes_add(notes, "STARPU_NCPU asks for %d workers, but a rank has %d: %s",
                      wishes->workers, workers, reason);
    if (cores->count > MAX(cores->held, 1) * MAX(wishes->threads_per_core, 1) &&
        !request->solver->is_model)
        run_notes_add(notes,
                      "STARPU_NCPU puts %d threads on a rank that has only %d of the cores, so "
                      "they take turns",
                      cores->count, cores->held);
    if (cores->reserved < wishes->reserved_cores)
        run_notes_add(notes, "STARPU_RESERVE_NCPU asks for %d, but a rank can spare only %d",
                      wishes->reserved_cores, cores->reserved);
}

static void note_unmet_wishes(Platform *platform, const Settings *settings)
{
    const Workers *workers = &platform->workers;
    RunNotes *notes = &platform->notes;
    if (settings->scheduler && strcmp(workers->scheduler, platform->scheduler->policy_name) != 0)
        run_notes_add(notes, "StarPU was already running, and keeps its scheduler %s",
                      workers->scheduler);
    if (settings->cores > workers->cores)
        run_notes_add(notes, "--cores asks for %d, but a rank has only %d here", settings->cores,
                      workers->cores);

    const int team = settings->team_size, largest = (workers->cores - 1) / workers->cpu_count + 1;
    if (team == 0 || (team == largest && workers->cores % team == 0))
        return;
    const bool capped = workers->cpu_count == STARPU_MAXCPUS && largest > team;
    run_notes_add(
        notes, "--team-size asks for %d, but a rank's %d cores form %d team%s of up to %d; %s",
        team, workers->cores, workers->cpu_count, workers->cpu_count == 1 ? "" : "s", largest,
        capped ? "this StarPU is built for no more workers, so start more ranks on each "
                 "host, or build it with --enable-maxcpus"
               : "choose a size that divides the cores");
}

static ftct_status create_graph(Platform *platform, const ftct_solver *solver)
{
    const Workers *workers = &platform->workers;
    const uint32_t team = (uint32_t)(workers->cores / workers->cpu_count);
    GraphSetting setting = {.rank = platform->comm.rank,
                            .worker_count = workers->count,
                            .threads = workers->threads,
                            .isa = platform->isa,
                            .least_priority = starpu_sched_get_min_priority(),
                            .most_priority = starpu_sched_get_max_priority(),
                            .uses_history = workers->uses_history,
                            .history_key = starpu_hash_crc32c_string(solver->name, team)};
    return graph_create(&setting, &platform->graph);
}

ftct_status platform_start(Platform *platform, const Settings *settings, PlatformRequest request)
{
    Communicator *comm = &platform->comm;
    if (comm->size > 1)
        FTCT_TRY(mpi_duplicate(request.ranks, &comm->mpi));
    platform->has_workers = true;
    FTCT_TRY(workers_acquire(&(WorkerRequest){.cores = request.cores,
                                              .workers = request.workers,
                                              .scheduler = platform->scheduler,
                                              .wishes = &platform->wishes,
                                              .notes = &platform->notes,
                                              .scratch = platform->launch.directory,
                                              .communicator = comm->mpi,
                                              .host_starpu_mpi = settings->host_starpu_mpi,
                                              .speaks_for_host = request.speaks_for_host},
                             &platform->workers));
    note_unmet_wishes(platform, settings);
    note_unmet_variables(platform, &request);
    FTCT_TRY(create_graph(platform, request.solver));
    return comm_open(comm, platform->graph);
}

void platform_close(Platform *platform)
{
    if (platform->has_workers)
        workers_release(platform->comm.mpi);
    for (size_t i = 0; i < COUNT_OF(platform->groups); i++)
        group_comm_close(&platform->groups[i]);
    comm_close(&platform->comm);
    graph_free(platform->graph);
    run_notes_clear(&platform->notes);
}

bool platform_stop_is_asked(void)
{
    return link_stopping();
}

void platform_set_busy(bool busy)
{
    link_set_busy(busy);
}
