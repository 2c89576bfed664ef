/* How steps are dealt out to rounds, and a round's to its stages. */
#ifndef FTCT_SHARES_H
#define FTCT_SHARES_H

#include <stdint.h>

#include "src/base/base.h"

/* What comes before share number `index`, where the earliest shares take the remainder. */
static inline int64_t before_share(int64_t total, int64_t shares, int64_t index)
{
    return total / shares * index + MIN(index, total % shares);
}

#endif
