/* The a priori error bound: each subspace adds its weight, times what its share lacks of 1. */
#ifndef FTCT_BOUND_H
#define FTCT_BOUND_H

#include "src/scheme/scheme.h"

/* In units of 4^-top. Weights span dozens of decades, so only integers compare their sums; all of
 * a scheme's together stay below 2^126. */
__extension__ typedef __int128 Weight;

/* 4^-|level|, with the levels below lmin counted in with lmin. */
Weight bound_weight(const ftct_scheme *scheme, Level level);

/* The weight of all levels beyond the scheme. */
double bound_beyond(const ftct_scheme *scheme);

#endif
