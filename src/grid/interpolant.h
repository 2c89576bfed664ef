/* A quantity of one slab: its values with the integrals already taken, and the axes that remain. */
#ifndef FTCT_INTERPOLANT_H
#define FTCT_INTERPOLANT_H

#include "src/grid/quantity.h"
#include "src/grid/stencil.h"

typedef struct {
    int dim, fields;
    StencilAxis axes[MAX_DIM]; /* one for each coordinate of a point */
    int64_t field_stride;
    const double *values;
    double *integrals; /* what `values` points at, if any axis was integrated */
} Interpolant;

/* `values` lies on the slab's stored box, and must outlive the interpolant. Only an integral needs
 * memory, and so can fail. Clear the interpolant even then. */
ftct_status interpolant_create(const Domain *domain, const SlabShape *shape, const double *values,
                               const Quantity *quantity, Interpolant *interpolant);
void interpolant_clear(Interpolant *interpolant);

#endif
