/* The cores of this rank: its own share of those that the launcher or taskset allows. */
#ifndef FTCT_CORES_H
#define FTCT_CORES_H

#include <hwloc.h>

#include "src/runtime/platform/mpi_calls.h"

enum { MOST_CORES = 2048 };

/* Cores or hardware threads that the user has named, by hwloc's logical numbers. */
typedef struct {
    const char *variable; /* that named them */
    bool are_cores;
    int count;
    int16_t numbers[MOST_CORES];
} Places;

typedef struct {
    hwloc_topology_t topology;
    hwloc_bitmap_t allowed;
    int count;    /* the threads that compute, which a run reports as its cores */
    int held;     /* the real cores under them. With 0 the host has more ranks than cores, and the
                     system places the threads */
    int reserved; /* the cores after those, for MPI's thread */
    int numbers[MOST_CORES];
} Cores;

typedef struct {
    int wanted;           /* 0 for all */
    bool may_share;       /* more may be wanted than there are */
    int reserved;         /* granted as far as it leaves one */
    int threads_per_core; /* 0 means 1 */
} CoreRequest;

/* Collective over the host. */
ftct_status cores_claim(const HostRanks *host, CoreRequest request, Cores *cores);
void cores_release(Cores *cores);

/* FTCT_BAD_INPUT if the host lacks one of the places. */
ftct_status cores_check_places(const Cores *cores, const Places *places);

/* These bind the calling thread. Binding is a help, so a refusal is ignored. The first takes the
 * cores of `count` of the computing threads, and the last goes round the places. */
void cores_bind(const Cores *cores, int first, int count);
void cores_bind_reserved(const Cores *cores);
void cores_bind_place(const Cores *cores, const Places *places, int index);

/* Shares out cores, where allowed[rank * MOST_CORES + core] says who may use which. `owners` gets a
 * rank or -1 for each core; a rank that is due less than one gets none. */
ftct_status cores_share_out(int ranks, const bool *allowed, int *owners);

#endif
