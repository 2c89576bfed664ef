/* The parts of a run that depend on its scheme. */
#ifndef FTCT_PARTS_H
#define FTCT_PARTS_H

#include "src/runtime/run.h"

/* For the run's plan. `headroom` is the memory over what the plan needs, on the tightest rank. Call
 * parts_clear afterwards, even if this fails. */
ftct_status parts_create(ftct_run *run, double headroom);

/* All but the plan. Nothing may be pending. */
void parts_clear(ftct_run *run);

/* Collective: the memory over what `scheme` would need, on the tightest rank. */
ftct_status parts_headroom(ftct_run *run, ftct_scheme *scheme, double *headroom);

/* Collective: takes the run back to its start, on a `scheme` that it then owns, with at least so
 * many steps. `status` is this rank's in making the scheme. What the run has cost goes on counting.
 */
ftct_status parts_replace(ftct_run *run, ftct_status status, ftct_scheme *scheme,
                          int64_t least_steps);

#endif
