#ifndef FTCT_ACCUMULATE_H
#define FTCT_ACCUMULATE_H

#include "codelets/gather.h"
#include "codelets/task.h"

/* Overwrites each tile of a bundle with the weighted sum of this rank's pieces of it. A slab whose
 * weight is 0 is not read. The weights must stay as they are until the task has ended. */
void submit_accumulate(const TaskOptions *options, Data *bundle, const Gather *tiles,
                       const double *weights);

#endif
