/* Axes fold two at a time, from the outermost in, which halves the stores. The results of each pair
 * queue in the first-level cache for the next. */
#include "codelets/kernels/lax_wendroff_fold.h"
#include "codelets/kernels/range.h"

enum { QUEUE_VALUES = 512, STAGGER = 24 /* keeps queues from sharing their low address bits */ };

/* Constants, for which the loops are specialised. */
typedef struct {
    bool to_nodes;
    bool raw; /* nothing is folded yet, so there is only a plain sum: the values */
} Mode;

static inline Sums sums_at(Sums sums, int64_t at)
{
    return (Sums){sums.plain + at, sums.weighted + at};
}

/* Axes 0 and 1 */

/* What a column of corners gives to the cells above and below it along a row. */
typedef struct {
    Vector above, below;
} Shares;

typedef struct {
    double base, along, across;
} RowWeights;

SPECIALISED Shares shares_at(Mode mode, RowWeights weights, Sums lower, Sums upper, int64_t at)
{
    const Vector high = vector_load(upper.plain + at), plain = vector_load(lower.plain + at) + high;
    const Vector weighted =
        mode.raw ? weights.base * plain
                 : vector_load(lower.weighted + at) + vector_load(upper.weighted + at);
    const Vector above = weighted + weights.across * high;
    return (Shares){above, above + weights.along * plain};
}

SPECIALISED void fold_row(Mode mode, RowWeights weights, double *out, Sums lower, Sums upper,
                          int64_t length)
{
    const int64_t last = length - SIMD_LANES;
    if (mode.to_nodes) {
        const Shares end = shares_at(mode, weights, lower, upper, last);
        Vector carried = SHUFFLE(end.above, end.above, EACH_LANE(LANE_BEFORE));
        for (int64_t at = 0; at < last; at += SIMD_LANES) {
            const Shares shares = shares_at(mode, weights, lower, upper, at);
            add_to(out + at, carried + shares.below);
            carried = shares.above;
        }
        add_to(out + last, carried + end.below);
    } else {
        const Shares start = shares_at(mode, weights, lower, upper, 0);
        Vector carried = start.above;
        for (int64_t at = 0; at < last; at += SIMD_LANES) {
            const Shares shares = shares_at(mode, weights, lower, upper, at + SIMD_LANES);
            vector_store(out + at, carried + shares.below);
            carried = shares.above;
        }
        vector_store(out + last,
                     carried + SHUFFLE(start.below, start.below, EACH_LANE(LANE_AFTER)));
    }
}

/* Raw rows are the planes of a 2D array. Others come in whole periods of axis 1, from `lower`. */
SPECIALISED void fold_rows_of(Mode mode, Fold *fold, Sums lower, Sums upper, int64_t values,
                              int64_t length)
{
    const RowWeights weights = {fold->stage.base, fold->stage.far[0], fold->stage.far[1]};
    double *out = fold->out;
    fold->out += values;
    if (mode.raw) {
        for (int64_t at = 0; at < values; at += length)
            fold_row(mode, weights, out + at, sums_at(lower, at), sums_at(upper, at), length);
        return;
    }
    const int64_t period = fold->packed->stride[2];
    for (int64_t first = 0; first < values; first += period) {
        int64_t below = first + period - length;
        for (int64_t above = first; above < first + period; below = above, above += length)
            fold_row(mode, weights, out + (mode.to_nodes ? above : below), sums_at(lower, below),
                     sums_at(lower, above), length);
    }
}

/* Rows of a few vectors are the rule in many dimensions, and need no loop. */
SPECIALISED void fold_rows_in(Mode mode, Fold *fold, Sums lower, Sums upper, int64_t values)
{
    const int64_t length = fold->packed->stride[1];
    if (length == SIMD_LANES)
        fold_rows_of(mode, fold, lower, upper, values, SIMD_LANES);
    else if (length == 2 * SIMD_LANES)
        fold_rows_of(mode, fold, lower, upper, values, 2 * SIMD_LANES);
    else if (length == 4 * SIMD_LANES)
        fold_rows_of(mode, fold, lower, upper, values, 4 * SIMD_LANES);
    else
        fold_rows_of(mode, fold, lower, upper, values, length);
}

SPECIALISED void fold_rows(bool raw, Fold *fold, Sums lower, Sums upper, int64_t values)
{
    if (fold->to_nodes)
        fold_rows_in((Mode){true, raw}, fold, lower, upper, values);
    else
        fold_rows_in((Mode){false, raw}, fold, lower, upper, values);
}

/* The other axes */

