/* Linear lifting of a whole axis that is periodic or closed.
 *
 * Each pair of an even and an odd point is lifted from the input around it alone, so that both
 * steps of a basis take one pass, and any part of the array can be done by itself. */
#include "codelets/kernels/lifting.h"
#include "codelets/kernels/simd.h"

/* Shuffles are cheap while they stay inside each 128 bits. So pairs that are read from the whole
 * array are lifted in the order that such shuffles give, lane i with pair RIFFLED(i), and put
 * right only when they are stored. Each macro says where lane i of a shuffle comes from. */
#define HALF (SIMD_LANES / 2)
#define FIRSTS(i) ((i) / 2 * 2 + (i) % 2 * SIMD_LANES)
#define SECONDS(i) (FIRSTS(i) + 1)
#define RIFFLED(i) ((i) / 2 + (i) % 2 * HALF)
#define UNRIFFLED(i) ((i) % HALF * 2 + (i) / HALF)
#define LOW_PAIRS(i) ((i) / 4 * 2 + (i) % 2 + (i) / 2 % 2 * SIMD_LANES)
#define HIGH_PAIRS(i) LOW_PAIRS((i) + SIMD_LANES)
#define PREVIOUS(i) ((i) == 0 ? SIMD_LANES : (i)-1)
#define NEXT(i) ((i) == SIMD_LANES - 1 ? SIMD_LANES + (i) : (i) + 1)
#define RIFFLED_PREVIOUS(i) ((i) == 0 ? SIMD_LANES : UNRIFFLED(RIFFLED(i) - 1))
#define RIFFLED_NEXT(i) ((i) == SIMD_LANES - 1 ? SIMD_LANES + (i) : UNRIFFLED(RIFFLED(i) + 1))

typedef struct {
    Basis basis;
    bool merging;
} Mode;

typedef struct {
    Vector even, odd;
} Pair;

/* The rows of one block. On the side of the whole array, the two kinds take turns. */
typedef struct {
    const double *even_in, *odd_in;
    double *even_out, *odd_out;
    const double *ahead; /* laid out like `odd_in` */
} Rows;

/* The rows that stand in for those beyond the ends: wrapped around, or mirrored. */
typedef struct {
    int64_t even_before, odd_before, even_after, odd_after;
} Ghosts;

static inline Vector broadcast(double value)
{
    return value - (Vector){0};
}

SPECIALISED Pair split_pair(Basis basis, Pair before, Pair here, Pair after)
{
    if (basis == BASIS_FULLWEIGHTING) {
        const Vector even = 0.5 * here.even + 0.25 * (before.odd + here.odd);
        const Vector next = 0.5 * after.even + 0.25 * (here.odd + after.odd);
        return (Pair){even, here.odd - 0.5 * (even + next)};
    }
    const Vector odd = here.odd - 0.5 * (here.even + after.even);
    if (basis == BASIS_HAT)
        return (Pair){here.even, odd};
    const Vector previous = before.odd - 0.5 * (before.even + here.even);
    return (Pair){here.even + 0.25 * (previous + odd), odd};
}

SPECIALISED Pair merge_pair(Basis basis, Pair before, Pair here, Pair after)
{
    if (basis == BASIS_BIORTHOGONAL) {
        const Vector even = here.even - 0.25 * (before.odd + here.odd);
        const Vector next = after.even - 0.25 * (here.odd + after.odd);
        return (Pair){even, here.odd + 0.5 * (even + next)};
    }
    const Vector odd = here.odd + 0.5 * (here.even + after.even);
    if (basis == BASIS_HAT)
        return (Pair){here.even, odd};
    const Vector previous = before.odd + 0.5 * (before.even + here.even);
    return (Pair){2 * here.even - 0.5 * (previous + odd), odd};
}

SPECIALISED Pair lift(Mode mode, Pair before, Pair here, Pair after)
{
    return mode.merging ? merge_pair(mode.basis, before, here, after)
                        : split_pair(mode.basis, before, here, after);
}

SPECIALISED int64_t step_in(Mode mode, int64_t inner)
{
    return mode.merging ? inner : 2 * inner;
}

