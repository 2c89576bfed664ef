#include "codelets/kernels/slab.h"

/* Lifting spreads a value over two planes each way. One more keeps the mirror at a window's end
 * from reflecting anything but zeros. */
enum { WINDOW_MARGIN = 3 };

int32_t axis_points(int level, bool periodic)
{
    return (INT32_C(1) << level) + !periodic;
}

static void set_planes(Box *box, int axis, Planes planes)
{
    box->start[axis] = planes.first;
    box->size[axis] = planes.count;
}

Box slab_owned_box(const SlabShape *shape)
{
    Box box = {.dim = shape->dim, .fields = shape->fields};
    for (int axis = 0; axis < shape->dim; axis++)
        box.size[axis] = axis_points(shape->level.at[axis], shape->periodic[axis]);
    if (shape->split_axis != NOT_SPLIT)
        set_planes(&box, shape->split_axis, (Planes){shape->first, shape->count});
    return box;
}

Box slab_stored_box(const SlabShape *shape)
{
    Box box = slab_owned_box(shape);
    if (shape->split_axis != NOT_SPLIT) {
        box.start[shape->split_axis] -= shape->halo_below;
        box.size[shape->split_axis] += shape->halo_below + shape->halo_above;
    }
    return box;
}

static int32_t subspace_points(const SlabShape *shape, int axis, int level)
{
    if (level > shape->coarsest.at[axis])
        return INT32_C(1) << (level - 1);
    return axis_points(level, shape->periodic[axis]);
}

Box subspace_box(const SlabShape *shape, Level subspace)
{
    Box box = {.dim = shape->dim, .fields = shape->fields};
    for (int axis = 0; axis < shape->dim; axis++)
        box.size[axis] = subspace_points(shape, axis, subspace.at[axis]);
    return box;
}

Planes slab_padded_window(const SlabShape *shape, int level, Planes window)
{
    int32_t first = window.first - WINDOW_MARGIN;
    int32_t last = window.first + window.count - 1 + WINDOW_MARGIN;
    first -= first % 2 != 0;
    last += last % 2 != 0;
    if (!shape->periodic[shape->split_axis]) {
        const int32_t end = INT32_C(1) << level;
        first = first < 0 ? 0 : first;
        last = last > end ? end : last;
    }
    return (Planes){first, last - first + 1};
}

/* The even planes of a window that is padded at `level`, in the indices of the level below. */
static Planes coarser_window(const SlabShape *shape, int level, Planes window)
{
    const Planes padded = slab_padded_window(shape, level, window);
    return (Planes){padded.first / 2, padded.count / 2 + 1};
}

Planes slab_window(const SlabShape *shape, int level)
{
    Planes window = {shape->first, shape->count};
    for (int finer = shape->level.at[shape->split_axis]; finer > level; finer--)
        window = coarser_window(shape, finer, window);
    return window;
}

static Planes piece_planes(const SlabShape *shape, int axis, int level)
{
    if (axis != shape->split_axis)
        return (Planes){0, subspace_points(shape, axis, level)};
    if (level == shape->coarsest.at[axis])
        return slab_window(shape, level);
    const Planes even = slab_window(shape, level - 1);
    return (Planes){even.first, even.count - 1};
}

int64_t slab_piece_planes(const SlabShape *shape, int level)
{
    int64_t planes = 0;
    for (; level >= shape->coarsest.at[shape->split_axis]; level--)
        planes += piece_planes(shape, shape->split_axis, level).count;
    return planes;
}

int slab_piece_axis(const SlabShape *shape, int rank)
{
    if (shape->split_axis == NOT_SPLIT || rank < shape->split_axis)
        return rank;
    return rank == shape->dim - 1 ? shape->split_axis : rank + 1;
}

size_t slab_piece_count(const SlabShape *shape)
{
    size_t count = 1;
    for (int axis = 0; axis < shape->dim; axis++)
        count *= (size_t)(shape->level.at[axis] - shape->coarsest.at[axis] + 1);
    return count;
}

Piece slab_first_piece(const SlabShape *shape)
{
    Piece piece = {.subspace = shape->coarsest,
                   .box = {.dim = shape->dim, .fields = shape->fields}};
    for (int axis = 0; axis < shape->dim; axis++)
        set_planes(&piece.box, axis, piece_planes(shape, axis, shape->coarsest.at[axis]));

    /* An only piece starts where the owned values do, which most often need not move then. */
    if (shape->halo_below > 0 && slab_piece_count(shape) == 1) {
        piece.offset = shape->halo_below;
        for (int axis = 0; axis < shape->split_axis; axis++)
            piece.offset *= piece.box.size[axis];
    }
    return piece;
}

bool slab_next_piece(const SlabShape *shape, Piece *piece)
{
    piece->index++;
    piece->offset += box_values(&piece->box);
    for (int rank = 0; rank < shape->dim; rank++) {
        const int axis = slab_piece_axis(shape, rank);
        const bool carry = piece->subspace.at[axis] == shape->level.at[axis];
        piece->subspace.at[axis] =
            carry ? shape->coarsest.at[axis] : (uint8_t)(piece->subspace.at[axis] + 1);
        set_planes(&piece->box, axis, piece_planes(shape, axis, piece->subspace.at[axis]));
        if (!carry)
            return true;
    }
    return false;
}

int64_t slab_capacity(const SlabShape *shape)
{
    const Box stored = slab_stored_box(shape);
    const int64_t values = box_values(&stored);
    if (shape->split_axis == NOT_SPLIT)
        return values;
    const int64_t stored_planes = stored.size[shape->split_axis];
    const int64_t planes = slab_piece_planes(shape, shape->level.at[shape->split_axis]);
    return planes > stored_planes ? values / stored_planes * planes : values;
}
