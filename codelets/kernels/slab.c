#include "codelets/kernels/slab.h"

bool slab_is_cut_along(const SlabShape *shape, int axis)
{
    return shape->cuts[axis].count > 0;
}

bool slab_is_cut(const SlabShape *shape)
{
    for (int axis = 0; axis < shape->dim; axis++)
        if (slab_is_cut_along(shape, axis))
            return true;
    return false;
}

static int32_t grid_points(const SlabShape *shape, int axis)
{
    return axis_points(shape->axes[axis], shape->level.at[axis]);
}

SlabShape slab_of_box(const SlabShape *grid, const Box *owned, const int32_t *halos)
{
    SlabShape slab = *grid;
    for (int axis = 0; axis < grid->dim; axis++) {
        const int32_t first = owned->start[axis], count = owned->size[axis];
        const int32_t points = grid_points(grid, axis), halo = halos ? halos[axis] : 0;
        const bool periodic = axis_periodic(grid->axes[axis]);
        const Cut cut = {first, count, .halo_below = periodic || first > 0 ? halo : 0,
                         .halo_above = periodic || first + count < points ? halo : 0};
        slab.cuts[axis] = count < points ? cut : (Cut){0};
    }
    return slab;
}

static void set_planes(Box *box, int axis, Range planes)
{
    box->start[axis] = (int32_t)planes.begin;
    box->size[axis] = (int32_t)range_length(planes);
}

static Range owned_planes(const SlabShape *shape, int axis)
{
    const Cut *cut = &shape->cuts[axis];
    return slab_is_cut_along(shape, axis) ? (Range){cut->first, cut->first + cut->count}
                                          : (Range){0, grid_points(shape, axis)};
}

static Range stored_planes(const SlabShape *shape, int axis)
{
    const Range owned = owned_planes(shape, axis);
    const Cut *cut = &shape->cuts[axis];
    return (Range){owned.begin - cut->halo_below, owned.end + cut->halo_above};
}

Box slab_grid_box(const SlabShape *shape)
{
    Box box = {.dim = shape->dim, .fields = shape->fields};
    for (int axis = 0; axis < shape->dim; axis++)
        box.size[axis] = grid_points(shape, axis);
    return box;
}

Box slab_owned_box(const SlabShape *shape)
{
    Box box = {.dim = shape->dim, .fields = shape->fields};
    for (int axis = 0; axis < shape->dim; axis++)
        set_planes(&box, axis, owned_planes(shape, axis));
    return box;
}

Box slab_stored_box(const SlabShape *shape)
{
    Box box = {.dim = shape->dim, .fields = shape->fields};
    for (int axis = 0; axis < shape->dim; axis++)
        set_planes(&box, axis, stored_planes(shape, axis));
    return box;
}

int64_t slab_owned_offset(const SlabShape *shape)
{
    int64_t offset = 0;
    for (int axis = shape->dim - 1; axis >= 0; axis--)
        offset = offset * range_length(stored_planes(shape, axis)) + shape->cuts[axis].halo_below;
    return offset;
}

static int32_t subspace_points(const SlabShape *shape, int axis, int level)
{
    if (level > shape->coarsest.at[axis])
        return INT32_C(1) << (level - 1);
    return axis_points(shape->axes[axis], level);
}

Box subspace_box(const SlabShape *shape, Level subspace)
{
    Box box = {.dim = shape->dim, .fields = shape->fields};
    for (int axis = 0; axis < shape->dim; axis++)
        box.size[axis] = subspace_points(shape, axis, subspace.at[axis]);
    return box;
}

Range slab_owned_nodes(const SlabShape *shape, int axis)
{
    return range_moved(owned_planes(shape, axis), axis_first_node(shape->axes[axis]));
}

