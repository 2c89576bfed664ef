#include "src/plan/tiles.h"

#include "src/base/base.h"
#include "src/scheme/downset.h"

enum {
    SMALL_TILE = 1 << 12, /* values */
    LARGE_TILE = 1 << 20,
    LARGEST_TILE = 1 << 26, /* keeps a message well under 2 GiB */
    TILES_A_SLAB = 4        /* a slab's window also reaches into its neighbours' nearest tiles */
};

/* Gives each subspace the most parts along each axis that any grid above it has. A few grids that
 * were cut only to fill gaps do not count: finer tiles would cost all the others more. */
static void follow_slabs(const Problem *problem, const Parts *grid_parts, int ranks, Parts *parts)
{
    const ftct_scheme *scheme = problem->scheme;
    const Domain *domain = &problem->settings.domain;
    double all_points = 0, cut_points = 0;
    for (size_t grid = 0; grid < scheme->grid_count; grid++) {
        const double points = domain_points(domain, scheme->grids[grid]);
        all_points += points;
        cut_points += parts_count(&grid_parts[grid], scheme->dim) > 1 ? points : 0;
    }
    if (cut_points == 0)
        return;
    for (size_t grid = 0; grid < scheme->grid_count; grid++)
        if (cut_points > all_points / 4 ||
            domain_points(domain, scheme->grids[grid]) > all_points / ranks)
            parts[scheme->grid_subspaces[grid]] = grid_parts[grid];

    for (size_t subspace = 0; subspace < scheme->subspace_count; subspace++)
        for (int up = 0; up < scheme->dim; up++) {
            const uint32_t parent = downset_parent(scheme, subspace, up);
            for (int axis = 0; parent != NO_SUBSPACE && axis < scheme->dim; axis++)
                parts[subspace].along[axis] =
                    MAX(parts[subspace].along[axis], parts[parent].along[axis]);
        }
}

static int64_t largest_tile_of(const Box *box, const Parts *parts)
{
    int64_t values = box->fields;
    for (int axis = 0; axis < box->dim; axis++)
        values *= (box->size[axis] - 1) / parts->along[axis] + 1;
    return values;
}

/* The axis that has the most tiles to a slab; among equals the innermost, for longer rows. */
static int finest_axis(const Parts *tiles, const Parts *slabs, int dim)
{
    int finest = -1;
    for (int axis = 0; axis < dim; axis++)
        if (tiles->along[axis] > 1 &&
            (finest < 0 || (int64_t)tiles->along[axis] * slabs->along[finest] >
                               (int64_t)tiles->along[finest] * slabs->along[axis]))
            finest = axis;
    return finest;
}

/* Halving and doubling keep the borders of tiles on those of the slabs. */
static Parts cut_subspace(const Box *box, const Parts *slabs, int64_t least_values,
                          int64_t most_values)
{
    Parts tiles = {{0}};
    for (int axis = 0; axis < box->dim; axis++) {
        const int64_t count = slabs->along[axis];
        tiles.along[axis] = count > 1 ? (int32_t)MIN(TILES_A_SLAB * count, box->size[axis]) : 1;
    }
    for (int axis = 0; largest_tile_of(box, &tiles) < least_values &&
                       (axis = finest_axis(&tiles, slabs, box->dim)) >= 0;) {
        const int32_t count = slabs->along[axis], half = (tiles.along[axis] + 1) / 2;
        tiles.along[axis] = tiles.along[axis] > count ? (half + count - 1) / count * count : half;
    }
    for (int axis = box->dim - 1; axis >= 0; axis--)
        while (largest_tile_of(box, &tiles) > most_values && tiles.along[axis] < box->size[axis])
            tiles.along[axis] = (int32_t)MIN(2 * (int64_t)tiles.along[axis], box->size[axis]);
    return tiles;
}

