/* Carrying a round's finished grids over the death of a rank: the survivors save theirs, and the
 * next job of the launch loads them and finds the dead rank's failed. */
#ifndef FTCT_SALVAGE_H
#define FTCT_SALVAGE_H

#include "ftct/run.h"

/* Collective: loads what earlier jobs saved of this round. */
ftct_status salvage_begin_round(ftct_run *run);
void salvage_end_round(ftct_run *run);

/* After a death: finishes and saves this rank's grids, without a word to any other rank. Then
 * waits to be ended, and so never returns. */
void salvage_save(ftct_run *run);

#endif
