/* Between a slab's values and its hierarchical pieces, in place. */
#ifndef FTCT_HIERARCHY_H
#define FTCT_HIERARCHY_H

#include "codelets/kernels/basis.h"
#include "codelets/kernels/isa.h"
#include "codelets/kernels/slab.h"

/* Is shown piece number `piece` once it is complete, while it is still in the cache. May be called
 * from several threads. */
typedef void PieceReader(void *context, size_t piece, const double *values, int64_t count);

typedef struct {
    const SlabShape *shape;
    Basis basis;
    Isa isa;
    int threads;
    double *values;  /* slab_capacity() doubles */
    double *scratch; /* hierarchy_scratch() doubles */

    PieceReader *reader; /* NULL, or what hierarchise shows each piece to */
    void *reader_context;
} Transform;

int64_t hierarchy_scratch(const SlabShape *shape);

/* Turns the values on the stored box into pieces; the halo is ignored. False if an owned value was
 * not finite. */
bool hierarchise(const Transform *transform);

/* Gives piece number `piece`: a pointer to it elsewhere, or `room` after filling that, or NULL to
 * use the one that hierarchise left in the slab's own array. May be called from several threads. */
typedef const double *PieceSource(const void *context, size_t piece, double *room);

/* Turns pieces into values on the stored box. The halo is left finite, but wrong. Without a
 * `source`, all pieces are in the slab's own array. */
void dehierarchise(const Transform *transform, PieceSource *source, const void *context);

#endif
