/* What the environment tells a process about the launcher that started it. */
#ifndef FTCT_ORIGIN_H
#define FTCT_ORIGIN_H

#include "ftct/status.h"

typedef enum { LAUNCHER_OTHER, LAUNCHER_OPEN_MPI, LAUNCHER_HYDRA, LAUNCHER_SLURM } LauncherKind;

typedef struct {
    LauncherKind launcher;
    int rank, size; /* -1 where the launcher does not say, or there is none */
} Origin;

Origin origin_read(void);

/* Such as "MPICH's mpiexec (Hydra)". */
const char *origin_launcher_name(LauncherKind launcher);

#endif
