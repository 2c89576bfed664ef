#include "src/plan/routes.h"

#include <string.h>

#include "src/base/base.h"

/* Long enough to hide a message's latency, and short enough to overlap with other work. */
enum { BUNDLE_VALUES = 1 << 18 };

/* The ranks that need a tile. */
typedef struct {
    size_t tile;
    int *ranks;
    int count, latest;
} Need;

typedef struct {
    const Layout *layout;
    RouteRequest request;
    Need *needs;
    size_t *first_held, *held; /* the slabs that each rank gives or takes */
    int rank;                  /* whose slabs are being visited */
} Census;

static void hold(Census *census, int rank, size_t slab)
{
    if (census->held)
        census->held[--census->first_held[rank]] = slab;
    else
        census->first_held[rank]++;
}

static void hold_all(Census *census)
{
    const RouteRequest *request = &census->request;
    for (size_t slab = 0; slab < census->layout->slab_count; slab++) {
        hold(census, request->givers[slab], slab);
        if (request->takers[slab] != request->givers[slab])
            hold(census, request->takers[slab], slab);
    }
}

/* A counting sort: the first pass counts, and the second fills. */
static ftct_status sort_slabs_by_rank(Census *census)
{
    const int ranks = census->request.ranks;
    FTCT_TRY(ALLOCATE(census->first_held, (size_t)ranks + 1));
    hold_all(census);
    for (int rank = 0; rank < ranks; rank++)
        census->first_held[rank + 1] += census->first_held[rank];
    FTCT_TRY(ALLOCATE(census->held, census->first_held[ranks]));
    hold_all(census);
    return FTCT_OK;
}

static ftct_status note_need(void *context, const Piece *piece, const Box *box, size_t tile,
                             bool matches)
{
    (void)piece;
    (void)box;
    (void)matches;
    const Census *census = context;
    Need *need = &census->needs[tile];
    if (need->count == 0 || need->latest != census->rank) {
        if (need->ranks)
            need->ranks[need->count] = census->rank;
        need->count++;
        need->latest = census->rank;
    }
    return FTCT_OK;
}

static ftct_status note_needs(Census *census)
{
    for (census->rank = 0; census->rank < census->request.ranks; census->rank++)
        for (size_t i = census->first_held[census->rank]; i < census->first_held[census->rank + 1];
             i++)
            FTCT_TRY(layout_visit_meetings(census->layout, census->held[i], note_need, census));
    return FTCT_OK;
}

static ftct_status list_needs(Census *census, Routes *routes)
{
    const size_t tile_count = census->layout->tile_count;
    FTCT_TRY(sort_slabs_by_rank(census));
    FTCT_TRY(ALLOCATE(census->needs, tile_count));
    FTCT_TRY(note_needs(census));
    size_t total = 0;
    for (size_t tile = 0; tile < tile_count; tile++)
        total += (size_t)census->needs[tile].count;
    FTCT_TRY(ALLOCATE(routes->members, total));
    int *next = routes->members;
    for (size_t tile = 0; tile < tile_count; tile++) {
        const int count = census->needs[tile].count;
        census->needs[tile] = (Need){.tile = tile, .ranks = next};
        next += count;
    }
    return note_needs(census);
}

static int compare_ranks(const int *a, int a_count, const int *b, int b_count)
{
    if (a_count != b_count)
        return a_count > b_count ? -1 : 1;
    return memcmp(a, b, (size_t)a_count * sizeof *a);
}

static int by_ranks(const void *left, const void *right)
{
    const Need *a = left, *b = right;
    const int order = compare_ranks(a->ranks, a->count, b->ranks, b->count);
    return order != 0 ? order : (a->tile > b->tile) - (a->tile < b->tile);
}

/* How many layers lie above a level, counted up to `most`. */
static int layers_above(const ftct_scheme *scheme, Level level, int most)
{
    int layers = 0;
    for (int axis = 0; axis < scheme->dim && layers < most; axis++) {
        Level above = level;
        above.at[axis]++;
        if (scheme_subspace_index(scheme, above) != NOT_IN_SCHEME) {
            const int through_here = 1 + layers_above(scheme, above, most - 1);
            layers = MAX(layers, through_here);
        }
    }
    return layers;
}

