#include "codelets/slab_peaks.h"

#include <math.h>
#include <string.h>

#include "codelets/kernels/peak.h"

#define NO_PIECE SIZE_MAX

static void raise_to(double *peak, double value)
{
    if (value > *peak)
        *peak = value;
}

static Box finest_box(const SlabShape *shape)
{
    Box box = subspace_box(shape, shape->level);
    for (int axis = 0; axis < shape->dim; axis++) {
        if (!slab_is_cut_along(shape, axis))
            continue;
        Range planes = slab_owned_nodes(shape, axis);
        if (shape->level.at[axis] > shape->coarsest.at[axis])
            planes = nodes_of_parity(slab_window(shape, axis, shape->level.at[axis], planes), 1);
        box.start[axis] = (int32_t)planes.begin;
        box.size[axis] = (int32_t)range_length(planes);
    }
    return box;
}

/* The planes of the finest piece, counted from its first, that depend on owned nodes alone. */
static Range interior_planes(const SlabShape *shape, const Box *piece, int axis)
{
    if (!slab_is_cut_along(shape, axis) || shape->level.at[axis] == shape->coarsest.at[axis])
        return (Range){0, piece->size[axis]};
    const Range owned = slab_owned_nodes(shape, axis);
    const Range nodes = {owned.begin + shape->order, owned.end - shape->order};
    return range_moved(nodes_of_parity(nodes, 1), -piece->start[axis]);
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

static double peak_without_rim(const SlabPeaks *peaks, const double *values, int64_t count)
{
    const SlabShape *shape = peaks->shape;
    const Box piece = finest_box(shape);
    Range interior[MAX_DIM] = {{0}};
    for (int axis = 0; axis < shape->dim; axis++)
        interior[axis] = interior_planes(shape, &piece, axis);
    return interior_peak(peaks->isa, &piece, interior, shape->dim - 1, values, count);
}

static void read_field(SlabPeaks *peaks, size_t piece, int field, const double *values,
                       int64_t count)
{
    Peaks *group = &peaks->groups[field % MOST_PEAK_GROUPS];
    const double peak = peak_of(peaks->isa, values, count);
    if (piece == 0)
        raise_to(&group->coarsest, peak);
    for (int axis = 0; axis < peaks->shape->dim; axis++)
        if (piece == peaks->pieces_below[axis])
            raise_to(&group->below[axis], peak);
    if (piece == peaks->finest_piece) {
        raise_to(&group->finest, peak);
        raise_to(&group->interior,
                 slab_is_cut(peaks->shape) ? peak_without_rim(peaks, values, count) : peak);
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