/* Folds `axis` and the next. A point's upper neighbour along `axis` lies `step` further on. */
SPECIALISED void fold_corners(bool raw, const Stage *stage, int axis, Sums to, Sums lower,
                              Sums upper, int64_t step, int64_t values)
{
    const double base = stage->base, along = stage->far[axis], across = stage->far[axis + 1];
    for (int64_t at = 0, next = step; at < values; at += SIMD_LANES, next += SIMD_LANES) {
        const Vector side = vector_load(upper.plain + at), corner = vector_load(upper.plain + next);
        const Vector ahead = vector_load(lower.plain + next) + corner;
        const Vector plain = (vector_load(lower.plain + at) + side) + ahead;
        const Vector weighted =
            raw ? base * plain
                : (vector_load(lower.weighted + at) + vector_load(lower.weighted + next)) +
                      (vector_load(upper.weighted + at) + vector_load(upper.weighted + next));
        vector_store(to.plain + at, plain);
        vector_store(to.weighted + at, weighted + along * ahead + across * (side + corner));
    }
}

static void drain(Fold *fold, int axis);

/* Queues the cells between two layers of axis + 1. The one that wraps around `axis` is the first
 * for nodes, and the last for centres. */
SPECIALISED void fold_layer(bool raw, Fold *fold, int axis, Sums lower, Sums upper)
{
    Queue *queue = &fold->queues[axis / 2];
    const int64_t size = fold->packed->size[axis], stride = fold->packed->stride[axis];
    int64_t from = fold->to_nodes ? size - 1 : 0;
    for (int64_t left = size; left > 0;) {
        const bool wraps = from == size - 1;
        const int64_t count =
            wraps ? 1 : least(size - 1 - from, queue->most_layers - queue->layers);
        fold_corners(raw, &fold->stage, axis, sums_at(queue->sums, queue->layers * stride),
                     sums_at(lower, from * stride), sums_at(upper, from * stride),
                     wraps ? -from * stride : stride, count * stride);
        from = wraps ? 0 : from + count;
        left -= count;
        queue->layers += count;
        if (queue->layers == queue->most_layers)
            drain(fold, axis);
    }
}

/* Folds the two axes below `axis`, in all that has queued there. */
static void drain(Fold *fold, int axis)
{
    Queue *queue = &fold->queues[axis / 2];
    const int64_t period = fold->packed->stride[axis], stride = fold->packed->stride[axis - 1];
    const int64_t values = queue->layers * period;
    queue->layers = 0;
    if (axis == 2) {
        fold_rows(false, fold, queue->sums, queue->sums, values);
        return;
    }
    for (int64_t first = 0; first < values; first += period) {
        int64_t below = fold->to_nodes ? period - stride : 0;
        for (int64_t done = 0; done < period; done += stride) {
            const int64_t above = below + stride < period ? below + stride : 0;
            fold_layer(false, fold, axis - 2, sums_at(queue->sums, first + below),
                       sums_at(queue->sums, first + above));
            below = above;
        }
    }
}

// NOLINTNEXTLINE(readability-non-const-parameter): Sums points to them, and may be written
void SIMD_NAME(fold_planes)(Fold *fold, double *out, double *lower, double *upper, int64_t planes)
{
    const int dim = fold->packed->dim;
    const int64_t plane = fold->packed->stride[dim - 1];
    const Sums below = {lower, lower}, above = {upper, upper};
    fold->out = out;
    if (dim == 2) {
        fold_rows(true, fold, below, above, planes * plane);
        return;
    }
    for (int64_t at = 0; at < planes * plane; at += plane)
        fold_layer(true, fold, dim - 2, sums_at(below, at), sums_at(above, at));
    for (int axis = dim - 2; axis > 0; axis -= 2)
        drain(fold, axis);
}

static int64_t queue_room(const Advection *packed, int axis)
{
    return greatest(QUEUE_VALUES, packed->stride[axis]) + STAGGER;
}

int64_t SIMD_NAME(fold_room)(const Advection *packed)
{
    int64_t room = 0;
    for (int axis = 2; axis < packed->dim; axis += 2)
        room += 2 * queue_room(packed, axis);
    return room;
}

// NOLINTNEXTLINE(readability-non-const-parameter): the queues write to the room
Fold SIMD_NAME(fold_of)(const Advection *packed, bool to_nodes, double *room)
{
    Fold fold = {packed,
                 to_nodes ? stage_to_nodes(packed, FAR_IS_UPPER)
                          : stage_to_centres(packed, FAR_IS_UPPER),
                 .to_nodes = to_nodes};
    for (int axis = 2; axis < packed->dim; axis += 2) {
        const int64_t length = queue_room(packed, axis);
        fold.queues[axis / 2] =
            (Queue){{room, room + length}, 0, (length - STAGGER) / packed->stride[axis]};
        room += 2 * length;
    }
    return fold;
}
