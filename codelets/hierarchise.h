#ifndef FTCT_HIERARCHISE_H
#define FTCT_HIERARCHISE_H

#include "codelets/glance.h"
#include "codelets/kernels/slab_peaks.h"
#include "codelets/task.h"

/* Turns a slab's values into pieces, and notes their `peaks` unless that is NULL. FTCT_GRID_FAILED
 * if one of them is not finite. */
void submit_hierarchise(const TaskOptions *options, Data *slab, const SlabShape *shape, Basis basis,
                        SlabPeaks *peaks, Glance before);

/* The transform of a slab's values with this worker's team and scratch. */
ftct_status transform_in(Workspace *workspace, const SlabShape *shape, Basis basis, double *values,
                         Transform *transform);

#endif
