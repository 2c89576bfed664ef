/* Whether a checkpoint lies on the way of a run through time. */
#ifndef FTCT_SAME_TIMES_H
#define FTCT_SAME_TIMES_H

#include "src/io/archive/metadata.h"

/* For a run that is to end later than the stored one. FTCT_BAD_INPUT, with options that would do,
 * unless it takes the same steps in the rounds that are done. */
ftct_status same_times_so_far(const Metadata *stored, const Metadata *wanted);

#endif
