/* A scheme's tables, and its subspaces as a lattice: how they are listed, found and summed over. */
#ifndef FTCT_DOWNSET_H
#define FTCT_DOWNSET_H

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

    /* 0, or the order of the error that it cancels. Its shares are then not all 0 or 1. */
    int extrapolation;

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

/* Both fill in the subspaces and their tables, given the scheme's dim and lmin. The first takes
 * the levels up to lmax whose sum is at most top; the second all those below some of `peaks`. */
ftct_status downset_from_range(ftct_scheme *scheme);
ftct_status downset_below(ftct_scheme *scheme, size_t count, const Level *peaks);

/* An index, or NOT_IN_SCHEME. It takes constant time. */
size_t scheme_subspace_index(const ftct_scheme *scheme, Level level);

/* The subspace that is one level finer on `axis`, or NO_SUBSPACE. */
static inline uint32_t downset_parent(const ftct_scheme *scheme, size_t subspace, int axis)
{
    return scheme->parents[(size_t)axis * scheme->subspace_count + subspace];
}

/* The subspaces at most one level finer on each axis, starting with the given one. Their shares,
 * times their signs, add up to its coefficient. `corners` has room for MAX_CORNERS. */
enum { MAX_CORNERS = 1 << MAX_DIM };
typedef struct {
    uint32_t subspace;
    int sign;
} Corner;
size_t downset_corners(const ftct_scheme *scheme, size_t subspace, Corner *corners);

/* A subspace's share of a combination, the paper's w, is the sum of the coefficients at and above
 * it. These turn one into the other in place, on one value a subspace. */
void downset_shares(const ftct_scheme *scheme, double *values);
void downset_coefficients(const ftct_scheme *scheme, double *values);

/* The transpose of downset_coefficients. */
void downset_coefficients_transposed(const ftct_scheme *scheme, double *values);

#endif
