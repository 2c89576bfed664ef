/* What hierarchisation works on, by either of its methods. */
#ifndef FTCT_TRANSFORM_H
#define FTCT_TRANSFORM_H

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

/* Gives piece number `piece`: a pointer to it elsewhere, or `room` after filling that, or NULL to
 * use the one that hierarchise left in the slab's own array. May be called from several threads. */
typedef const double *PieceSource(const void *context, size_t piece, double *room);

/* Keeps the rows that a pass reads and those that it writes out of each other's cache sets. */
enum { SCRATCH_STAGGER = 264 };

#endif
