/* Whether a run fits in memory, asked before anything is allocated. */
#ifndef FTCT_MEMORY_H
#define FTCT_MEMORY_H

#include "src/runtime/platform/mpi_calls.h"

/* Collective over the host. `headroom` is how many times `bytes` would still fit. */
ftct_status memory_check(const HostRanks *host, double bytes, int threads, double *headroom);

/* What this rank may still take, if the ranks of its host take as much. */
double memory_share_of_rank(const HostRanks *host);

#endif
