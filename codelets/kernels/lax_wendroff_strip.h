/* The innermost loops of the 3D Lax-Wendroff kernel: one stage on a strip of a packed plane.
 *
 * The corners fold as in lax_wendroff_fold.h: between two planes, then between the rows of a
 * group, and last along the rows, with one sum a row carried in a register. With one weight scaled
 * to 1, a centre takes seven operations and a node eight. */
#ifndef FTCT_LAX_WENDROFF_STRIP_H
#define FTCT_LAX_WENDROFF_STRIP_H

#include <math.h>

#include "codelets/kernels/lax_wendroff.h"
#include "codelets/kernels/packing.h"

enum {
    LINE = 8,          /* values in a cache line */
    PREFETCH_SHARE = 4 /* a stage prefetches one value for every so many that it computes */
};

/* A Stage over `scale`. A corner weighs high_column or low_column, plus low_row in the lower row,
 * plus 1 in the lower plane. */
typedef struct {
    double scale, low_row, high_column, low_column;
} Weights;

/* Groups of rows in one plane, and the one row beyond them that a stage needs: the next for
 * centres, and the one before for nodes. */
typedef struct {
    const double *groups, *edge;
} Strip;

/* The corners at one place of the two planes. */
typedef struct {
    Vector low, both; /* that of the lower plane, and the sum of the two */
} Corners;

/* From a stage whose far side is the lower one. */
static inline Weights weights_of(Stage stage)
{
    const double tiny = 0x1p-80; /* as good as zero, and safe to divide by */
    const double scale = fabs(stage.far[2]) < tiny ? tiny : stage.far[2];
    return (Weights){scale, stage.far[1] / scale, stage.base / scale,
                     (stage.base + stage.far[0]) / scale};
}

/* Row 0 to ROWS of those that a group's cells touch. */
SPECIALISED Corners corners_of(Strip low, Strip high, int64_t at, int row, bool to_nodes)
{
    const bool at_edge = row == (to_nodes ? 0 : ROWS);
    const int64_t in_group = at + (to_nodes ? row - 1 : row) * SIMD_LANES;
    const Vector a = vector_load(at_edge ? low.edge + at : low.groups + in_group);
    return (Corners){a, a + vector_load(at_edge ? high.edge + at : high.groups + in_group)};
}

/* Completes the cells below a column with its corners, and starts those above it in `carried`.
 * Along a row, centre i lies just below node i. The cells below the first column lie in other
 * lanes, and are completed by the last column. */
SPECIALISED void fold_column(const Weights *weights, Strip low, Strip high, int64_t at, double *out,
                             Vector *carried, bool first, bool to_nodes)
{
    Corners before = corners_of(low, high, at, 0, to_nodes);
    for (int row = 0; row < ROWS; row++, out += SIMD_LANES) {
        const Corners after = corners_of(low, high, at, row + 1, to_nodes);
        const Vector extra = (before.low + after.low) + weights->low_row * before.both;
        const Vector partial = first ? extra : extra + carried[row];
        const Vector all = before.both + after.both;
        const Vector sum = partial + weights->high_column * all;
        carried[row] = extra + weights->low_column * all;
        if (to_nodes)
            add_to(out, weights->scale * (first ? SHUFFLE(sum, sum, EACH_LANE(LANE_AFTER)) : sum));
        else
            vector_store(out, sum);
        before = after;
    }
}

/* Into L2, for the two columns from `at`. */
SPECIALISED void prefetch_for_columns(const double *ahead, int64_t at)
{
    for (int line = 0; line < 2 * COLUMN / PREFETCH_SHARE; line += LINE)
        __builtin_prefetch(ahead + (size_t)at / PREFETCH_SHARE + line, 0, 2);
}

SPECIALISED void fold_group(const Weights *weights, Strip low, Strip high, double *out,
                            const double *ahead, int64_t group_size, bool to_nodes)
{
    const int64_t lag = to_nodes ? COLUMN : 0;
    double *seam = to_nodes ? out + group_size - COLUMN : out;
    Vector carried[ROWS];
    fold_column(weights, low, high, 0, seam, carried, true, to_nodes);
    prefetch_for_columns(ahead, 0);
    int64_t at = COLUMN;
    /* Two at a time, so that the carried sums can change registers and back without a move. */
    if (group_size / COLUMN % 2 == 0) {
        fold_column(weights, low, high, at, out + at - lag, carried, false, to_nodes);
        at += COLUMN;
    }
    for (; at < group_size; at += 2 * COLUMN) {
        prefetch_for_columns(ahead, at);
        fold_column(weights, low, high, at, out + at - lag, carried, false, to_nodes);
        fold_column(weights, low, high, at + COLUMN, out + at + COLUMN - lag, carried, false,
                    to_nodes);
    }
    for (int row = 0; row < ROWS; row++) {
        const Vector last = carried[row];
        add_to(seam + row * SIMD_LANES,
               to_nodes ? weights->scale * last : SHUFFLE(last, last, EACH_LANE(LANE_BEFORE)));
    }
}

/* Where the last row of the group before `end` starts. */
static inline const double *last_row(const double *end, int64_t group_size)
{
    return end - group_size + COLUMN - SIMD_LANES;
}

SPECIALISED Strip group_of(Strip strip, int64_t at, int64_t size, int64_t group_size, bool to_nodes)
{
    const double *group = strip.groups + at;
    if (to_nodes)
        return (Strip){group, at == 0 ? strip.edge : last_row(group, group_size)};
    return (Strip){group, at + group_size == size ? strip.edge : group + group_size};
}

/* One stage on `size` values between two planes. Nodes are added to; centres are set.
 * Meanwhile it prefetches from `ahead` on. */
SPECIALISED void fold_strip(Weights weights, Strip low, Strip high, double *out, int64_t size,
                            int64_t group_size, const double *ahead, bool to_nodes)
{
    for (int64_t at = 0; at < size; at += group_size)
        fold_group(&weights, group_of(low, at, size, group_size, to_nodes),
                   group_of(high, at, size, group_size, to_nodes), out + at,
                   ahead + (size_t)at / PREFETCH_SHARE, group_size, to_nodes);
}

#endif
