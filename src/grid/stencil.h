/* Along one axis of a slab: the weights that turn values at nodes into the value, a derivative or
 * the integral of the polynomials through them. Only owned nodes count, so slabs add up. */
#ifndef FTCT_STENCIL_H
#define FTCT_STENCIL_H

#include "src/grid/domain.h"

typedef struct {
    Axis kind;
    int64_t cells;
    double spacing;
    double rounding; /* how far from a node, in cells, a coordinate that means it may lie */
    int order, derivative;

    int64_t first_owned, end_owned, first_stored; /* nodes */
    int64_t stored, stride;
} StencilAxis;

/* The stride is that of the slab's stored box. */
StencilAxis stencil_axis(const Domain *domain, const SlabShape *shape, int axis, int order,
                         int derivative);

typedef struct {
    int64_t offset; /* of its value */
    double weight;
} Term;

static inline double terms_sum(const Term *terms, int count, const double *values)
{
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += terms[i].weight * values[terms[i].offset];
    return sum;
}

typedef struct {
    int count;
    Term terms[HIGHEST_ORDER + 1];
} Stencil;

/* `share` runs from 0 at the lower end to 1 at the upper. Each cell has the polynomial through its
 * `order` nearest nodes, at least a cubic for a second derivative. At a node, where a derivative
 * jumps, it is the mean of both sides. */
void stencil_at(const StencilAxis *axis, double share, Stencil *stencil);

/* The weight of an owned node in the integral over the axis. */
double stencil_integral_weight(const StencilAxis *axis, int64_t node);

#endif
