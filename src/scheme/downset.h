/* A scheme's subspaces as a lattice: how they are listed, found and summed over. */
#ifndef FTCT_DOWNSET_H
#define FTCT_DOWNSET_H

#include "src/scheme/scheme.h"

/* Both fill in the subspaces and their tables, given the scheme's dim and lmin. The first takes
 * the levels up to lmax whose sum is at most top; the second all those below some of `peaks`. */
ftct_status downset_from_range(ftct_scheme *scheme);
ftct_status downset_below(ftct_scheme *scheme, size_t count, const Level *peaks);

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