ftct_status tiling_create(const Problem *problem, const Parts *grid_parts, int ranks,
                          Tiling *tiling)
{
    const ftct_scheme *scheme = problem->scheme;
    *tiling = (Tiling){.scheme = scheme, .grid = problem_grid_shape(problem, 0)};
    FTCT_TRY(ALLOCATE(tiling->first_tile, scheme->subspace_count + 1));
    FTCT_TRY(ALLOCATE(tiling->parts, scheme->subspace_count));
    follow_slabs(problem, grid_parts, ranks, tiling->parts);

    /* Tiles grow with very large schemes, so that their number does not. */
    const double values = problem_grid_bytes(problem) / sizeof(double);
    const int64_t most = (int64_t)MIN(MAX(values / (1 << 19), LARGE_TILE), LARGEST_TILE);
    const int64_t least = (int64_t)MIN(MAX(values / (1 << 23), SMALL_TILE), LARGEST_TILE / 2.0);
    for (size_t subspace = 0; subspace < scheme->subspace_count; subspace++) {
        const Box box = subspace_box(&tiling->grid, scheme->subspaces[subspace]);
        Parts *parts = &tiling->parts[subspace];
        *parts = cut_subspace(&box, parts, least, most);
        tiling->tile_count += (size_t)parts_count(parts, scheme->dim);
        tiling->first_tile[subspace + 1] = tiling->tile_count;
    }
    if (tiling->tile_count >= INT32_MAX)
        return ftct_fail(FTCT_BAD_INPUT, "the sparse grid has too many parts; lower the level");
    return FTCT_OK;
}

void tiling_clear(Tiling *tiling)
{
    free(tiling->parts);
    free(tiling->first_tile);
    *tiling = (Tiling){0};
}

Tile tiling_tile(const Tiling *tiling, size_t number)
{
    size_t subspace = 0;
    for (size_t end = tiling->scheme->subspace_count; end - subspace > 1;) {
        const size_t middle = (subspace + end) / 2;
        *(tiling->first_tile[middle] <= number ? &subspace : &end) = middle;
    }
    const Box whole = subspace_box(&tiling->grid, tiling->scheme->subspaces[subspace]);
    const int64_t index = (int64_t)(number - tiling->first_tile[subspace]);
    return (Tile){subspace, parts_box(&tiling->parts[subspace], &whole, index)};
}

/* The parts of an axis from `first` to `last`, numbered on past its ends as if it repeated. */
typedef struct {
    int64_t first, last;
} Span;

static int64_t floor_divide(int64_t a, int64_t b)
{
    return a / b - (a % b < 0);
}

static Span span_of(int64_t start, int64_t count, int64_t size, int64_t parts)
{
    const int64_t first = floor_divide((start + 1) * parts - 1, size);
    return (Span){first, count > 0 ? floor_divide((start + count) * parts - 1, size) : first - 1};
}

typedef struct {
    const Tiling *tiling;
    Piece piece;
    size_t subspace;
    Box whole, moved, tile_box;
    MeetingFn *visit;
    void *context;
} Meeting;

/* `index` is that of the tile in its subspace, as far as the axes above `axis` decide it. */
static ftct_status meet_along(Meeting *meeting, int axis, int64_t index)
{
    if (axis < 0)
        return meeting->visit(meeting->context, &meeting->piece, &meeting->moved,
                              meeting->tiling->first_tile[meeting->subspace] + (size_t)index,
                              &meeting->tile_box);
    const Box *box = &meeting->piece.box;
    const int64_t size = meeting->whole.size[axis];
    const int64_t parts = meeting->tiling->parts[meeting->subspace].along[axis];
    if (parts == 1 && box->start[axis] == 0 && box->size[axis] == size) {
        meeting->moved.start[axis] = 0;
        return meet_along(meeting, axis - 1, index);
    }
    const Span span = span_of(box->start[axis], box->size[axis], size, parts);
    for (int64_t each = span.first; each <= span.last; each++) {
        const int64_t periods = floor_divide(each, parts), part = each - periods * parts;
        const int64_t start = size * part / parts;
        meeting->moved.start[axis] = (int32_t)(box->start[axis] - periods * size);
        meeting->tile_box.start[axis] = (int32_t)start;
        meeting->tile_box.size[axis] = (int32_t)(size * (part + 1) / parts - start);
        if (periods == 0 || axis_periodic(meeting->tiling->grid.axes[axis]))
            FTCT_TRY(meet_along(meeting, axis - 1, index * parts + part));
    }
    return FTCT_OK;
}

ftct_status tiling_visit_meetings(const Tiling *tiling, const SlabShape *slab, MeetingFn *visit,
                                  void *context)
{
    Meeting meeting = {tiling, slab_first_piece(slab), .visit = visit, .context = context};
    do {
        meeting.subspace = scheme_subspace_index(tiling->scheme, meeting.piece.subspace);
        meeting.whole = meeting.tile_box = subspace_box(slab, meeting.piece.subspace);
        meeting.moved = meeting.piece.box;
        FTCT_TRY(meet_along(&meeting, slab->dim - 1, 0));
    } while (slab_next_piece(slab, &meeting.piece));
    return FTCT_OK;
}

