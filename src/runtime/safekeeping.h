/* When the driver saves what, so that a stop or the death of a rank costs little. */
#ifndef FTCT_SAFEKEEPING_H
#define FTCT_SAFEKEEPING_H

#include "ftct/run.h"

/* Collective, once the checkpoints are open: goes on from what was saved. */
ftct_status safekeeping_resume(ftct_run *run);

/* Collective: loads what earlier jobs saved of the round that has just begun. */
ftct_status safekeeping_begin_round(ftct_run *run);

/* Collective, after a combination. Its checkpoint, if one is due, may be left pending. */
ftct_status safekeeping_end_round(ftct_run *run, bool checkpoint_due);
ftct_status safekeeping_save_pending(ftct_run *run);

/* When the run has failed. After a death it saves this rank's grids, and never returns. */
void safekeeping_after_failure(ftct_run *run);

#endif