Range slab_window(const SlabShape *shape, int axis, int level, Range nodes)
{
    if (!slab_is_cut_along(shape, axis))
        return nodes;

    /* The prediction reaches order - 1 nodes each way, and the update one more. */
    const int reach = shape->order;
    Range window = {nodes.begin - reach, nodes.end + reach};
    const Axis along = shape->axes[axis];
    if (axis_periodic(along))
        return window;

    /* At an end, one-sided predictions tie twice as many nodes together. */
    const int64_t end = axis_cells(along, level) + 1, tied = 2 * reach;
    if (nodes.begin < tied)
        window = range_hull(window, (Range){0, tied});
    if (nodes.end > end - tied)
        window = range_hull(window, (Range){end - tied, end});
    return range_common(window, (Range){axis_first_node(along), end - axis_first_node(along)});
}

static Range piece_planes(const SlabShape *shape, int axis, int level)
{
    if (!slab_is_cut_along(shape, axis))
        return (Range){0, subspace_points(shape, axis, level)};
    Range nodes = slab_owned_nodes(shape, axis);
    for (int finer = shape->level.at[axis]; finer > level; finer--)
        nodes = nodes_of_parity(slab_window(shape, axis, finer, nodes), 0);
    if (level == shape->coarsest.at[axis])
        return range_moved(nodes, -axis_first_node(shape->axes[axis]));
    return nodes_of_parity(slab_window(shape, axis, level, nodes), 1);
}

int64_t slab_piece_planes(const SlabShape *shape, int axis)
{
    if (!slab_is_cut_along(shape, axis))
        return grid_points(shape, axis);
    int64_t planes = 0;
    for (int level = shape->coarsest.at[axis]; level <= shape->level.at[axis]; level++)
        planes += range_length(piece_planes(shape, axis, level));
    return planes;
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
    if (slab_piece_count(shape) == 1)
        piece.offset = slab_owned_offset(shape);
    return piece;
}

bool slab_next_piece(const SlabShape *shape, Piece *piece)
{
    piece->index++;
    piece->offset += box_values(&piece->box);
    for (int axis = 0; axis < shape->dim; axis++) {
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
    int64_t values = shape->fields, pieces = shape->fields;
    for (int axis = 0; axis < shape->dim; axis++) {
        values *= range_length(stored_planes(shape, axis));
        pieces *= slab_piece_planes(shape, axis);
    }
    return greatest(values, pieces);
}

int32_t slab_halo_depth(const SlabShape *shape, Face face)
{
    const Cut *cut = &shape->cuts[face.axis];
    return face.side == SIDE_BELOW ? cut->halo_below : cut->halo_above;
}

int32_t slab_least_halo_depth(const SlabShape *shape)
{
    int32_t shallowest = 0;
    for (int axis = 0; axis < shape->dim; axis++)
        for (Side side = SIDE_BELOW; side < SIDE_COUNT; side++) {
            const int32_t depth = slab_halo_depth(shape, (Face){axis, side});
            if (depth > 0 && (shallowest == 0 || depth < shallowest))
                shallowest = depth;
        }
    return shallowest;
}

Box slab_face_box(const SlabShape *shape, Face face, bool inside)
{
    Box box = slab_owned_box(shape);
    for (int axis = 0; axis < face.axis; axis++)
        set_planes(&box, axis, stored_planes(shape, axis));
    const Range owned = owned_planes(shape, face.axis);
    const int64_t cut = face.side == SIDE_BELOW ? owned.begin : owned.end;
    const int32_t depth = slab_halo_depth(shape, face);
    const int64_t begin = inside == (face.side == SIDE_BELOW) ? cut : cut - depth;
    set_planes(&box, face.axis, (Range){begin, begin + depth});
    return box;
}

bool slab_faces_contiguous(const SlabShape *shape, int axis)
{
    for (int outer = axis + 1; outer < shape->dim; outer++)
        if (range_length(stored_planes(shape, outer)) > 1)
            return false;
    return shape->fields == 1;
}

int64_t slab_mailbox_values(const SlabShape *shape)
{
    int64_t values = 0;
    for (int axis = 0; axis < shape->dim; axis++) {
        if (!slab_is_cut_along(shape, axis) || slab_faces_contiguous(shape, axis))
            continue;
        for (Side side = SIDE_BELOW; side < SIDE_COUNT; side++) {
            const Box planes = slab_face_box(shape, (Face){axis, side}, true);
            values += 2 * box_values(&planes); /* one message goes, and one comes */
        }
    }
    return values;
}
