/* StarPU and StarPU-MPI, of which a process has one each: started for the first run that needs
 * them, unless the program has done so, and stopped after the last. Call from one thread. */
#ifndef FTCT_ENGINE_H
#define FTCT_ENGINE_H

#include <starpu.h>

#include "src/runtime/platform/cores.h"

typedef struct {
    const Cores *cores;
    int workers;
    const char *scheduler;
    MPI_Comm
        communicator;     /* MPI_COMM_NULL for one rank; else a duplicate, which the engine frees */
    bool host_starpu_mpi; /* the program has started StarPU-MPI */
    bool speaks_for_host; /* this rank keeps the host's models */
} EngineRequest;

typedef struct {
    int worker_count; /* of all kinds */
    int cpu_workers, cores;
    int threads[STARPU_NMAXWORKERS];
    const char *scheduler;
} Crew;

/* How many workers should share a rank's cores. The others join them as OpenMP teams. */
int engine_count_workers(int cores, int team_size, size_t slabs);

/* Call engine_release afterwards, even if this fails. */
ftct_status engine_acquire(const EngineRequest *request, Crew *crew);

/* Collective over the request's communicator. What a part of the job has started stays idle, for
 * later runs, until a run of the whole job ends. */
void engine_release(MPI_Comm communicator);

#endif