/* A slab's piece and the whole subspace, along one axis and at one level. */
typedef struct {
    int32_t start, count, size;
} Window;

typedef struct {
    const Tiling *tiling;
    const SlabShape *slab;
    const bool *within;
    TileRunFn *visit;
    void *context;
    bool is_cut;
    Window (*windows)[FTCT_MAX_AXIS_LEVEL + 1]; /* by axis and level, found on first need */
    bool has_windows;
} Walk;

static void find_windows(Walk *walk)
{
    const SlabShape *slab = walk->slab;
    for (int axis = 0; axis < slab->dim; axis++) {
        if (!slab_is_cut_along(slab, axis))
            continue;
        const SlabShape line = {.dim = 1,
                                .fields = 1,
                                .order = slab->order,
                                .level = {{slab->level.at[axis]}},
                                .coarsest = {{slab->coarsest.at[axis]}},
                                .axes = {slab->axes[axis]},
                                .cuts = {slab->cuts[axis]}};
        Piece piece = slab_first_piece(&line);
        do
            walk->windows[axis][piece.subspace.at[0]] = (Window){
                piece.box.start[0], piece.box.size[0], subspace_box(&line, piece.subspace).size[0]};
        while (slab_next_piece(&line, &piece));
    }
    walk->has_windows = true;
}

/* Visits the tiles within the spans, in runs along the axes below `lowest`, which are all met. */
static void walk_spans(const Walk *walk, size_t subspace, const Span *spans, int lowest, int axis,
                       int64_t index)
{
    const Parts *parts = &walk->tiling->parts[subspace];
    if (axis < lowest) {
        const int64_t run = parts_count(parts, lowest);
        walk->visit(walk->context, subspace,
                    walk->tiling->first_tile[subspace] + (size_t)(index * run), (size_t)run);
        return;
    }
    const int64_t count = parts->along[axis];
    for (int64_t each = spans[axis].first; each <= spans[axis].last; each++)
        walk_spans(walk, subspace, spans, lowest, axis - 1,
                   index * count + (each < count ? each : each - count));
}

static void walk_tiles(Walk *walk, size_t subspace)
{
    const Tiling *tiling = walk->tiling;
    const size_t first = tiling->first_tile[subspace];
    const size_t count = tiling->first_tile[subspace + 1] - first;
    if (count == 1 || !walk->is_cut) {
        walk->visit(walk->context, subspace, first, count);
        return;
    }
    if (!walk->has_windows)
        find_windows(walk);

    const int dim = walk->slab->dim;
    Span spans[MAX_DIM];
    int lowest = dim;
    for (int axis = dim - 1; axis >= 0; axis--) {
        const int64_t parts = tiling->parts[subspace].along[axis];
        spans[axis] = (Span){0, parts - 1};
        if (parts == 1 || !slab_is_cut_along(walk->slab, axis))
            continue;
        const Window window = walk->windows[axis][tiling->scheme->subspaces[subspace].at[axis]];
        const Span span = span_of(window.start, window.count, window.size, parts);
        const int64_t shift = floor_divide(span.first, parts) * parts;
        if (span.last - span.first + 1 < parts) {
            spans[axis] = (Span){span.first - shift, span.last - shift};
            lowest = axis;
        }
    }
    walk_spans(walk, subspace, spans, lowest, dim - 1, 0);
}

/* Visits `subspace` and climbs from it along the axes up to `axis`. */
static void walk_subspaces(Walk *walk, size_t subspace, int axis)
{
    walk_tiles(walk, subspace);
    for (int up = 0; up <= axis; up++) {
        size_t above = subspace;
        for (int level = walk->slab->coarsest.at[up]; level < walk->slab->level.at[up]; level++) {
            above = downset_parent(walk->tiling->scheme, above, up);
            if (walk->within && !walk->within[above])
                break;
            walk_subspaces(walk, above, up - 1);
        }
    }
}

void tiling_visit_tiles(const Tiling *tiling, const SlabShape *slab, const bool *within,
                        TileRunFn *visit, void *context)
{
    Window windows[MAX_DIM][FTCT_MAX_AXIS_LEVEL + 1];
    Walk walk = {tiling, slab, within, visit, context, slab_is_cut(slab), windows, false};
    const size_t coarsest = tiling->scheme->subspace_count - 1;
    if (!within || within[coarsest])
        walk_subspaces(&walk, coarsest, slab->dim - 1);
}
