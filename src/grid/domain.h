/* The box that a problem lives on, and how its grids lie in it. */
#ifndef FTCT_DOMAIN_H
#define FTCT_DOMAIN_H

#include "ftct/options.h"
#include "src/scheme/level.h"

enum { BOUNDARY_KINDS = BOUNDARY_ZERO + 1 };

/* As options and reports spell them. */
extern const char *const boundary_names[BOUNDARY_KINDS];

typedef struct {
    int dim, fields;
    Axis axes[MAX_DIM];
    double lower[MAX_DIM], upper[MAX_DIM];
    int order; /* of the basis: 2, 4 or 6 */
} Domain;

/* The boundary of an axis, as the API names it. */
ftct_axis_kind domain_boundary(const Domain *domain, int axis);

double domain_spacing(const Domain *domain, int axis, int level);

/* Points of one field of a whole grid; a double, since it may pass 2^63. */
double domain_points(const Domain *domain, Level level);

SlabShape domain_whole_grid(const Domain *domain, Level level, Level coarsest);

#endif
