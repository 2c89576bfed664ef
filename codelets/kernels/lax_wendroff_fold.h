/* One stage of the staggered Lax-Wendroff step, in any even number of dimensions.
 *
 * A stage is a sum over the 2^d corners of a cell, with weights that are a constant plus one term
 * for each axis on whose upper side the corner lies. So it folds up axis by axis, carrying the
 * plain sum and the weighted sum of the corners so far:
 *
 *     plain'    = plain(lower) + plain(upper)
 *     weighted' = weighted(lower) + weighted(upper) + term * plain(upper)
 *
 * The array is packed: axis 0 is cut into one segment for each lane, so that every neighbour of a
 * vector is another whole vector, and only the end of a row needs a shuffle. */
#ifndef FTCT_LAX_WENDROFF_FOLD_H
#define FTCT_LAX_WENDROFF_FOLD_H

#include "codelets/kernels/lax_wendroff.h"
#include "codelets/kernels/simd.h"

typedef struct {
    double *plain, *weighted;
} Sums;

/* Collects what folding two axes gives, until that is enough to fold the next two. */
typedef struct {
    Sums sums;
    int64_t layers, most_layers; /* of the lower of those axes */
} Queue;

typedef struct {
    const Advection *packed; /* its strides count doubles, but its size[0] counts vectors */
    Stage stage;
    bool to_nodes; /* a node lies above its cells' centres, and is added to */
    Queue queues[MAX_DIM / 2];
    double *out; /* of the next result */
} Fold;

/* In doubles. */
int64_t SIMD_NAME(fold_room)(const Advection *packed);

/* The two stages never run at once, and may share their room. */
Fold SIMD_NAME(fold_of)(const Advection *packed, bool to_nodes, double *room);

/* The stage between each of so many planes from `lower` and the same one from `upper`. Planes are
 * layers of the last axis. */
void SIMD_NAME(fold_planes)(Fold *fold, double *out, double *lower, double *upper, int64_t planes);

#endif