SPECIALISED int64_t step_out(Mode mode, int64_t inner)
{
    return mode.merging ? 2 * inner : inner;
}

/* Into the second-level cache. */
SPECIALISED void fetch_ahead(Mode mode, Rows block, int64_t at)
{
    if (mode.merging)
        __builtin_prefetch(block.ahead + at, 0, 2);
}

/* Along an axis that is not the contiguous one, the lanes are neighbouring poles. */

static inline Pair load_pair(const double *even, const double *odd)
{
    return (Pair){vector_load(even), vector_load(odd)};
}

/* Where the rows around a pair start, in the block's input. */
typedef struct {
    int64_t even_before, odd_before, even, odd, even_after, odd_after;
} Stencil;

SPECIALISED Stencil stencil_at(int64_t row, int64_t pairs, Ghosts ghosts, int64_t step)
{
    const int64_t at = row * step;
    Stencil stencil = {at - step, at - step, at, at, at + step, at + step};
    if (row == 0) {
        stencil.even_before = ghosts.even_before;
        stencil.odd_before = ghosts.odd_before;
    }
    if (row == pairs - 1) {
        stencil.even_after = ghosts.even_after;
        stencil.odd_after = ghosts.odd_after;
    }
    return stencil;
}

/* For the even row that ends a closed axis. */
SPECIALISED Stencil closing_stencil(int64_t pairs, int64_t step)
{
    const int64_t last = (pairs - 1) * step;
    return (Stencil){last, last, last + step, last, last, last};
}

SPECIALISED Pair lift_column(Mode mode, Rows block, Stencil at, int64_t column)
{
    const double *even = block.even_in + column;
    const double *odd = block.odd_in + column;
    fetch_ahead(mode, block, at.odd + column);
    return lift(mode, load_pair(even + at.even_before, odd + at.odd_before),
                load_pair(even + at.even, odd + at.odd),
                load_pair(even + at.even_after, odd + at.odd_after));
}

/* The last vector of a row overlaps the one before it, here and along the contiguous axis. */
SPECIALISED Bits lift_row(Mode mode, Rows block, Stencil at, int64_t out, Range columns,
                          bool closing)
{
    Bits taints = {0};
    const int64_t last = columns.end - SIMD_LANES;
    for (int64_t column = columns.begin; column < last; column += SIMD_LANES) {
        const Pair pair = lift_column(mode, block, at, column);
        vector_store(block.even_out + out + column, pair.even);
        if (!closing)
            vector_store(block.odd_out + out + column, pair.odd);
        taints |= taint(pair.odd);
    }
    const Pair pair = lift_column(mode, block, at, last);
    vector_store(block.even_out + out + last, pair.even);
    if (!closing)
        vector_store(block.odd_out + out + last, pair.odd);
    return taints | taint(pair.odd);
}

SPECIALISED Bits lift_across(Mode mode, const Lifting *lifting, Rows block, Ghosts ghosts)
{
    const int64_t in = step_in(mode, lifting->inner);
    const int64_t out = step_out(mode, lifting->inner);
    const int64_t pairs = lifting->pairs;
    Bits taints = {0};
    for (int64_t row = lifting->rows.begin; row < lifting->rows.end; row++)
        taints |= lift_row(mode, block, stencil_at(row, pairs, ghosts, in), row * out,
                           lifting->columns, false);
    if (lifting->boundary == BOUNDARY_CLOSED && lifting->rows.end == pairs)
        lift_row(mode, block, closing_stencil(pairs, in), pairs * out, lifting->columns, true);
    return taints;
}

/* Along the contiguous axis, the lanes are neighbouring pairs of one pole. */

SPECIALISED Pair load_pairs(Mode mode, Rows block, int64_t row)
{
    if (mode.merging)
        return load_pair(block.even_in + row, block.odd_in + row);
    const Vector low = vector_load(block.even_in + 2 * row);
    const Vector high = vector_load(block.even_in + 2 * row + SIMD_LANES);
    return (Pair){SHUFFLE(low, high, EACH_LANE(FIRSTS)), SHUFFLE(low, high, EACH_LANE(SECONDS))};
}

