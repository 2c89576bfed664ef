/* --tolerance: the run tries ever larger schemes, each from the start, until one meets it. */
#ifndef FTCT_TOLERANCE_H
#define FTCT_TOLERANCE_H

#include "ftct/run.h"

/* These are collective, and do nothing for a run without a tolerance. */

/* Once the checkpoints' directory is claimed: takes up the scheme of the latest checkpoint. */
ftct_status tolerance_resume(ftct_run *run);

/* Once the estimate is open. A finished run that is resumed may need another try. */
ftct_status tolerance_open(ftct_run *run);

/* Before any rounds. */
ftct_status tolerance_begin(ftct_run *run);

/* After a round: goes back to the start if it was the last, and a larger scheme has been chosen. */
ftct_status tolerance_go_on(ftct_run *run);

/* Not collective. FTCT_RUNTIME_ERROR if the run has ended without meeting its tolerance. */
ftct_status tolerance_verdict(const ftct_run *run);

#endif
