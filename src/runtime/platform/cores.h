/* The cores of this rank: its own share of those that the launcher or taskset allows. */
#ifndef FTCT_CORES_H
#define FTCT_CORES_H

#include <hwloc.h>

#include "src/runtime/platform/mpi_world.h"

enum { MOST_CORES = 2048 };

typedef struct {
    hwloc_topology_t topology;
    hwloc_bitmap_t allowed;
    int count;
    bool shared; /* the host has more ranks than cores: one thread, which the system places */
    int numbers[MOST_CORES];
} Cores;

/* Collective over the host. `wanted` is 0 for all. */
ftct_status cores_claim(const HostRanks *host, int wanted, Cores *cores);
void cores_release(Cores *cores);

/* Binds the calling thread to `count` of the cores. Binding is a help, so a refusal is ignored. */
void cores_bind(const Cores *cores, int first, int count);

/* Shares out cores, where allowed[rank * MOST_CORES + core] says who may use which. `owners` gets a
 * rank or -1 for each core; a rank that is due less than one gets none. */
ftct_status cores_share_out(int ranks, const bool *allowed, int *owners);

#endif
