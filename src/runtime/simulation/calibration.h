/* How fast this machine's core does each kind of work, timed on a sample of a plan's slabs. */
#ifndef FTCT_CALIBRATION_H
#define FTCT_CALIBRATION_H

#include "src/plan/plan.h"

/* All in seconds. */
typedef struct {
    double step;                /* for a unit of a slab's cost */
    double sample, hierarchise; /* for a value of a slab */
    double sum;                 /* for a value that is read or written */
} Calibration;

/* Calls the solver on the calling thread, for blocks of up to `steps` steps of at most `dt`. */
ftct_status calibrate(const ftct_plan *plan, int64_t steps, double dt, Calibration *calibration);

#endif
