/* Hierarchisation of any slab, in any basis, and by a team. */
#ifndef FTCT_HIERARCHY_TREE_H
#define FTCT_HIERARCHY_TREE_H

#include "codelets/kernels/transform.h"

/* True if the transform has a team, and work enough for it. */
bool tree_needs_team(const Transform *transform);

/* As hierarchise and dehierarchise. The scratch holds SCRATCH_STAGGER + slab_capacity() doubles. */
bool tree_split(const Transform *transform);
void tree_merge(const Transform *transform, PieceSource *source, const void *context);

#endif
