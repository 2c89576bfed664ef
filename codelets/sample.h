#ifndef FTCT_SAMPLE_H
#define FTCT_SAMPLE_H

#include "codelets/gather.h"
#include "codelets/glance.h"
#include "codelets/kernels/hierarchy.h"
#include "codelets/task.h"

/* Gives a slab its values from the combined subspaces. `pieces` has a target for each of its
 * pieces; one without parts, or all where `pieces` is NULL, stays as hierarchisation left it. */
void submit_sample(const TaskOptions *options, Data *slab, const SlabShape *shape, Basis basis,
                   const Gather *pieces, Glance after);

#endif
