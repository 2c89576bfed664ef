/* Ranges of indices. */
#ifndef FTCT_RANGE_H
#define FTCT_RANGE_H

#include <stdbool.h>
#include <stdint.h>

/* From `begin` up to, but without, `end`. */
typedef struct {
    int64_t begin, end;
} Range;

static inline int64_t least(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static inline int64_t greatest(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

static inline int64_t clamp(int64_t value, int64_t low, int64_t high)
{
    return least(greatest(value, low), high);
}

static inline int64_t range_length(Range range)
{
    return range.end - range.begin;
}

static inline bool range_has(Range range, int64_t index)
{
    return index >= range.begin && index < range.end;
}

static inline Range range_moved(Range range, int64_t by)
{
    return (Range){range.begin + by, range.end + by};
}

/* Its length is 0 or less if they do not meet. */
static inline Range range_common(Range a, Range b)
{
    return (Range){greatest(a.begin, b.begin), least(a.end, b.end)};
}

static inline Range range_hull(Range a, Range b)
{
    return (Range){least(a.begin, b.begin), greatest(a.end, b.end)};
}

#endif
