/* Transposing as many vectors as one has lanes, in registers. */
#ifndef FTCT_TRANSPOSE_H
#define FTCT_TRANSPOSE_H

#include "codelets/kernels/simd.h"

/* Within a pair of vectors, these swap the blocks of `width` lanes that lie off the diagonal. */
#define LOW(i, width) ((i) & (width) ? SIMD_LANES + (i) - (width) : (i))
#define HIGH(i, width) ((i) & (width) ? SIMD_LANES + (i) : (i) + (width))
#define LOW_1(i) LOW(i, 1)
#define LOW_2(i) LOW(i, 2)
#define LOW_4(i) LOW(i, 4)
#define HIGH_1(i) HIGH(i, 1)
#define HIGH_2(i) HIGH(i, 2)
#define HIGH_4(i) HIGH(i, 4)

#define SWAP_BLOCKS(square, width)                                          \
    for (int i = 0; i < SIMD_LANES; i++) {                                  \
        if (!(i & (width))) {                                               \
            const Vector a = (square)[i], b = (square)[i + (width)];        \
            (square)[i] = SHUFFLE(a, b, EACH_LANE(LOW_##width));            \
            (square)[i + (width)] = SHUFFLE(a, b, EACH_LANE(HIGH_##width)); \
        }                                                                   \
    }

SPECIALISED void transpose_square(Vector square[SIMD_LANES])
{
    SWAP_BLOCKS(square, 1)
#if SIMD_LANES > 2
    SWAP_BLOCKS(square, 2)
#endif
#if SIMD_LANES > 4
    SWAP_BLOCKS(square, 4)
#endif
}

#endif
