/* For a solver that adapts its step. The grids' errors cancel only if all take the same steps. */
#ifndef FTCT_NEXT_STEP_H
#define FTCT_NEXT_STEP_H

#include "src/runtime/grids/local_grids.h"

/* Collective, before a round: shortens its step to the least that any grid asks for. */
ftct_status next_step_agree(LocalGrids *grids, RoundSteps *round);

#endif
