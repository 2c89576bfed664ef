/* Cutting subspaces into tiles, and finding the tiles that a slab meets. */
#include "src/base/base.h"
#include "src/plan/layout.h"

enum {
    SMALL_TILE = 1 << 12, /* values */
    LARGE_TILE = 1 << 20,
    LARGEST_TILE = 1 << 26, /* keeps a message well under 2 GiB */
    TILES_A_SLAB = 4,       /* a slab's window also reaches into its neighbours' nearest tiles */
    MOST_TILES = 1 << 22
};

typedef struct {
    int64_t along[MAX_DIM];
} Cuts;

/* Lets each subspace be cut where the grids that contain it are. */
static void follow_slabs(const Layout *layout, Cuts *cuts)
{
    for (size_t grid = 0; grid < layout->scheme->grid_count; grid++) {
        const SlabShape *shape = &layout->slabs[layout->first_slab[grid]].shape;
        if (!slab_is_cut(shape))
            continue;
        const Box whole = slab_grid_box(shape), owned = slab_owned_box(shape);
        Piece piece = slab_first_piece(shape);
        do {
            Cuts *own = &cuts[scheme_subspace_index(layout->scheme, piece.subspace)];
            for (int axis = 0; axis < shape->dim; axis++)
                if (slab_is_cut_along(shape, axis))
                    own->along[axis] =
                        MAX(own->along[axis], TILES_A_SLAB * (whole.size[axis] / owned.size[axis]));
        } while (slab_next_piece(shape, &piece));
    }
}

static int64_t largest_tile_of(const Box *box, const Cuts *cuts)
{
    int64_t values = box->fields;
    for (int axis = 0; axis < box->dim; axis++)
        values *= (box->size[axis] - 1) / cuts->along[axis] + 1;
    return values;
}

static void settle_cuts(const Box *box, int64_t most_values, Cuts *cuts)
{
    for (int axis = 0; axis < box->dim; axis++)
        cuts->along[axis] = MIN(MAX(cuts->along[axis], 1), box->size[axis]);
    while (largest_tile_of(box, cuts) < MIN(SMALL_TILE, box_values(box))) {
        int finest = 0;
        for (int axis = 1; axis < box->dim; axis++)
            if (cuts->along[axis] > cuts->along[finest])
                finest = axis;
        cuts->along[finest] = MAX(cuts->along[finest] / 2, 1);
    }
    for (int axis = box->dim - 1; axis >= 0; axis--)
        while (largest_tile_of(box, cuts) > most_values && cuts->along[axis] < box->size[axis])
            cuts->along[axis] = MIN(2 * cuts->along[axis], box->size[axis]);
}

static ftct_status add_tiles(Layout *layout, size_t subspace, const Box *box, const Cuts *cuts)
{
    size_t count = 1;
    for (int axis = 0; axis < box->dim; axis++)
        count *= (size_t)cuts->along[axis];
    if (layout->tile_count + count > MOST_TILES)
        return ftct_fail(FTCT_BAD_INPUT,
                         "the sparse grid has over %d parts, too many to plan; lower the level",
                         MOST_TILES);
    FTCT_TRY(RESERVE(layout->tiles, layout->tile_capacity, layout->tile_count + count));
    for (size_t i = 0; i < count; i++) {
        Tile tile = {subspace, *box};
        int64_t rest = (int64_t)i;
        for (int axis = 0; axis < box->dim; axis++) {
            const int64_t parts = cuts->along[axis], index = rest % parts;
            tile.box.start[axis] = even_cut(box->size[axis], parts, index);
            tile.box.size[axis] =
                even_cut(box->size[axis], parts, index + 1) - tile.box.start[axis];
            rest /= parts;
        }
        layout->tiles[layout->tile_count++] = tile;
    }
    layout->first_tile[subspace + 1] = layout->tile_count;
    return FTCT_OK;
}

ftct_status layout_cut_tiles(const Problem *problem, Layout *layout)
{
    const ftct_scheme *scheme = layout->scheme;
    Cuts *cuts = NULL;
    FTCT_TRY(ALLOCATE(layout->first_tile, scheme->subspace_count + 1));
    FTCT_TRY(ALLOCATE(cuts, scheme->subspace_count));
    follow_slabs(layout, cuts);

    /* Tiles grow with very large schemes, so that their number does not. */
    const double wanted = problem_grid_bytes(problem) / sizeof(double) / (1 << 19);
    const int64_t most_values = (int64_t)MIN(MAX(wanted, LARGE_TILE), LARGEST_TILE);
    ftct_status status = FTCT_OK;
    for (size_t subspace = 0; subspace < scheme->subspace_count && status == FTCT_OK; subspace++) {
        const Box box = subspace_box(&layout->slabs[0].shape, scheme->subspaces[subspace]);
        settle_cuts(&box, most_values, &cuts[subspace]);
        status = add_tiles(layout, subspace, &box, &cuts[subspace]);
    }
    free(cuts);
    return status;
}

static ftct_status visit_tiles(const Layout *layout, const Piece *piece, const Box *box,
                               MeetingFn *visit, void *context)
{
    const size_t subspace = scheme_subspace_index(layout->scheme, piece->subspace);
    for (size_t tile = layout->first_tile[subspace]; tile < layout->first_tile[subspace + 1];
         tile++) {
        const Box *tile_box = &layout->tiles[tile].box;
        const bool matches = box_equal(box, tile_box);
        Box common;
        if (matches || box_intersect(box, tile_box, &common))
            FTCT_TRY(visit(context, piece, box, tile, matches));
    }
    return FTCT_OK;
}

/* Visits each place, by whole periods along the axes from `axis` on, where the box meets its
 * subspace. */
static ftct_status visit_periods(const Layout *layout, const SlabShape *shape, const Piece *piece,
                                 Box box, int axis, MeetingFn *visit, void *context)
{
    while (axis < shape->dim &&
           !(slab_is_cut_along(shape, axis) && axis_periodic(shape->axes[axis])))
        axis++;
    if (axis == shape->dim)
        return visit_tiles(layout, piece, &box, visit, context);
    const int32_t period = subspace_box(shape, piece->subspace).size[axis];
    while (box.start[axis] < 0)
        box.start[axis] += period;
    for (; box.start[axis] + box.size[axis] > 0; box.start[axis] -= period)
        FTCT_TRY(visit_periods(layout, shape, piece, box, axis + 1, visit, context));
    return FTCT_OK;
}

ftct_status layout_visit_meetings(const Layout *layout, size_t slab, MeetingFn *visit,
                                  void *context)
{
    const SlabShape *shape = &layout->slabs[slab].shape;
    Piece piece = slab_first_piece(shape);
    do
        FTCT_TRY(visit_periods(layout, shape, &piece, piece.box, 0, visit, context));
    while (slab_next_piece(shape, &piece));
    return FTCT_OK;
}
