/* Linear combinations of arrays. */
#ifndef FTCT_WEIGHTED_SUM_H
#define FTCT_WEIGHTED_SUM_H

#include <stddef.h>
#include <stdint.h>

#include "codelets/kernels/isa.h"

/* sum = weights[0] * terms[0] + ..., over `length` values, in one pass; zero without terms.
 * The sum must not overlap a term. */
void weighted_sum(Isa isa, double *sum, int64_t length, size_t count, const double *const *terms,
                  const double *weights);

typedef void WeightedSum(double *sum, int64_t length, size_t count, const double *const *terms,
                         const double *weights);

#endif
