/* The layout in which the 3D Lax-Wendroff kernel works, and the conversion to it and back.
 *
 * A row is cut into one segment for each lane, so that a point's neighbour is the same lane of the
 * next vector and needs no shuffle. The vectors of a group of rows are interleaved, so that one
 * pointer reaches them all:
 *
 *     plane[group][column][row][lane]  holds  x = lane * columns + column,  y = group * ROWS + row
 */
#ifndef FTCT_PACKING_H
#define FTCT_PACKING_H

#include "codelets/kernels/simd.h"
#include <stdbool.h>

enum { ROWS = SIMD_LANES == 2 ? 2 * SIMD_LANES : SIMD_LANES, COLUMN = ROWS * SIMD_LANES };

/* Any three axes of a dense array may serve as x, y and z. */
typedef struct {
    int64_t columns, groups, planes;
    int64_t plane_size; /* in the packed array, of which these groups may be a part */
    int64_t stride[3];  /* of x, y and z in the dense array; one of them is 1 */
} Packing;

void SIMD_NAME(pack)(const Packing *packing, double *dense, double *packed);
void SIMD_NAME(unpack)(const Packing *packing, double *dense, double *packed);

#endif
