/* Whether a run fits in memory, asked before anything is allocated. */
#ifndef FTCT_MEMORY_H
#define FTCT_MEMORY_H

#include "src/runtime/job.h"

typedef struct {
    double bytes;
    const char *source; /* such as "under the cgroup's limit" */
} MemoryRoom;

/* What the ranks of this host can have between them. `root` goes before /proc and /sys. */
MemoryRoom memory_of_host(const char *root);

/* Collective over the host. `headroom` is how many times `bytes` would still fit. */
ftct_status memory_check(const Host *host, double bytes, int threads, double *headroom);

#endif
