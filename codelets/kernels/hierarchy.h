/* Between a slab's values and its hierarchical pieces, in place. */
#ifndef FTCT_HIERARCHY_H
#define FTCT_HIERARCHY_H

#include "codelets/kernels/transform.h"

int64_t hierarchy_scratch(const SlabShape *shape);

/* Turns the values on the stored box into pieces; the halo is ignored. False if an owned value was
 * not finite. */
bool hierarchise(const Transform *transform);

/* Turns pieces into values on the stored box. The halo is left finite, but wrong. Without a
 * `source`, all pieces are in the slab's own array. */
void dehierarchise(const Transform *transform, PieceSource *source, const void *context);

#endif
