/* StarPU's environment variables. Most reach it as they are. Those that place threads or files are
 * carried out by ftct, and a few would break a run, and get a note instead. */
#ifndef FTCT_STARPU_VARIABLES_H
#define FTCT_STARPU_VARIABLES_H

#include <limits.h>

#include "src/runtime/platform/cores.h"
#include "src/runtime/platform/run_notes.h"

/* All is 0 where no variable is set. */
typedef struct {
    int workers; /* without the reserved cores */
    int reserved_cores, threads_per_core;
    bool unbound;
    Places worker_places, mpi_place;
    char models[PATH_MAX]; /* the directory of calibrated models */
    bool calibrates;
} StarpuWishes;

ftct_status starpu_wishes_read(StarpuWishes *wishes, RunNotes *notes);

/* Gives the process the environment in which StarPU is to start, with its files in `directory`.
 * Call starpu_variables_restore afterwards, even if this fails. */
ftct_status starpu_variables_override(const char *directory);
void starpu_variables_restore(void);

#endif
