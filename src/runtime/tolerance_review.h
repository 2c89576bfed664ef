/* What a run with a tolerance decides before a combination: which lost grids it can do without, and
 * after the last round, which scheme it tries next. */
#ifndef FTCT_TOLERANCE_REVIEW_H
#define FTCT_TOLERANCE_REVIEW_H

#include "src/runtime/run.h"

/* By the latest estimate. */
bool tolerance_is_met(const ftct_run *run);

/* These are collective, and do nothing for a run without a tolerance. */

/* Once the round would combine: it may ask for another attempt instead. */
ftct_status tolerance_review_losses(ftct_run *run, RoundAction *action);

/* Once the round's error has been estimated: fills in the run's search. */
ftct_status tolerance_review_scheme(ftct_run *run);

#endif
