/* The loops of dyadic_simd.c: one level of the hat basis, on points that bits pick out. */
#ifndef FTCT_DYADIC_LIFTING_H
#define FTCT_DYADIC_LIFTING_H

#include "codelets/kernels/basis.h"
#include "codelets/kernels/dyadic_bits.h"
#include "codelets/kernels/simd.h"

/* The points of an array whose indices have the bits of `first`, and any of those in `free`. These
 * always include the bits of the lanes. */
typedef struct {
    double *array;
    uint64_t first, free;
    int64_t ahead; /* how much further on the like points of the next slice lie */
} Subset;

/* From sums[k], the sum of the even nodes 2k + 1 places before an odd one and after it. */
SPECIALISED Vector prediction(int order, const Vector *sums)
{
    const double *weights = CENTRED_WEIGHTS[order / 2 - 1] + order / 2;
    Vector sum = weights[0] * sums[0];
    for (int k = 1; k < order / 2; k++)
        sum += weights[k] * sums[k];
    return sum;
}

/* A merge is the first in a round to touch the grid and the pieces, and fetches both ahead. */
enum { PIECE_LEAD = 1024 };

/* Into the second-level cache. The address may lie outside the array. */
SPECIALISED void fetch(const double *values, int64_t ahead)
{
    // NOLINTNEXTLINE(performance-no-int-to-ptr): pointer arithmetic must stay inside
    __builtin_prefetch((const void *)((uintptr_t)values + (uintptr_t)ahead * sizeof *values), 0, 2);
}

typedef struct {
    bool merging;
    int order; /* 0 for nodes that are not predicted, and only move */
} Mode;

/* Along an axis beyond the lanes */

/* The even nodes 2k + 1 places before and after some odd ones. */
typedef struct {
    const double *before[HIGHEST_ORDER / 2], *after[HIGHEST_ORDER / 2];
} Neighbours;

SPECIALISED void lift_vector(Mode mode, const Neighbours *evens, double *values, double *surpluses,
                             int at)
{
    Vector sums[HIGHEST_ORDER / 2], own = vector_load((mode.merging ? surpluses : values) + at);
    for (int k = 0; k < mode.order / 2; k++)
        sums[k] = vector_load(evens->before[k] + at) + vector_load(evens->after[k] + at);
    if (mode.order > 0)
        own =
            mode.merging ? own + prediction(mode.order, sums) : own - prediction(mode.order, sums);
    vector_store((mode.merging ? values : surpluses) + at, own);
}

/* Between the values of odd nodes and their surpluses, which lie densely in `piece` or, without
 * one, in the same place. Takes `width` neighbouring vectors at a time. */
SPECIALISED void lift_vectors(Mode mode, int width, Subset odd, NodeBits nodes, double *piece)
{
    const uint64_t free = odd.free & -(uint64_t)(width * SIMD_LANES), step = lowest_bit(nodes);
    uint64_t at = 0;
    do {
        const uint64_t index = odd.first + at;
        double *values = odd.array + index, *surpluses = piece ? piece : values;
        Neighbours evens;
        for (int k = 0; k < mode.order / 2; k++) {
            const uint64_t by = (uint64_t)(2 * k + 1) * step;
            evens.before[k] = k == 0 ? values - step : odd.array + moved(index, nodes, -by);
            evens.after[k] = odd.array + moved(index, nodes, by);
        }
        for (int i = 0; i < width * SIMD_LANES; i += SIMD_LANES) {
            if (mode.merging)
                fetch(values + i, odd.ahead);
            if (mode.merging && piece)
                fetch(piece + i, PIECE_LEAD);
            lift_vector(mode, &evens, values, surpluses, i);
        }
        if (piece)
            piece += width * SIMD_LANES;
        at = next_in(at, free);
    } while (at != 0);
}

SPECIALISED void lift_across(Mode mode, Subset odd, NodeBits nodes, double *piece)
{
    const uint64_t run = lowest_bit(~odd.free);
    if (run >= 4 * SIMD_LANES)
        lift_vectors(mode, 4, odd, nodes, piece);
    else if (run == 2 * SIMD_LANES)
        lift_vectors(mode, 2, odd, nodes, piece);
    else
        lift_vectors(mode, 1, odd, nodes, piece);
}

/* Along an axis that reaches into the lanes */

#define ITSELF(i) (i)

/* Two vectors of the whole make one of even nodes and one of odd nodes. */
typedef struct {
    Bits halves[2], wholes[2];
    Bits taps[HIGHEST_ORDER]; /* from two vectors of even nodes */
    uint64_t last_tap_ahead;  /* 1 if those of the last tap start a vector further on */
} Shuffles;

