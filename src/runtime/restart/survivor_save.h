/* Carrying a round's finished grids over the death of a rank: this job's side. */
#ifndef FTCT_SURVIVOR_SAVE_H
#define FTCT_SURVIVOR_SAVE_H

#include "src/runtime/grids/local_grids.h"

/* Lists the grids that this rank's death in this round would take. */
void survivor_declare(const LocalGrids *grids, const char *scratch);

/* After a death: lets this rank's grids finish, and saves them, without a word to any other rank.
 * What cannot be saved is computed again. */
void survivor_save(const LocalGrids *grids, const Metadata *state, const char *scratch);

#endif
