/* Where a grid's sizes are powers of two, the index of a point has one field of bits for each axis.
 * A level's odd nodes, and so a subspace, are then a pattern of bits. */
#ifndef FTCT_DYADIC_BITS_H
#define FTCT_DYADIC_BITS_H

#include "codelets/kernels/slab.h"

enum { DYADIC_SLICE_BITS = 12 }; /* a slice of so many values stays in the first-level cache */

typedef struct {
    int dim, fields, order;
    int coarsest[MAX_DIM], level[MAX_DIM]; /* as bits of the index, also on a passive axis */
    int first_bit[MAX_DIM + 1];
    int levels_before[MAX_DIM + 1]; /* that the earlier axes have to lift */
    size_t piece_stride[MAX_DIM + 1];
} Dyadic;

/* The pieces must lie outside the values. A split leaves the values spoilt. */
typedef struct {
    void (*split)(const Dyadic *grid, double *values, double *const *pieces, double *room);
    void (*merge)(const Dyadic *grid, double *values, const double *const *pieces, double *room);

    /* A copy, which is false if a value was not finite. `count` is a multiple of 8. */
    bool (*copy_finite)(double *to, const double *from, int64_t count);
} DyadicKernels;

/* A level of an axis: the bits that count its nodes, of which the lowest tells odd from even. */
typedef uint64_t NodeBits;

static inline uint64_t lowest_bit(uint64_t bits)
{
    return bits & -bits;
}

/* Counts up in the bits of `free` alone. */
static inline uint64_t next_in(uint64_t index, uint64_t free)
{
    return (index - free) & free;
}

/* Moves an index along an axis, and around its ends. */
static inline uint64_t moved(uint64_t index, NodeBits nodes, uint64_t by)
{
    return (index & ~nodes) | ((index + by) & nodes);
}

/* The nodes of `level` along an axis, in the whole grid. */
static inline NodeBits nodes_at(const Dyadic *grid, int axis, int level)
{
    return ((UINT64_C(1) << level) - 1) << (grid->first_bit[axis + 1] - level);
}

#endif
