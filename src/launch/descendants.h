/* The processes on this host that stem from one, which leads a session. A process is known by its
 * session, by its parent, or from an earlier look: Hydra gives each rank a session of its own. */
#ifndef FTCT_DESCENDANTS_H
#define FTCT_DESCENDANTS_H

#include <stdbool.h>
#include <sys/types.h>

typedef struct Process Process;

/* Starts zeroed, but for the leader. Each function below takes a new look. */
typedef struct {
    pid_t leader;
    Process *processes; /* the live ones, the leader among them */
    size_t count;
} Descendants;

/* How many have no child: the ranks, and any remote shell. */
int descendants_leaves(Descendants *descendants);

/* Continues the leader, and any other that has a child, if a signal has stopped it. True if so. */
bool descendants_wake(Descendants *descendants);

/* Sends SIGKILL to all. False if none was left. */
bool descendants_kill(Descendants *descendants);

void descendants_clear(Descendants *descendants);

#endif
