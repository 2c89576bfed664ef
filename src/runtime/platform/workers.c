#include "src/runtime/platform/workers.h"

#include <omp.h>
#include <sched.h>
#include <starpu_mpi.h>
#include <string.h>
#include <time.h>

#include "codelets/graph.h"
#include "codelets/yield.h"
#include "src/base/base.h"
#include "src/runtime/platform/calibrated_models.h"
#include "src/runtime/platform/starpu_directory.h"

/* Between all runs of the process. */
static struct {
    int users;
    bool owns_starpu, owns_starpu_mpi;
    int idle_hook;
    int threads[STARPU_NMAXWORKERS];
    size_t communicator_count; /* StarPU-MPI listens on them all until it stops */
    MPI_Comm last_communicator;

    /* While StarPU has calibrated models: its directory, and the user's. */
    char *directory, models[PATH_MAX];
    bool speaks_for_host;
} shared;

/* StarPU's workers spin when idle. A nap of an eighth of the lull costs little of either kind. */
static unsigned nap(void *unused)
{
    (void)unused;
    const double lull = graph_quiet_seconds();
    if (yield_in_lull(lull, graph_clock))
        return 1;
    const double seconds = MIN(MAX(lull / 8, 2e-5), 1e-3);
    (void)nanosleep(&(struct timespec){.tv_nsec = (long)(seconds * 1e9)}, NULL);
    return 1;
}

static void bind_thread(const WorkerRequest *request, int thread)
{
    const StarpuWishes *wishes = request->wishes;
    if (wishes->unbound)
        return;
    if (wishes->worker_places.count > 0)
        cores_bind_place(request->cores, &wishes->worker_places, thread);
    else
        cores_bind(request->cores, thread, 1);
}

/* Runs on each worker. OpenMP keeps a worker's threads, and so their cores, for its later teams. */
static void bind_team(void *argument)
{
    const WorkerRequest *request = argument;
    const Cores *cores = request->cores;
    const int worker = starpu_worker_get_id(), teams = (int)starpu_cpu_worker_get_count();
    const int team = starpu_worker_get_devid(worker); /* its number among the CPU workers */
    const int first = cores->count * team / teams;
    const int threads = cores->count * (team + 1) / teams - first;
    shared.threads[worker] = threads;
    omp_set_num_threads(threads);
#pragma omp parallel num_threads(threads)
    bind_thread(request, first + omp_get_thread_num());
}

/* No task runs on an accelerator, and each one's driver would take a core. */
static void turn_off_accelerators(struct starpu_conf *conf)
{
#if STARPU_MAJOR_VERSION > 1 || STARPU_MINOR_VERSION > 3
    (void)starpu_conf_noworker(conf);
#else
    conf->ncuda = conf->nopencl = conf->nmic = conf->nmpi_ms = 0;
#endif
}

static ftct_status start_starpu(const WorkerRequest *request)
{
    struct starpu_conf conf;
    int error = starpu_conf_init(&conf);
    conf.precedence_over_environment_variables = 1;
    turn_off_accelerators(&conf);
    conf.ncpus = request->workers;
    conf.reserve_ncpus = 0;
    conf.sched_policy = request->scheduler;
    conf.catch_signals = 0;
    if (error == 0)
        error = starpu_init(&conf);
    if (error != 0)
        return ftct_fail(FTCT_RUNTIME_ERROR,
                         "StarPU did not start: %s; check the STARPU_ variables", strerror(-error));
    shared.owns_starpu = true;
    WorkerRequest copy = *request; /* StarPU passes no const */
    starpu_execute_on_each_worker(bind_team, &copy, STARPU_CPU);
    shared.idle_hook = starpu_idle_hook_register(nap, NULL);
    return FTCT_OK;
}

static ftct_status start_starpu_mpi(const WorkerRequest *request)
{
    if (!shared.owns_starpu_mpi && !request->host_starpu_mpi) {
        const int error = starpu_mpi_init_comm(NULL, NULL, 0, request->communicator);
        if (error != 0)
            return ftct_fail(FTCT_RUNTIME_ERROR,
                             "StarPU-MPI did not start: %s; build StarPU with this MPI",
                             strerror(-error));
        shared.owns_starpu_mpi = true;
        return mpi_survive_errors(request->communicator); /* StarPU has set its own handler */
    }
#if STARPU_MAJOR_VERSION > 1 || STARPU_MINOR_VERSION > 3
    if (starpu_mpi_comm_register(request->communicator) != 0)
        return ftct_fail(FTCT_RUNTIME_ERROR, "StarPU-MPI refused the communicator; use fewer");
#endif
    return FTCT_OK;
}

