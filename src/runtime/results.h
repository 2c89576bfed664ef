/* Reading and saving the latest combination. */
#ifndef FTCT_RESULTS_H
#define FTCT_RESULTS_H

#include "ftct/run.h"
#include "src/runtime/diagnose/observe.h"

/* Both are collective. */
ftct_status results_begin_reading(ftct_run *run, Reading *reading);
ftct_status results_write(ftct_run *run, const char *path);

/* Collective, after the last round: writes --output, and measures the mass and the error. */
ftct_status results_conclude(ftct_run *run);

#endif
