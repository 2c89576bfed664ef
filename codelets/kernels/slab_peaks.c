#include "codelets/kernels/slab_peaks.h"

#include <math.h>
#include <string.h>

#include "codelets/kernels/peak.h"

#define NO_PIECE SIZE_MAX

static void raise_to(double *peak, double value)
{
    if (value > *peak)
        *peak = value;
}

/* Those of the `nodes` of a level that one step of lifting computes from them alone. */
static Range self_contained(const SlabShape *shape, int axis, int level, Range nodes)
{
    const Axis along = shape->axes[axis];
    const int64_t first = axis_first_node(along), end = axis_cells(along, level) + 1 - first;
    const bool keeps_ends =
        !axis_periodic(along) && range_length(nodes) > INT64_C(2) * shape->order;
    return (Range){nodes.begin + (keeps_ends && nodes.begin == first ? 0 : shape->order),
                   nodes.end - (keeps_ends && nodes.end == end ? 0 : shape->order)};
}

/* Counted from the piece's first plane. */
static Range interior_planes(const SlabShape *shape, const Piece *piece, int axis)
{
    if (!slab_is_cut_along(shape, axis))
        return (Range){0, piece->box.size[axis]};
    const int own_level = piece->subspace.at[axis];
    Range nodes = slab_owned_nodes(shape, axis);
    for (int level = shape->level.at[axis]; level > own_level; level--)
        nodes = nodes_of_parity(self_contained(shape, axis, level, nodes), 0);
    const Range planes = own_level > shape->coarsest.at[axis]
                             ? nodes_of_parity(self_contained(shape, axis, own_level, nodes), 1)
                             : range_moved(nodes, -axis_first_node(shape->axes[axis]));
    return range_moved(planes, -piece->box.start[axis]);
}

/* Of the `count` values that span the piece's axes up to `axis`. */
static double interior_peak(Isa isa, const Box *piece, const Range *interior, int axis,
                            const double *values, int64_t count)
{
    const int64_t stride = count / piece->size[axis];
    const Range planes = interior[axis];
    bool whole_planes = true;
    for (int earlier = 0; earlier < axis; earlier++)
        whole_planes &= range_length(interior[earlier]) == piece->size[earlier];
    if (whole_planes && range_length(planes) > 0)
        return peak_of(isa, values + planes.begin * stride, range_length(planes) * stride);
    double peak = 0;
    for (int64_t plane = planes.begin; plane < planes.end; plane++)
        raise_to(&peak,
                 interior_peak(isa, piece, interior, axis - 1, values + plane * stride, stride));
    return peak;
}

typedef struct {
    double peak;
    bool is_thick; /* along each axis, it spans at least half of the slab */
} Interior;

static Interior interior_of(const SlabPeaks *peaks, size_t index, const double *values,
                            int64_t count)
{
    const SlabShape *shape = peaks->shape;
    Piece piece = slab_first_piece(shape);
    while (piece.index < index)
        slab_next_piece(shape, &piece);
    Range planes[MAX_DIM] = {{0}};
    bool is_thick = true;
    for (int axis = 0; axis < shape->dim; axis++) {
        planes[axis] = interior_planes(shape, &piece, axis);
        const int level = piece.subspace.at[axis];
        const int halvings = shape->level.at[axis] - level + (level > shape->coarsest.at[axis]);
        is_thick &= range_length(planes[axis]) * (2 << halvings) >= shape->cuts[axis].count;
    }
    return (Interior){interior_peak(peaks->isa, &piece.box, planes, shape->dim - 1, values, count),
                      is_thick};
}

static void read_field(SlabPeaks *peaks, size_t piece, int field, const double *values,
                       int64_t count)
{
    Peaks *group = &peaks->groups[field % MOST_PEAK_GROUPS];
    const double peak = peak_of(peaks->isa, values, count);
    const Interior interior =
        peaks->is_cut ? interior_of(peaks, piece, values, count) : (Interior){peak, true};
    const double for_others = interior.is_thick ? interior.peak : peak;
    if (piece == 0)
        raise_to(&group->coarsest, peak);
    for (int axis = 0; axis < peaks->shape->dim; axis++)
        if (piece == peaks->pieces_below[axis])
            raise_to(&group->below[axis], for_others);
    if (piece == peaks->finest_piece) {
        raise_to(&group->with_rim, peak);
        raise_to(&group->interior, interior.peak);
        raise_to(&group->finest, for_others);
    }
}

/* No two pieces share a figure, so threads need no lock. */
static void read_piece(void *context, size_t piece, const double *values, int64_t count)
{
    SlabPeaks *peaks = context;
    bool wanted = piece == 0 || piece == peaks->finest_piece;
    for (int axis = 0; axis < peaks->shape->dim; axis++)
        wanted |= piece == peaks->pieces_below[axis];
    if (!wanted || count == 0)
        return;
    const int64_t points = count / peaks->shape->fields;
    for (int field = 0; field < peaks->shape->fields; field++)
        read_field(peaks, piece, field, values + field * points, points);
}

void slab_peaks_attach(SlabPeaks *peaks, Transform *transform)
{
    const SlabShape *shape = peaks->shape = transform->shape;
    peaks->isa = transform->isa;
    peaks->is_cut = slab_is_cut(shape);
    peaks->finest_piece = slab_piece_count(shape) - 1;
    size_t stride = 1;
    for (int axis = 0; axis < shape->dim; axis++) {
        const size_t finer_levels = (size_t)(shape->level.at[axis] - shape->coarsest.at[axis]);
        peaks->pieces_below[axis] = finer_levels > 0 ? peaks->finest_piece - stride : NO_PIECE;
        stride *= finer_levels + 1;
    }
    memset(peaks->groups, 0, (size_t)peak_groups(shape->fields) * sizeof *peaks->groups);
    transform->reader = read_piece;
    transform->reader_context = peaks;
}

void slab_peaks_overflow(SlabPeaks *peaks)
{
    memset(peaks->groups, 0, sizeof peaks->groups);
    peaks->groups[0].coarsest = INFINITY;
}
