/* A rank's line to `ftct launch`: heartbeats go out, and the order to drain comes in. */
#ifndef FTCT_LINK_H
#define FTCT_LINK_H

#include "ftct/status.h"

/* Connects, if `ftct launch` started this process. Comes before MPI starts; harmless twice. */
ftct_status link_open(void);

/* The launch's scratch directory, which every rank sees and which outlives them. NULL without a
 * link, and then the rest does nothing. */
const char *link_directory(void);

/* How many jobs of this launch came before this one. */
int link_generation(void);

/* True once a rank has died, and this one should save its grids. */
bool link_draining(void);

/* True once the user has asked the launch to stop. */
bool link_stopping(void);

/* Brackets the time in which this rank has work that a drain should wait for. Outside it, the rank
 * may be ended at once. */
void link_set_busy(bool busy);

#endif
