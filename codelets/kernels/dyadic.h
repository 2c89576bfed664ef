/* Hierarchisation in the usual case, which can go faster than the general tree: the hat basis, on a
 * whole grid whose sizes are powers of two and whose lifted axes are periodic. */
#ifndef FTCT_DYADIC_H
#define FTCT_DYADIC_H

#include "codelets/kernels/dyadic_bits.h"
#include "codelets/kernels/transform.h"

/* False if the shape is not of this kind, or suits the tree better. */
bool dyadic_plan(const SlabShape *shape, Dyadic *grid);

/* In doubles. It is enough for the tree too. */
int64_t dyadic_scratch(const Dyadic *grid);

/* As hierarchise and dehierarchise. */
bool dyadic_split(const Dyadic *grid, const Transform *transform);
void dyadic_merge(const Dyadic *grid, const Transform *transform, PieceSource *source,
                  const void *context);

#endif
