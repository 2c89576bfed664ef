/* The pieces are made in the scratch, and then copied over the values. */
#include "codelets/kernels/dyadic.h"

#include <string.h>

#include "codelets/kernels/finite.h"

enum {
    MOST_PIECES = 1024,
    LANE_BITS = 3,         /* of the widest vector */
    THIN_PIECE_VALUES = 32 /* on average; with more, the tree beats going point by point */
};

extern const DyadicKernels dyadic_portable, dyadic_avx2, dyadic_avx512;

static const DyadicKernels *const KERNELS[ISA_COUNT] = {
    &dyadic_portable,
#ifdef HAVE_X86_KERNELS
    &dyadic_avx2,
    &dyadic_avx512,
#endif
};

/* Planning */

static int64_t points_of(const Dyadic *grid)
{
    return INT64_C(1) << grid->first_bit[grid->dim];
}

/* True if the smallest piece would not fill a vector. */
static bool is_thin(const Dyadic *grid)
{
    return grid->first_bit[grid->dim] - grid->levels_before[grid->dim] < LANE_BITS;
}

/* Only the axes that reach into a vector's lanes are lifted out of place. A slice of them holds
 * them whole, and enough rows that each piece gets a vector. Its halves need twice its room. */
static int64_t room_for(const Dyadic *grid)
{
    int axes = 0;
    while (axes < grid->dim && grid->first_bit[axes] < LANE_BITS)
        axes++;
    if (is_thin(grid) || grid->levels_before[axes] == 0)
        return 0;
    const int64_t bits = greatest(grid->first_bit[axes], LANE_BITS + grid->levels_before[axes]);
    return INT64_C(2) << clamp(bits, DYADIC_SLICE_BITS, grid->first_bit[grid->dim]);
}

bool dyadic_plan(const SlabShape *shape, Dyadic *grid)
{
    grid->dim = shape->dim;
    grid->fields = shape->fields;
    grid->order = shape->order;
    grid->first_bit[0] = grid->levels_before[0] = 0;
    grid->piece_stride[0] = 1;
    for (int axis = 0; axis < shape->dim; axis++) {
        const int32_t points = axis_points(shape->axes[axis], shape->level.at[axis]);
        const int levels = shape->level.at[axis] - shape->coarsest.at[axis];
        if (points == 0 || (points & (points - 1)) != 0 || shape->cuts[axis].count > 0 ||
            (levels > 0 && !axis_periodic(shape->axes[axis])))
            return false;
        grid->level[axis] = __builtin_ctz((unsigned)points);
        grid->coarsest[axis] = grid->level[axis] - levels;
        grid->first_bit[axis + 1] = grid->first_bit[axis] + grid->level[axis];
        grid->levels_before[axis + 1] = grid->levels_before[axis] + levels;
        grid->piece_stride[axis + 1] = grid->piece_stride[axis] * (size_t)(levels + 1);
    }
    const size_t pieces = grid->piece_stride[grid->dim];
    if (pieces == 1 || pieces > MOST_PIECES || grid->first_bit[grid->dim] > 60)
        return false;
    if (is_thin(grid))
        return points_of(grid) <= THIN_PIECE_VALUES * (int64_t)pieces;
    return room_for(grid) <= greatest(INT64_C(8) << DYADIC_SLICE_BITS, points_of(grid) / 4);
}

static int64_t room_offset(const Dyadic *grid)
{
    return 2 * SCRATCH_STAGGER + grid->fields * points_of(grid);
}

int64_t dyadic_scratch(const Dyadic *grid)
{
    return room_offset(grid) + room_for(grid);
}

/* A piece has the points whose indices have the bits of `first`, and any of those in `free`. */
typedef struct {
    uint64_t first, free;
    int64_t values;
} Pattern;

static size_t list_patterns(const Dyadic *grid, Pattern *patterns)
{
    patterns[0] = (Pattern){0, (uint64_t)points_of(grid) - 1, grid->fields * points_of(grid)};
    for (int axis = 0; axis < grid->dim; axis++) {
        const size_t count = grid->piece_stride[axis];
        for (int level = grid->level[axis]; level > grid->coarsest[axis]; level--) {
            const uint64_t odd = lowest_bit(nodes_at(grid, axis, level));
            Pattern *odds = patterns + (size_t)(level - grid->coarsest[axis]) * count;
            for (size_t i = 0; i < count; i++) {
                patterns[i] =
                    (Pattern){patterns[i].first, patterns[i].free - odd, patterns[i].values >> 1};
                odds[i] = (Pattern){patterns[i].first + odd, patterns[i].free, patterns[i].values};
            }
        }
    }
    return grid->piece_stride[grid->dim];
}

