/* The tasks of a combination: each bundle is accumulated, gains its children's sums, and goes to
 * its parent. The totals come back the same ways. */
#ifndef FTCT_REDUCTION_H
#define FTCT_REDUCTION_H

#include "src/runtime/combine/combined.h"

/* Collective. The slabs must be hierarchised, and the coefficients must last until `reducing`
 * closes. `round` only labels the tasks. */
void reduction_submit(Combined *combined, const double *coefficients, int64_t round);

#endif
