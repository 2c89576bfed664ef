/* Reading and saving the latest combination. */
#ifndef FTCT_RESULTS_H
#define FTCT_RESULTS_H

#include "ftct/run.h"

/* Collective, after the last round: writes --output, and measures the mass and the error. */
ftct_status results_conclude(ftct_run *run);

#endif
