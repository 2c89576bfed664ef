/* What a run notes down on its way: its error estimate, its series, its snapshots, and each
 * grid's own result. */
#ifndef FTCT_RECORDING_H
#define FTCT_RECORDING_H

#include "ftct/run.h"

/* Collective, once the run knows where it goes on from. */
ftct_status recording_open(ftct_run *run);

/* Collective, between the last attempt of a round and its combination. */
ftct_status recording_before_combination(ftct_run *run);

/* Collective, between rounds: records the latest combination, unless this job has. A job that
 * resumes thus begins with its checkpoint's, which the last may not have lived to record. */
ftct_status recording_catch_up(ftct_run *run);

#endif
