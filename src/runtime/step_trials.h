/* All grids share the time step, so no comparison among them shows its error. Under a tolerance, a
 * few runs on the coarsest grids measure that first. */
#ifndef FTCT_STEP_TRIALS_H
#define FTCT_STEP_TRIALS_H

#include "src/runtime/run.h"

/* Collective: sets the state's step_error, and may leave the run on any scheme. A solver that has a
 * preferred step is trusted with it. */
ftct_status step_trials_run(ftct_run *run);

#endif
