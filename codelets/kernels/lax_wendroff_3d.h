/* How the 3D Lax-Wendroff kernel goes through an array, as lax_wendroff_simd.c plans it. */
#ifndef FTCT_LAX_WENDROFF_3D_H
#define FTCT_LAX_WENDROFF_3D_H

#include "codelets/kernels/advection_step.h"
#include "codelets/kernels/packing.h"

typedef struct {
    Advection advection; /* with its axes in the order x, y, z */
    Packing packing;
    bool in_place; /* each plane is packed where it lies, and not into the scratch array */
    bool open;     /* z ends in halos, so each step leaves out one more plane at either end */
    int64_t strip_groups;               /* of rows, in a strip */
    int64_t patch_groups, patch_planes; /* that a step takes at a time */
    int64_t pass_steps;                 /* less than half the planes of a member of the team */
} Blocking;

size_t SIMD_NAME(wavefront_scratch)(const Blocking *blocking);
void SIMD_NAME(wavefront_advance)(const Blocking *blocking, double *u, double *scratch);

#endif
