#include "src/runtime/platform/mpi_world.h"

#include <signal.h>
#include <stdio.h>
#include <string.h>

#include "ftct/run.h"
#include "src/base/base.h"
#include "src/base/parse.h"
#include "src/launch/link.h"
#include "src/launch/origin.h"
#include "src/runtime/platform/mpi_calls.h"

static bool started_here, abandoned;

#define SEPARATE_RUNS "FTCT_SEPARATE_RUNS"
#define MPI_THREADS "FTCT_MPI_THREADS"

static bool runs_separately(void)
{
    const char *value = getenv(SEPARATE_RUNS);
    return value && *value && strcmp(value, "0") != 0;
}

/* `ftct launch` knows the size even where the launcher does not tell it. */
static Origin find_origin(void)
{
    Origin origin = origin_read();
    if (link_job_size() > 0)
        origin.size = link_job_size();
    return origin;
}

static bool mpi_is(int (*query)(int *flag))
{
    int flag = 0;
    return query(&flag) == MPI_SUCCESS && flag;
}

static ftct_status refuse_launcher(const Origin *origin)
{
#ifdef OPEN_MPI
    static const char slurm_plugin[] = "pmix";
#else
    static const char slurm_plugin[] = "pmi2";
#endif
    char mpi[MPI_MAX_LIBRARY_VERSION_STRING] = "", count[16] = "several";
    int length = 0;
    (void)MPI_Get_library_version(mpi, &length);
    mpi[strcspn(mpi, ",\n")] = '\0';
    for (char *tab = strchr(mpi, '\t'); tab; tab = strchr(tab, '\t'))
        *tab = ' ';
    if (origin->size > 0)
        (void)snprintf(count, sizeof count, "%d", origin->size);
    return ftct_fail(FTCT_BAD_INPUT,
                     "%s started %s processes, but the MPI that ftct was built with (%.80s) cannot "
                     "join them into one run; %s that MPI's own launcher (configure found '%s') or "
                     "'srun --mpi=%s'%s",
                     origin_launcher_name(origin->launcher), count, mpi,
                     link_directory() ? "give --launcher" : "use", FTCT_MPIEXEC, slurm_plugin,
                     link_directory() ? "" : ", or set " SEPARATE_RUNS "=1 for a run in each");
}

/* Other MPIs start each process alone under a foreign launcher. Open MPI 4 aborts inside Slurm,
 * unless it is offered PMIx or was built with one of Slurm's older interfaces. */
static bool mpi_would_abort(const Origin *origin)
{
#if defined(OPEN_MPI) && OMPI_MAJOR_VERSION < 5
    static const char *const interfaces[] = {"opal_pmix_s1", "opal_pmix_s2", "opal_pmix_cray",
                                             "opal_pmix_flux"};
    if (getenv("PMIX_RANK") || origin->launcher == LAUNCHER_OPEN_MPI ||
        origin->launcher == LAUNCHER_OTHER)
        return false;
    int provided = 0, index = 0;
    if (origin->launcher == LAUNCHER_HYDRA ||
        MPI_T_init_thread(MPI_THREAD_SINGLE, &provided) != MPI_SUCCESS)
        return origin->launcher == LAUNCHER_HYDRA;
    /* The tool interface stays open: to close it before MPI_Init is unsafe in these versions. */
    const size_t usable = COUNT_OF(interfaces) - !getenv("FLUX_JOB_ID");
    for (size_t i = 0; i < usable; i++)
        if (MPI_T_category_get_index(interfaces[i], &index) == MPI_SUCCESS)
            return false;
    return true;
#else
    (void)origin;
    return false;
#endif
}

ftct_status mpi_check_launcher(void)
{
    const Origin origin = find_origin();
    if (runs_separately() && link_job_size() > 1)
        return ftct_fail(FTCT_BAD_INPUT,
                         "the ranks of ftct launch make one run; unset " SEPARATE_RUNS);
    const bool has_peers = origin.size > 0 ? origin.size > 1 : origin.rank > 0;
    return world_communicator() != MPI_COMM_NULL && has_peers && ftct_ranks() == 1
               ? refuse_launcher(&origin)
               : FTCT_OK;
}