static bool is_wanted(const Census *census, size_t tile)
{
    const ftct_scheme *scheme = census->layout->scheme;
    const Level subspace = scheme->subspaces[census->layout->tiles[tile].subspace];
    return !census->request.partial || layers_above(scheme, subspace, 2) == 1;
}

static ftct_status form_bundles(const Census *census, Routes *routes)
{
    const Layout *layout = census->layout;
    FTCT_TRY(ALLOCATE(routes->bundles, layout->tile_count));
    FTCT_TRY(ALLOCATE(routes->order, layout->tile_count));
    FTCT_TRY(ALLOCATE(routes->places, layout->tile_count));
    qsort(census->needs, layout->tile_count, sizeof *census->needs, by_ranks);

    Bundle *bundle = NULL;
    size_t placed = 0;
    for (size_t i = 0; i < layout->tile_count; i++) {
        const Need *need = &census->needs[i];
        routes->places[need->tile].bundle = SIZE_MAX;
        if (!is_wanted(census, need->tile))
            continue;
        const int64_t length = box_values(&layout->tiles[need->tile].box);
        if (!bundle || bundle->length + length > BUNDLE_VALUES ||
            compare_ranks(bundle->members, bundle->member_count, need->ranks, need->count) != 0) {
            bundle = &routes->bundles[routes->bundle_count++];
            *bundle =
                (Bundle){.first_tile = placed, .members = need->ranks, .member_count = need->count};
        }
        routes->order[placed++] = need->tile;
        routes->places[need->tile] = (TilePlace){routes->bundle_count - 1, bundle->length};
        bundle->tile_count++;
        bundle->length += length;
    }
    return FTCT_OK;
}

/* A root adds and sends the most, so each bundle takes the member that has had least of that. */
static ftct_status choose_roots(int ranks, Routes *routes)
{
    int64_t *burdens = NULL;
    FTCT_TRY(ALLOCATE(burdens, (size_t)ranks));
    for (size_t i = 0; i < routes->bundle_count; i++) {
        Bundle *bundle = &routes->bundles[i];
        for (int member = 1; member < bundle->member_count; member++)
            if (burdens[bundle->members[member]] < burdens[bundle->members[bundle->root]])
                bundle->root = member;
        for (int member = 0; member < bundle->member_count; member++)
            burdens[bundle->members[member]] +=
                bundle->length * bundle_tree_node(bundle, member).child_count;
    }
    free(burdens);
    return FTCT_OK;
}

ftct_status routes_create(const Layout *layout, RouteRequest request, Routes *routes)
{
    *routes = (Routes){0};
    Census census = {.layout = layout, .request = request};
    ftct_status status = list_needs(&census, routes);
    if (status == FTCT_OK)
        status = form_bundles(&census, routes);
    free(census.needs);
    free(census.first_held);
    free(census.held);
    return status == FTCT_OK ? choose_roots(request.ranks, routes) : status;
}

void routes_clear(Routes *routes)
{
    free(routes->bundles);
    free(routes->order);
    free(routes->places);
    free(routes->members);
    *routes = (Routes){0};
}

TreeNode bundle_tree_node(const Bundle *bundle, int member)
{
    const int count = bundle->member_count;
    TreeNode node = tree_node((member - bundle->root + count) % count, count);
    if (node.parent >= 0)
        node.parent = bundle->members[(node.parent + bundle->root) % count];
    for (int i = 0; i < node.child_count; i++)
        node.children[i] = bundle->members[(node.children[i] + bundle->root) % count];
    return node;
}

static int by_value(const void *left, const void *right)
{
    return *(const int *)left - *(const int *)right;
}

int bundle_member(const Bundle *bundle, int rank)
{
    const int *found =
        bsearch(&rank, bundle->members, (size_t)bundle->member_count, sizeof rank, by_value);
    return found ? (int)(found - bundle->members) : -1;
}