static void bind_as_mpi_thread(const WorkerRequest *request)
{
    const StarpuWishes *wishes = request->wishes;
    if (wishes->mpi_place.count > 0)
        cores_bind_place(request->cores, &wishes->mpi_place, 0);
    else if (request->cores->reserved > 0)
        cores_bind_reserved(request->cores);
}

static ftct_status start_missing(const WorkerRequest *request, const char *directory)
{
    /* New threads inherit this one's cores. */
    cpu_set_t before;
    const bool binds =
        !request->wishes->unbound && sched_getaffinity(0, sizeof before, &before) == 0;
    if (binds)
        cores_bind(request->cores, 0, request->cores->count);

    ftct_status status = starpu_variables_override(directory);
    if (status == FTCT_OK && !starpu_is_initialized())
        status = start_starpu(request);
    if (binds)
        bind_as_mpi_thread(request);
    if (status == FTCT_OK && request->communicator != MPI_COMM_NULL)
        status = start_starpu_mpi(request);
    starpu_variables_restore();
    if (binds)
        (void)sched_setaffinity(0, sizeof before, &before);
    return status;
}

static ftct_status describe(const WorkerRequest *request, Workers *workers)
{
    *workers = (Workers){.count = (int)starpu_worker_get_count(),
                         .cpu_count = (int)starpu_cpu_worker_get_count(),
                         .scheduler = starpu_sched_ctx_get_sched_policy(0)->policy_name,
                         .uses_history = shared.owns_starpu ? shared.directory != NULL
                                                            : *request->wishes->models != 0};
    for (int worker = 0; worker < workers->count; worker++) {
        workers->threads[worker] = shared.owns_starpu ? shared.threads[worker] : 1;
        if (starpu_worker_get_type(worker) == STARPU_CPU_WORKER)
            workers->cores += workers->threads[worker];
    }
    if (workers->cpu_count == 0)
        return ftct_fail(FTCT_BAD_INPUT, "StarPU runs without a CPU worker; start it with one");
    return FTCT_OK;
}

ftct_status workers_acquire(const WorkerRequest *request, Workers *workers)
{
    shared.users++;
    if (request->communicator != MPI_COMM_NULL && !request->host_starpu_mpi) {
        shared.communicator_count++;
        shared.last_communicator = request->communicator;
    }
    char *directory = NULL;
    FTCT_TRY(starpu_directory_create(request->scratch, &directory));
    const bool keeps_directory = *request->wishes->models && !starpu_is_initialized();
    if (keeps_directory) {
        shared.directory = directory;
        shared.speaks_for_host = request->speaks_for_host;
        memcpy(shared.models, request->wishes->models, sizeof shared.models);
        calibrated_models_load(shared.models, directory, request->notes);
    }
    const ftct_status status = start_missing(request, directory);
    if (!keeps_directory)
        starpu_directory_remove(directory, status == FTCT_OK && request->speaks_for_host);
    return status == FTCT_OK ? describe(request, workers) : status;
}

/* Ending StarPU-MPI is a barrier over MPI_COMM_WORLD, whichever communicator started it. */
static bool whole_job_can_end(MPI_Comm communicator)
{
    int ready = shared.users == 0 && shared.owns_starpu_mpi, world = 0;
    return communicator != MPI_COMM_NULL &&
           MPI_Allreduce(MPI_IN_PLACE, &ready, 1, MPI_INT, MPI_SUM, communicator) == MPI_SUCCESS &&
           MPI_Comm_size(MPI_COMM_WORLD, &world) == MPI_SUCCESS && ready == world;
}

void workers_release(MPI_Comm communicator)
{
    shared.users--;
    const bool together = whole_job_can_end(communicator);
    if (shared.users > 0 || (shared.owns_starpu_mpi && !together))
        return;
    if (shared.owns_starpu_mpi)
        (void)starpu_mpi_shutdown();
    /* With several, StarPU leaves receives posted. Under MPICH, they would take the messages of a
     * later communicator that reuses a freed one's context. */
    if (shared.communicator_count == 1)
        (void)MPI_Comm_free(&shared.last_communicator);
    if (shared.owns_starpu) {
        if (shared.idle_hook >= 0)
            starpu_idle_hook_deregister(shared.idle_hook);
        starpu_shutdown();
    }
    if (shared.directory && shared.speaks_for_host)
        calibrated_models_save(shared.directory, shared.models);
    if (shared.directory)
        starpu_directory_remove(shared.directory, shared.owns_starpu && shared.speaks_for_host);
    memset(&shared, 0, sizeof shared);
}
