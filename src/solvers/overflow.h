/* Whether a solver's arithmetic has overflowed. That tells a value which grew too large, as after a
 * flip of its highest bit, from a NaN that the solver made for another reason. */
#ifndef FTCT_OVERFLOW_H
#define FTCT_OVERFLOW_H

#include <stdbool.h>

/* Since the last call, in this thread or in the rest of its team of `threads`. */
bool overflow_has_occurred(int threads);

#endif