SPECIALISED void store_pairs(Mode mode, Rows block, int64_t row, Pair pair)
{
    if (mode.merging) {
        const Vector a = SHUFFLE(pair.even, pair.odd, EACH_LANE(FIRSTS));
        const Vector b = SHUFFLE(pair.even, pair.odd, EACH_LANE(SECONDS));
        vector_store(block.even_out + 2 * row, SHUFFLE(a, b, EACH_LANE(LOW_PAIRS)));
        vector_store(block.even_out + 2 * row + SIMD_LANES, SHUFFLE(a, b, EACH_LANE(HIGH_PAIRS)));
    } else {
        vector_store(block.even_out + row, SHUFFLE(pair.even, pair.even, EACH_LANE(UNRIFFLED)));
        vector_store(block.odd_out + row, SHUFFLE(pair.odd, pair.odd, EACH_LANE(UNRIFFLED)));
    }
}

SPECIALISED Vector shift_back(Mode mode, Vector here, double ghost)
{
    return mode.merging ? SHUFFLE(here, broadcast(ghost), EACH_LANE(PREVIOUS))
                        : SHUFFLE(here, broadcast(ghost), EACH_LANE(RIFFLED_PREVIOUS));
}

SPECIALISED Vector shift_on(Mode mode, Vector here, double ghost)
{
    return mode.merging ? SHUFFLE(here, broadcast(ghost), EACH_LANE(NEXT))
                        : SHUFFLE(here, broadcast(ghost), EACH_LANE(RIFFLED_NEXT));
}

SPECIALISED Pair spread_pair(Rows block, int64_t even, int64_t odd)
{
    return (Pair){broadcast(block.even_in[even]), broadcast(block.odd_in[odd])};
}

SPECIALISED Bits lift_pairs(Mode mode, Rows block, Ghosts ghosts, int64_t row, bool first,
                            bool last)
{
    fetch_ahead(mode, block, row);
    const Pair here = load_pairs(mode, block, row);
    const Pair before = first
                            ? (Pair){shift_back(mode, here.even, block.even_in[ghosts.even_before]),
                                     shift_back(mode, here.odd, block.odd_in[ghosts.odd_before])}
                            : load_pairs(mode, block, row - 1);
    const Pair after = last ? (Pair){shift_on(mode, here.even, block.even_in[ghosts.even_after]),
                                     shift_on(mode, here.odd, block.odd_in[ghosts.odd_after])}
                            : load_pairs(mode, block, row + 1);
    const Pair pair = lift(mode, before, here, after);
    store_pairs(mode, block, row, pair);
    return taint(pair.odd);
}

SPECIALISED Pair lift_point(Mode mode, Rows block, Stencil at)
{
    return lift(mode, spread_pair(block, at.even_before, at.odd_before),
                spread_pair(block, at.even, at.odd),
                spread_pair(block, at.even_after, at.odd_after));
}

SPECIALISED Bits lift_along(Mode mode, const Lifting *lifting, Rows block, Ghosts ghosts)
{
    const int64_t in = step_in(mode, 1);
    const int64_t out = step_out(mode, 1);
    const int64_t pairs = lifting->pairs;
    const Range rows = lifting->rows;
    const int64_t last = rows.end - SIMD_LANES;
    Bits taints = {0};
    if (rows.begin < last) {
        taints |= lift_pairs(mode, block, ghosts, rows.begin, rows.begin == 0, false);
        for (int64_t row = rows.begin + SIMD_LANES; row < last; row += SIMD_LANES)
            taints |= lift_pairs(mode, block, ghosts, row, false, false);
        taints |= lift_pairs(mode, block, ghosts, last, false, rows.end == pairs);
    } else if (rows.begin == last) {
        taints |= lift_pairs(mode, block, ghosts, last, last == 0, rows.end == pairs);
    } else {
        for (int64_t row = rows.begin; row < rows.end; row++) {
            const Pair pair = lift_point(mode, block, stencil_at(row, pairs, ghosts, in));
            block.even_out[row * out] = pair.even[0];
            block.odd_out[row * out] = pair.odd[0];
            taints |= taint(pair.odd);
        }
    }
    if (lifting->boundary == BOUNDARY_CLOSED && rows.end == pairs)
        block.even_out[pairs * out] = lift_point(mode, block, closing_stencil(pairs, in)).even[0];
    return taints;
}

