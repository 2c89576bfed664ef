/* A round: all grids advance, the ranks agree on who finished, failures are made good, and the
 * grids are combined. */
#ifndef FTCT_ROUND_H
#define FTCT_ROUND_H

#include "ftct/run.h"

/* Collective. The reduction may still be under way afterwards. */
ftct_status round_run(ftct_run *run);

#endif