/* Thin grids, point by point. Their fields count as one more axis. */

static void lift_points(const Dyadic *grid, int axis, int level, double sign, double *values)
{
    const NodeBits nodes = nodes_at(grid, axis, level);
    const uint64_t odd = lowest_bit(nodes), end = (uint64_t)(grid->fields * points_of(grid));
    const uint64_t free = nodes | ~nodes_at(grid, axis, grid->level[axis]);
    const int half = grid->order / 2;
    const double *weights = CENTRED_WEIGHTS[half - 1] + half;
    for (uint64_t at = odd; at < end; at = next_in(at, free) | odd) {
        double sum = weights[0] * (values[at - odd] + values[moved(at, nodes, odd)]);
        for (uint64_t k = 1, by = 3 * odd; k < (uint64_t)half; k++, by += 2 * odd)
            sum += weights[k] * (values[moved(at, nodes, -by)] + values[moved(at, nodes, by)]);
        values[at] += sign * sum;
    }
}

static uint64_t next_point(const Dyadic *grid, Pattern pattern, uint64_t at)
{
    return next_in(at, pattern.free | -(uint64_t)points_of(grid));
}

static bool split_thin(const Dyadic *grid, const Pattern *patterns, double *values, double *pieces)
{
    for (int axis = grid->dim - 1; axis >= 0; axis--)
        for (int level = grid->level[axis]; level > grid->coarsest[axis]; level--)
            lift_points(grid, axis, level, -1, values);
    bool finite = true;
    double *to = pieces;
    for (const Pattern *pattern = patterns; pattern < patterns + grid->piece_stride[grid->dim];
         pattern++) {
        const double *end = to + pattern->values;
        for (uint64_t at = 0; to < end; to++, at = next_point(grid, *pattern, at)) {
            *to = values[pattern->first + at];
            finite &= is_finite(*to);
        }
    }
    memcpy(values, pieces, (size_t)(to - pieces) * sizeof *values);
    return finite;
}

static void merge_thin(const Dyadic *grid, const Pattern *patterns, size_t count, double *values,
                       const double *const *pieces)
{
    for (size_t piece = 0; piece < count; piece++) {
        const Pattern pattern = patterns[piece];
        uint64_t at = 0;
        for (int64_t i = 0; i < pattern.values; i++, at = next_point(grid, pattern, at))
            values[pattern.first + at] = pieces[piece][i];
    }
    for (int axis = 0; axis < grid->dim; axis++)
        for (int level = grid->coarsest[axis] + 1; level <= grid->level[axis]; level++)
            lift_points(grid, axis, level, 1, values);
}

/* All grids */

bool dyadic_split(const Dyadic *grid, const Transform *transform)
{
    const DyadicKernels *kernels = KERNELS[transform->isa];
    Pattern patterns[MOST_PIECES];
    const size_t count = list_patterns(grid, patterns);
    double *pieces[MOST_PIECES], *place = transform->values;
    pieces[0] = transform->scratch + SCRATCH_STAGGER;
    for (size_t i = 1; i < count; i++)
        pieces[i] = pieces[i - 1] + patterns[i - 1].values;

    const bool thin = is_thin(grid);
    bool finite = true;
    if (thin)
        finite = split_thin(grid, patterns, place, pieces[0]);
    else
        kernels->split(grid, place, pieces, transform->scratch + room_offset(grid));
    for (size_t i = 0; i < count; place += patterns[i++].values) {
        if (!thin)
            finite &= kernels->copy_finite(place, pieces[i], patterns[i].values);
        if (transform->reader)
            transform->reader(transform->reader_context, i, place, patterns[i].values);
    }
    return finite;
}

void dyadic_merge(const Dyadic *grid, const Transform *transform, PieceSource *source,
                  const void *context)
{
    Pattern patterns[MOST_PIECES];
    const size_t count = list_patterns(grid, patterns);
    const double *pieces[MOST_PIECES];
    int64_t offset = 0;
    for (size_t i = 0; i < count; offset += patterns[i++].values) {
        double *room = transform->scratch + SCRATCH_STAGGER + offset;
        pieces[i] = source ? source(context, i, room) : NULL;
        if (!pieces[i])
            pieces[i] =
                memcpy(room, transform->values + offset, (size_t)patterns[i].values * sizeof *room);
    }
    if (is_thin(grid))
        merge_thin(grid, patterns, count, transform->values, pieces);
    else
        KERNELS[transform->isa]->merge(grid, transform->values, pieces,
                                       transform->scratch + room_offset(grid));
}
