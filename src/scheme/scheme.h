/* A scheme: the subspaces of a sparse grid, and the component grids that are computed for it. */
#ifndef FTCT_SCHEME_INTERNAL_H
#define FTCT_SCHEME_INTERNAL_H

#include "src/scheme/downset.h"

/* Every level from lmin to lmax whose sum is at most |lmin| + max(lmax - lmin). */
ftct_status scheme_from_range(int dim, Level lmin, Level lmax, int drop_layers,
                              ftct_scheme **scheme);

/* The scheme that these grids and coefficients make, with spare grids added. Repeated levels are
 * merged. FTCT_BAD_INPUT unless the coefficients are valid. */
ftct_status scheme_from_grids(int dim, size_t count, const Level *grids, const double *coefficients,
                              int drop_layers, ftct_scheme **scheme);

/* Every level from lmin up to one of `peaks`, each with a grid. */
ftct_status scheme_below(int dim, Level lmin, size_t count, const Level *peaks,
                         ftct_scheme **scheme);

/* Richardson extrapolation of each grid of `base`, for an error of this order, along the axes on
 * which `refinement` is 1 and not 0. No grid of the result may be dropped. */
ftct_status scheme_extrapolated(const ftct_scheme *base, int order, Level refinement,
                                ftct_scheme **scheme);

/* An index, or NOT_IN_SCHEME. It takes constant time. */
size_t scheme_grid_index(const ftct_scheme *scheme, Level level);

#endif
