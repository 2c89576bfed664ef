/* Time steps of constant advection, in place, on a dense periodic array of any shape. */
#ifndef FTCT_ADVECTION_STEP_H
#define FTCT_ADVECTION_STEP_H

#include <stddef.h>

#include "codelets/kernels/box.h"
#include "codelets/kernels/isa.h"

typedef struct {
    int dim; /* at least 1 for a kernel */
    int64_t size[MAX_DIM];
    int64_t stride[MAX_DIM + 1]; /* stride[dim] is the number of points */
    double courant[MAX_DIM];     /* velocity times step over spacing */
    int64_t halo[MAX_DIM];       /* the points at either end whose results nobody needs */
    int64_t steps;
    int threads;
    int64_t cache_bytes; /* of one core's L2 */
} Advection;

/* Appends an outermost axis, unless it has a single point: nothing moves along such an axis. */
void advection_add_axis(Advection *advection, int64_t size, double courant, int64_t halo);

typedef struct {
    size_t (*scratch)(const Advection *advection); /* in doubles */
    void (*advance)(const Advection *advection, double *u, double *scratch);
} AdvectionKernel;

typedef enum { LAX_WENDROFF, UPWIND, ADVECTION_SCHEME_COUNT } AdvectionScheme;

/* `isa` must be available. */
const AdvectionKernel *advection_kernel(AdvectionScheme scheme, Isa isa);

/* Rounded up to whole cache lines, so that the parts of a scratch array stay aligned. */
static inline int64_t whole_lines(int64_t doubles)
{
    return (doubles + 7) / 8 * 8;
}

#endif