/* A solver that is itself parallel needs the highest level, and the solver is not yet known. */
static ftct_status choose_thread_level(int *level)
{
    static const char *const names[] = {"multiple", "serialized"};
    const char *name = getenv(MPI_THREADS);
    size_t choice = 0;
    if (name && *name)
        FTCT_TRY(parse_choice(MPI_THREADS, name, names, COUNT_OF(names), &choice));
    *level = choice == 0 ? MPI_THREAD_MULTIPLE : MPI_THREAD_SERIALIZED;
    return FTCT_OK;
}

/* MPI and its transports take signals for themselves (MPICH SIGUSR1, UCX SIGHUP, PSM SIGINT and
 * SIGTERM). The program gets back those that it handled or ignored. */
static ftct_status initialise(int level)
{
    static const int signals[] = {SIGINT, SIGTERM, SIGHUP, SIGUSR1, SIGPIPE, SIGXFSZ};
    struct sigaction actions[COUNT_OF(signals)] = {0};
    for (size_t i = 0; i < COUNT_OF(signals); i++)
        (void)sigaction(signals[i], NULL, &actions[i]);
    int provided = 0;
    link_report_stage(STAGE_MPI_INIT);
    const int result = MPI_Init_thread(NULL, NULL, level, &provided);
    link_report_stage(STAGE_WORKING);
    for (size_t i = 0; i < COUNT_OF(signals); i++)
        if (actions[i].sa_handler != SIG_DFL)
            (void)sigaction(signals[i], &actions[i], NULL);
    return mpi_check(result);
}

ftct_status ftct_start(void)
{
    FTCT_TRY(link_open());
    /* MPI costs a lone process up to a second, and may want a daemon. */
    const Origin origin = find_origin();
    if (runs_separately() || (origin.size > 0 ? origin.size == 1 : origin.rank < 0))
        return mpi_check_launcher();
    if (mpi_is(MPI_Finalized))
        return ftct_fail(FTCT_BAD_INPUT, "MPI has ended; call ftct_finish and MPI_Finalize last");
    if (mpi_is(MPI_Initialized))
        return mpi_check_launcher();
    if (mpi_would_abort(&origin))
        return refuse_launcher(&origin);
    int level = MPI_THREAD_MULTIPLE;
    FTCT_TRY(choose_thread_level(&level));
    FTCT_TRY(initialise(level));
    started_here = true;
    FTCT_TRY(mpi_check(MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_RETURN)));
    /* StarPU 1.4 listens on it, and MPICH raises the errors of any request on it. */
    FTCT_TRY(mpi_survive_errors(MPI_COMM_WORLD));
    return mpi_check_launcher();
}

ftct_status world_start_alone(void)
{
    if (mpi_is(MPI_Finalized))
        return ftct_fail(FTCT_BAD_INPUT, "MPI has ended; call ftct_finish and MPI_Finalize last");
    if (mpi_is(MPI_Initialized))
        return FTCT_OK;
    FTCT_TRY(initialise(MPI_THREAD_MULTIPLE));
    started_here = true;
    return FTCT_OK;
}

void ftct_finish(void)
{
    if (started_here && !abandoned && !mpi_is(MPI_Finalized)) {
        link_report_stage(STAGE_MPI_FINALIZE);
        (void)MPI_Finalize(); /* nothing is left that a failure could spoil */
        link_report_stage(STAGE_DONE);
    }
    started_here = false;
}

MPI_Comm world_communicator(void)
{
    const bool running = mpi_is(MPI_Initialized) && !mpi_is(MPI_Finalized);
    return running && !abandoned && !runs_separately() ? MPI_COMM_WORLD : MPI_COMM_NULL;
}

void world_abandon(void)
{
    abandoned = true;
    link_abandon();
}

int ftct_rank(void)
{
    int rank = 0;
    return world_communicator() != MPI_COMM_NULL &&
                   MPI_Comm_rank(world_communicator(), &rank) == MPI_SUCCESS
               ? rank
               : 0;
}

int ftct_ranks(void)
{
    int size = 1;
    return world_communicator() != MPI_COMM_NULL &&
                   MPI_Comm_size(world_communicator(), &size) == MPI_SUCCESS
               ? size
               : 1;
}

ftct_status ftct_agree(ftct_status status)
{
    return mpi_agree(world_communicator(), status);
}
