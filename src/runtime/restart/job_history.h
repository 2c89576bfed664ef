/* The work of a launch's earlier jobs, so that the last one can report it all. Each rank notes its
 * own at a checkpoint and after a death, so one that dies takes its work since the checkpoint with
 * it. `scratch` is NULL outside a launch, and then nothing is kept. */
#ifndef FTCT_MPI_WORLD_HISTORY_H
#define FTCT_MPI_WORLD_HISTORY_H

#include "src/runtime/diagnose/statistics.h"

/* That of this rank's share of the earlier ranks. Where the run `goes_on`, their wall time lasts
 * until now. */
Effort job_history_read(const Platform *platform, const char *scratch, bool goes_on);

/* This rank's effort so far, in a run that began `effort.wall` seconds ago. */
void job_history_write(const Platform *platform, const char *scratch, Effort effort);

#endif
