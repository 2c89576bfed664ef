/* Hierarchisation in the usual case, which can go faster than hierarchy.c's tree: the hat basis, on
 * a whole grid whose sizes are powers of two and whose lifted axes are periodic. The index of a
 * point is then one field of bits for each axis, and a subspace is a pattern of bits. */
#ifndef FTCT_DYADIC_H
#define FTCT_DYADIC_H

#include "codelets/kernels/isa.h"
#include "codelets/kernels/slab.h"

enum {
    DYADIC_MOST_PIECES = 1024,
    DYADIC_SLICE_BITS = 12, /* a slice of so many values stays in the first-level cache */
    DYADIC_MOST_LANE_BITS = 3
};

typedef struct {
    int dim, fields, order;
    int coarsest[MAX_DIM], level[MAX_DIM]; /* as bits of the index, also on a passive axis */
    int first_bit[MAX_DIM + 1];
    int levels_before[MAX_DIM + 1]; /* that the earlier axes have to lift */
    size_t piece_stride[MAX_DIM + 1];
    int64_t room; /* the doubles of scratch that the kernels need */
} Dyadic;

/* False if the shape is not of this kind, or too thin for vectors. */
bool dyadic_plan(const SlabShape *shape, Dyadic *dyadic);

/* The pieces must lie outside the values. A split leaves the values spoilt. */
typedef struct {
    void (*split)(const Dyadic *dyadic, double *values, double *const *pieces, double *room);
    void (*merge)(const Dyadic *dyadic, double *values, const double *const *pieces, double *room);

    /* A copy, which is false if a value was not finite. `count` is a multiple of 8. */
    bool (*copy_finite)(double *to, const double *from, int64_t count);
} DyadicKernels;

const DyadicKernels *dyadic_kernels(Isa isa);

#endif
