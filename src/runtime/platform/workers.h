/* Setting up StarPU and StarPU-MPI, of which a process has one each: started for the first run that
 * needs them, unless the program has done so, and stopped after the last. Call from one thread. */
#ifndef FTCT_WORKERS_H
#define FTCT_WORKERS_H

#include <starpu.h>

#include "src/runtime/platform/starpu_variables.h"

typedef struct {
    const Cores *cores;
    int workers;
    struct starpu_sched_policy *scheduler;
    const StarpuWishes *wishes;
    RunNotes *notes;
    const char *scratch;   /* where StarPU's files should go, or NULL */
    MPI_Comm communicator; /* MPI_COMM_NULL for one rank; else a duplicate, which is taken over */
    bool host_starpu_mpi;  /* the program has started StarPU-MPI */
    bool speaks_for_host;  /* this rank keeps the host's cache and models */
} WorkerRequest;

typedef struct {
    int count; /* of all kinds */
    int cpu_count, cores;
    int threads[STARPU_NMAXWORKERS];
    const char *scheduler;
    bool uses_history; /* StarPU has a place for calibrated models */
} Workers;

/* Call workers_release afterwards, even if this fails. */
ftct_status workers_acquire(const WorkerRequest *request, Workers *workers);

/* Collective over the request's communicator. What a part of the job has started stays idle, for
 * later runs, until a run of the whole job ends. */
void workers_release(MPI_Comm communicator);

#endif
