/* Whether a number is finite, under any floating-point flags. With -ffast-math, which some
 * compilers assume unasked, isfinite() is always true and isnan() always false. These look at bits.
 */
#ifndef FTCT_FINITE_H
#define FTCT_FINITE_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

/* All set in an infinity or a NaN, and in no other double. */
#define EXPONENT_BITS UINT64_C(0x7ff0000000000000)

/* The bits without the sign. The empty asm hides that they are those of a double, or the compiler
 * could still reason that it has no such bits. */
static inline uint64_t magnitude_bits(double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    __asm__("" : "+r"(bits));
    return bits & UINT64_MAX >> 1;
}

static inline bool is_finite(double value)
{
    return magnitude_bits(value) < EXPONENT_BITS;
}

static inline bool is_infinite(double value)
{
    return magnitude_bits(value) == EXPONENT_BITS;
}

static inline bool is_nan(double value)
{
    return magnitude_bits(value) > EXPONENT_BITS;
}

#endif
