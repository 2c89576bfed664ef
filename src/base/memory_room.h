/* How much memory there is to be had. */
#ifndef FTCT_MEMORY_ROOM_H
#define FTCT_MEMORY_ROOM_H

typedef struct {
    double bytes;
    const char *source; /* such as "under the cgroup's limit" */
} MemoryRoom;

/* What the processes of this host can have between them. `root` goes before /proc and /sys. */
MemoryRoom memory_of_host(const char *root);

/* What this process's own limits leave, once it has started `threads` more threads. */
MemoryRoom memory_of_process(int threads);

#endif
