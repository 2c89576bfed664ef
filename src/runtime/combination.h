/* The end of a round or of a stage: its record, the combination, and the slabs that move with it.
 */
#ifndef FTCT_COMBINATION_H
#define FTCT_COMBINATION_H

#include "ftct/run.h"

/* Collective, once the round's coefficients are decided. They only submit the reduction. */
ftct_status combine_fully(ftct_run *run);
ftct_status combine_partially(ftct_run *run);

#endif
