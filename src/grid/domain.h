/* The box that a problem lives on, and how its grids lie in it. */
#ifndef FTCT_DOMAIN_H
#define FTCT_DOMAIN_H

#include "src/scheme/level.h"

typedef struct {
    int dim, fields;
    bool periodic[MAX_DIM];
    double lower[MAX_DIM], upper[MAX_DIM];
} Domain;

double domain_spacing(const Domain *domain, int axis, int level);

/* Points of one field of a whole grid; a double, since it may pass 2^63. */
double domain_points(const Domain *domain, Level level);

SlabShape domain_whole_grid(const Domain *domain, Level level, Level coarsest);

#endif
