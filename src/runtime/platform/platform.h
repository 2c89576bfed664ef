/* What a run stands on: its ranks, this rank's workers and their task graph, and the launch that
 * may have started it. It knows nothing of grids. */
#ifndef FTCT_PLATFORM_H
#define FTCT_PLATFORM_H

#include "src/config/settings.h"
#include "src/runtime/platform/communicator.h"
#include "src/runtime/platform/group_comm.h"
#include "src/runtime/platform/run_notes.h"
#include "src/runtime/platform/workers.h"
#include "src/solvers/solver.h"

/* This job's place in an `ftct launch`. All is 0 outside one. */
typedef struct {
    const char *directory; /* which every rank sees, and which outlives them */
    const char *rank_name; /* unique in the whole launch */
    int earlier_jobs, ranks_lost;
} LaunchPlace;

typedef struct {
    Communicator comm;
    GroupComm groups[32]; /* of a parallel solver: this rank's own, and each doubling of it */
    Workers workers;
    Graph *graph;
    LaunchPlace launch;
    RunNotes notes;

    Isa isa;
    StarpuWishes wishes;
    struct starpu_sched_policy *scheduler; /* that was asked for */
    bool has_workers;
} Platform;

/* The first step, which starts nothing and talks to no other rank. Call platform_close afterwards,
 * even if this fails. */
ftct_status platform_open(MPI_Comm ranks, Platform *platform);

/* Refuses a kernel or a scheduler that this machine lacks, and reads StarPU's variables. */
ftct_status platform_check(Platform *platform, const Settings *settings);

/* Collective over the host. Release the cores afterwards, even if this fails. */
ftct_status platform_claim_cores(const Platform *platform, const HostRanks *host,
                                 const Settings *settings, const ftct_solver *solver, Cores *cores);

/* How many workers should share a rank's cores, if `slabs` can be worked on at once. The other
 * cores join them as OpenMP teams. */
int platform_count_workers(const Platform *platform, const Settings *settings,
                           const ftct_solver *solver, const Cores *cores, size_t slabs);

typedef struct {
    MPI_Comm ranks;
    const ftct_solver *solver;
    const Cores *cores;
    int workers;
    bool speaks_for_host;
} PlatformRequest;

/* Collective: starts the workers. From then on, the ranks talk through `comm`. */
ftct_status platform_start(Platform *platform, const Settings *settings, PlatformRequest request);

/* Collective. All data must have been destroyed. */
void platform_close(Platform *platform);

/* True once the user has asked the launch to stop. */
bool platform_stop_is_asked(void);

/* Brackets the time in which this rank has work that is worth saving after another's death. Once
 * there has been one, a call that leaves the rank idle never returns: the launch ends the job. */
void platform_set_busy(bool busy);

#endif