SPECIALISED Shuffles shuffles_for(int order, NodeBits nodes)
{
    const Bits lanes = {EACH_LANE(ITSELF)};
    const uint64_t step = lowest_bit(nodes), inner = step - 1, pairs = nodes >> 1 & nodes;
    Shuffles shuffles = {.last_tap_ahead = (uint64_t)order / 2 * step > SIMD_LANES};
    for (uint64_t i = 0; i < 2; i++) {
        shuffles.halves[i] = (lanes & inner) | (lanes & ~inner) << 1 | i * step;
        const Bits whole = lanes + i * SIMD_LANES;
        shuffles.wholes[i] =
            (whole & inner) | (whole >> 1 & ~inner) | ((Bits)((whole & step) != 0) & SIMD_LANES);
    }
    for (int tap = 0; tap < order; tap++) {
        const int places = tap + 1 - order / 2;
        const Bits shifted = lanes + (uint64_t)places * step;
        const uint64_t start = places < 0    ? SIMD_LANES
                               : places == 3 ? -shuffles.last_tap_ahead * SIMD_LANES
                                             : 0;
        shuffles.taps[tap] =
            pairs < SIMD_LANES ? (lanes & ~pairs) | (shifted & pairs) : shifted + start;
    }
    return shuffles;
}

/* The even nodes: a half of their own in a merge, and pairs of the whole's vectors in a split. */
typedef struct {
    const double *array;
    uint64_t stride, second; /* from one vector of them to the next; within a pair */
    NodeBits vectors;        /* the bits that count those vectors along the axis */
    Bits lanes;
} Evens;

SPECIALISED Vector evens_at(Mode mode, const Evens *evens, uint64_t index, int further)
{
    const double *from =
        evens->array +
        (further ? moved(index, evens->vectors, (uint64_t)further * evens->stride) : index);
    return mode.merging
               ? vector_load(from)
               : vector_permute(vector_load(from), vector_load(from + evens->second), evens->lanes);
}

SPECIALISED Vector prediction_along(Mode mode, const Shuffles *shuffles, const Evens *evens,
                                    uint64_t index)
{
    const Vector before = evens_at(mode, evens, index, -1), here = evens_at(mode, evens, index, 0),
                 next = evens_at(mode, evens, index, 1);
    const Bits *taps = shuffles->taps + mode.order / 2 - 1;
    Vector sums[HIGHEST_ORDER / 2] = {here + vector_permute(here, next, taps[1])};
    if (mode.order > 2)
        sums[1] = vector_permute(before, here, taps[-1]) + vector_permute(here, next, taps[2]);
    if (mode.order > 4)
        sums[2] = vector_permute(before, here, taps[-2]) +
                  (shuffles->last_tap_ahead
                       ? vector_permute(next, evens_at(mode, evens, index, 2), taps[3])
                       : vector_permute(here, next, taps[3]));
    return prediction(mode.order, sums);
}

/* Between the whole and its dense halves. `like` needs the same shuffles as `nodes`. */
SPECIALISED void lift_lanes(Mode mode, Subset whole, NodeBits nodes, NodeBits like, double *even,
                            double *odd)
{
    const Shuffles shuffles = shuffles_for(mode.order, like);
    const uint64_t second = lowest_bit(whole.free & -(uint64_t)SIMD_LANES),
                   free = whole.free & -(2 * second);
    const uint64_t stride = mode.merging ? SIMD_LANES : 2 * SIMD_LANES;
    double *values = whole.array + whole.first;
    const Evens evens = {mode.merging ? even : values, stride, second,
                         (mode.merging ? nodes >> 1 : nodes) & -stride, shuffles.halves[0]};
    uint64_t at = 0, half = 0;
    do {
        const Vector here = evens_at(mode, &evens, mode.merging ? half : at, 0);
        const Vector predicted =
            prediction_along(mode, &shuffles, &evens, mode.merging ? half : at);
        if (mode.merging) {
            fetch(even + half, PIECE_LEAD);
            fetch(odd + half, PIECE_LEAD);
            const Vector odds = vector_load(odd + half) + predicted;
            vector_store(values + at, vector_permute(here, odds, shuffles.wholes[0]));
            vector_store(values + at + second, vector_permute(here, odds, shuffles.wholes[1]));
        } else {
            const Vector odds = vector_permute(
                vector_load(values + at), vector_load(values + at + second), shuffles.halves[1]);
            vector_store(even + half, here);
            vector_store(odd + half, odds - predicted);
        }
        half += SIMD_LANES;
        at = next_in(at, free);
    } while (at != 0);
}

/* The usual cases get constant shuffles. Before AVX-512, any other takes several instructions. */
SPECIALISED void lift_along(Mode mode, Subset whole, NodeBits nodes, double *even, double *odd)
{
    const NodeBits two_vectors = 2 * SIMD_LANES - 1, more_vectors = 4 * SIMD_LANES - 1;
    const NodeBits like = nodes & more_vectors;
    if (like == more_vectors)
        lift_lanes(mode, whole, nodes, more_vectors, even, odd);
    else if (like == two_vectors)
        lift_lanes(mode, whole, nodes, two_vectors, even, odd);
    else if (like == more_vectors - 1)
        lift_lanes(mode, whole, nodes, more_vectors - 1, even, odd);
    else if (like == two_vectors - 1)
        lift_lanes(mode, whole, nodes, two_vectors - 1, even, odd);
    else
        lift_lanes(mode, whole, nodes, nodes, even, odd);
}

#endif