/* Every input reaches an odd output, so those are all that need checking. */
SPECIALISED Bits lift_blocks(Mode mode, Lifting lifting, Rows first, bool along)
{
    const int64_t step = step_in(mode, lifting.inner);
    const int64_t last = (lifting.pairs - 1) * step;
    const bool periodic = lifting.boundary == BOUNDARY_PERIODIC;
    const Ghosts ghosts =
        periodic ? (Ghosts){last, last, 0, 0} : (Ghosts){step, 0, last + step, last};
    const int64_t odd = lifting.pairs * lifting.inner;
    const int64_t even = periodic ? odd : odd + lifting.inner;
    Bits taints = {0};
    for (int64_t index = lifting.blocks.begin; index < lifting.blocks.end; index++) {
        const Rows block = {first.even_in + index * (mode.merging ? even : even + odd),
                            first.odd_in + index * (mode.merging ? odd : even + odd),
                            first.even_out + index * (mode.merging ? even + odd : even),
                            first.odd_out + index * (mode.merging ? even + odd : odd),
                            first.ahead + index * odd};
        taints |= along ? lift_along(mode, &lifting, block, ghosts)
                        : lift_across(mode, &lifting, block, ghosts);
    }
    return taints;
}

/* Rows of just one vector are the rule in many dimensions. With their length known, a loop has next
 * to no bookkeeping. */
SPECIALISED Bits lift_in_mode(Mode mode, Lifting lifting, Rows first)
{
    const Range vector = {0, SIMD_LANES};
    if (lifting.inner == SIMD_LANES) {
        lifting.inner = SIMD_LANES;
        lifting.columns = vector;
        return lift_blocks(mode, lifting, first, false);
    }
    if (lifting.inner > 1)
        return lift_blocks(mode, lifting, first, false);
    lifting.inner = 1;
    if (lifting.pairs == SIMD_LANES && lifting.rows.end - lifting.rows.begin == SIMD_LANES) {
        lifting.pairs = SIMD_LANES;
        lifting.rows = vector;
        return lift_blocks(mode, lifting, first, true);
    }
    return lift_blocks(mode, lifting, first, true);
}

SPECIALISED Bits lift_all(bool merging, const Lifting *lifting, Rows first)
{
    if (lifting->basis == BASIS_HAT)
        return lift_in_mode((Mode){BASIS_HAT, merging}, *lifting, first);
    if (lifting->basis == BASIS_BIORTHOGONAL)
        return lift_in_mode((Mode){BASIS_BIORTHOGONAL, merging}, *lifting, first);
    return lift_in_mode((Mode){BASIS_FULLWEIGHTING, merging}, *lifting, first);
}

static bool split(const Lifting *lifting, const double *whole, double *even, double *odd)
{
    return untainted(
        lift_all(false, lifting, (Rows){whole, whole + lifting->inner, even, odd, whole}));
}

static void merge(const Lifting *lifting, double *whole, const double *even, const double *odd)
{
    lift_all(
        true, lifting,
        (Rows){even, odd, whole, whole + lifting->inner, lifting->ahead ? lifting->ahead : odd});
}

FiniteScan SIMD_NAME(all_finite);
bool SIMD_NAME(all_finite)(const double *values, int64_t length)
{
    Bits taints = {0};
    int64_t i = 0;
    for (; i + SIMD_LANES <= length; i += SIMD_LANES)
        taints |= taint(vector_load(values + i));
    for (; i < length; i++)
        taints |= taint(broadcast(values[i]));
    return untainted(taints);
}

extern const LiftingKernels SIMD_NAME(linear_lifting);
const LiftingKernels SIMD_NAME(linear_lifting) = {SIMD_LANES, split, merge};
