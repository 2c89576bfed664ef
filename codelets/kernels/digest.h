/* What one pass can say of an array, for the check for silent corruption. */
#ifndef FTCT_DIGEST_H
#define FTCT_DIGEST_H

#include <stdint.h>

#include "codelets/kernels/isa.h"

typedef struct {
    double peak; /* the greatest magnitude */
    double sum;
} Digest;

/* All 0 for no values. It means nothing if one of them is NaN. */
Digest digest_of(Isa isa, const double *values, int64_t length);

typedef Digest DigestScan(const double *values, int64_t length);

#endif
