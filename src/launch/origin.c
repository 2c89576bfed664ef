#include "src/launch/origin.h"

#include <limits.h>

#include "src/base/base.h"

/* The value of the first of these variables that holds a count, or -1. */
static int first_count(const char *const *variables)
{
    for (; *variables; variables++) {
        const char *text = getenv(*variables);
        char *end = NULL;
        const long count = text ? strtol(text, &end, 10) : -1;
        if (count >= 0 && count <= INT_MAX && end != text)
            return (int)count;
    }
    return -1;
}

/* Slurm comes last, since other launchers start their daemons through srun, whose variables the
 * ranks then inherit. */
Origin origin_read(void)
{
    static const char *const ranks[] = {
        "OMPI_COMM_WORLD_RANK", "PMIX_RANK",   "PMI_RANK",    "PMI_ID",
        "MV2_COMM_WORLD_RANK",  "PALS_RANKID", "ALPS_APP_PE", NULL};
    static const char *const sizes[] = {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "MV2_COMM_WORLD_SIZE",
                                        NULL};
    Origin origin = {LAUNCHER_OTHER, first_count(ranks), first_count(sizes)};
    const int tasks = first_count((const char *[]){"SLURM_STEP_NUM_TASKS", NULL});
    if (getenv("OMPI_COMM_WORLD_SIZE")) {
        origin.launcher = LAUNCHER_OPEN_MPI;
    } else if (getenv("MPI_LOCALRANKID")) {
        origin.launcher = LAUNCHER_HYDRA;
    } else if (tasks > 0) {
        origin.launcher = LAUNCHER_SLURM;
        origin.size = origin.size < 0 ? tasks : origin.size;
        if (origin.rank < 0)
            origin.rank = first_count((const char *[]){"SLURM_PROCID", NULL});
    }
    return origin;
}

const char *origin_launcher_name(LauncherKind launcher)
{
    static const char *const names[] = {[LAUNCHER_OTHER] = "the launcher",
                                        [LAUNCHER_OPEN_MPI] = "Open MPI's mpirun",
                                        [LAUNCHER_HYDRA] = "MPICH's mpiexec (Hydra)",
                                        [LAUNCHER_SLURM] = "srun"};
    return names[launcher];
}
