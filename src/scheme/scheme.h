/* A scheme: the subspaces of a sparse grid, and the component grids that are computed for it. */
#ifndef FTCT_SCHEME_INTERNAL_H
#define FTCT_SCHEME_INTERNAL_H

#include <limits.h>

#include "ftct/scheme.h"
#include "src/scheme/level.h"

enum { ALL_LAYERS = INT_MAX, MAX_SUBSPACES = 500000 };

#define NOT_IN_SCHEME SIZE_MAX
#define NO_SUBSPACE UINT32_MAX

struct ftct_scheme {
    int dim;
    Level lmin, lmax;
    int top;         /* the greatest level sum */
    int drop_layers; /* how many layers from the top may be dropped: 0, 1, 2 or ALL_LAYERS */

    size_t grid_count;
    Level *grids;         /* finest layer first */
    double *coefficients; /* while nothing fails */
    uint32_t *grid_subspaces;

    size_t subspace_count;
    Level *subspaces; /* the whole downset from lmin up, finest layer first */
    size_t *subspace_grids;
    uint32_t *parents; /* see downset_parent */

    /* The longest chain of subspaces above each. It counts layers from the top, and gives them a
     * meaning where a scheme's finest grids differ in their level sums. */
    uint8_t *depths;

    size_t slot_count;
    uint32_t *slots; /* a hash table of the subspaces */
};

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

/* An index, or NOT_IN_SCHEME. Both take constant time. */
size_t scheme_grid_index(const ftct_scheme *scheme, Level level);
size_t scheme_subspace_index(const ftct_scheme *scheme, Level level);

#endif
