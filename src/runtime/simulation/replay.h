/* Replaying activities in SimGrid, which gives the messages their time on a network. */
#ifndef FTCT_REPLAY_H
#define FTCT_REPLAY_H

#include <stdbool.h>

#include "src/runtime/simulation/activities.h"

/* FTCT_BAD_INPUT unless this build was made with SimGrid. */
ftct_status replay_check(void);

/* `platform` is the path of a SimGrid platform. SimGrid aborts on errors and runs only once in a
 * process, so call this in a process of its own; it leaves its memory to that process's end.
 * `sets_model` says that the platform chooses SimGrid's model of the network by itself. */
ftct_status replay(Activities *graph, const char *platform, bool sets_model, double *seconds);

#endif
