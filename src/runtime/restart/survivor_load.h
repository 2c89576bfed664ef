/* Carrying a round's finished grids over the death of a rank: the next job's side. */
#ifndef FTCT_SURVIVOR_LOAD_H
#define FTCT_SURVIVOR_LOAD_H

#include "src/runtime/grids/local_grids.h"

/* Collective, once the round has begun: loads the saved grids, and fails the others that a dead
 * rank had part of. The rest, which their ranks had not begun or could not finish alone, are
 * computed as usual. */
ftct_status survivor_load(LocalGrids *grids, const char *scratch);

/* Once a later checkpoint is safe: removes this rank's share of the grids saved in `round`. */
void survivor_forget(const Platform *platform, const char *scratch, int64_t round);

#endif
