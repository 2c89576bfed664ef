#include "src/plan/routes.h"

#include <limits.h>

#include "src/base/base.h"

/* Long enough to hide a message's latency, and short enough to overlap with other work. */
enum { BUNDLE_VALUES = 1 << 18 };

enum { STAGE_ROOT = INT_MAX - 1, STAGE_UNSHARED };

bool bundle_has_room(int64_t length, int64_t values)
{
    return length + values <= BUNDLE_VALUES;
}

/* A tile on its way into a bundle or an inbox. Those that are alike in `stage` and `peer` join. */
typedef struct {
    int stage, peer;
    size_t tile; /* an index into the rank's tiles */
} Entry;

static int by_way(const void *left, const void *right)
{
    const Entry *a = left, *b = right;
    if (a->stage != b->stage)
        return a->stage < b->stage ? -1 : 1;
    if (a->peer != b->peer)
        return a->peer < b->peer ? -1 : 1;
    return (a->tile > b->tile) - (a->tile < b->tile);
}

static int by_tile(const void *left, const void *right)
{
    const Hop *a = left, *b = right;
    return (a->tile > b->tile) - (a->tile < b->tile);
}

/* The hops of one tile end at `end`. Roots are grouped by their last child, so that an inbox often
 * has a twin, as it always has between two ranks. */
static void enter_tile(const Hop *hops, const Hop *end, int rank, Routes *routes, Entry *own,
                       Entry **arrivals)
{
    const size_t tile = routes->tile_count++;
    routes->tiles[tile] = (HeldTile){.number = hops->tile, .length = hops->values};
    Entry last_child = {-1, NO_RANK, tile};
    int parent = NO_RANK;
    for (const Hop *hop = hops; hop < end; hop++) {
        if (hop->from == rank) {
            parent = hop->to;
            continue;
        }
        const Entry child = {hop_stage(hop->from, rank), hop->from, tile};
        *(*arrivals)++ = child;
        if (child.stage > last_child.stage)
            last_child = child;
    }
    if (parent != NO_RANK)
        own[tile] = (Entry){hop_stage(rank, parent), parent, tile};
    else
        own[tile] =
            (Entry){last_child.stage < 0 ? STAGE_UNSHARED : STAGE_ROOT, last_child.peer, tile};
}

/* Makes bundles of `count` entries, whose tiles fill `order` from `first` on. */
static ftct_status join_entries(Entry *entries, size_t first, size_t count, Routes *routes,
                                Bundle **bundles, size_t *bundle_count)
{
    size_t capacity = 0;
    qsort(entries + first, count, sizeof *entries, by_way);
    for (size_t i = first; i < first + count; i++) {
        const Entry *entry = &entries[i];
        const int64_t length = routes->tiles[entry->tile].length;
        const Bundle *last = i > first ? *bundles + *bundle_count - 1 : NULL;
        const bool alike = last && entry->stage == entry[-1].stage && entry->peer == entry[-1].peer;
        if (!alike || !bundle_has_room(last->length, length)) {
            const Bundle next = {.first_tile = i,
                                 .peer = entry->stage < STAGE_ROOT ? entry->peer : NO_RANK,
                                 .serial = alike ? last->serial + 1 : 0,
                                 .shared = entry->stage != STAGE_UNSHARED,
                                 .twin = NOT_HELD};
            FTCT_TRY(RESERVE(*bundles, capacity, *bundle_count + 1));
            (*bundles)[(*bundle_count)++] = next;
        }
        Bundle *bundle = *bundles + *bundle_count - 1;
        routes->order[i] = entry->tile;
        bundle->tile_count++;
        bundle->length += length;
    }
    return FTCT_OK;
}

static void place_tiles(Routes *routes)
{
    for (size_t number = 0; number < routes->bundle_count; number++) {
        const Bundle *bundle = &routes->bundles[number];
        int64_t offset = 0;
        for (size_t i = 0; i < bundle->tile_count; i++) {
            HeldTile *tile = &routes->tiles[routes->order[bundle->first_tile + i]];
            *tile = (HeldTile){tile->number, number, i, offset, tile->length};
            offset += tile->length;
        }
    }
}

static size_t twin_of(const Routes *routes, const Bundle *inbox)
{
    const size_t bundle = routes_tile(routes, inbox, 0)->bundle;
    for (size_t i = 1; i < inbox->tile_count; i++)
        if (routes_tile(routes, inbox, i)->bundle != bundle)
            return NOT_HELD;
    return routes->bundles[bundle].tile_count == inbox->tile_count ? bundle : NOT_HELD;
}

/* `entries` has room for one a hop: the rank's own tiles, and then what arrives. */
static ftct_status assemble(Hops *hops, int rank, Entry *entries, Routes *routes)
{
    size_t own = 0;
    for (size_t i = 0; i < hops->count; i++)
        own += hops->items[i].from == rank;
    FTCT_TRY(ALLOCATE(routes->tiles, own));
    FTCT_TRY(ALLOCATE(routes->order, hops->count));
    if (hops->count > 0)
        qsort(hops->items, hops->count, sizeof *hops->items, by_tile);
    Entry *arrivals = entries + own;
    for (size_t begin = 0, end = 0; begin < hops->count; begin = end) {
        while (end < hops->count && hops->items[end].tile == hops->items[begin].tile)
            end++;
        enter_tile(hops->items + begin, hops->items + end, rank, routes, entries, &arrivals);
    }
    FTCT_TRY(join_entries(entries, 0, own, routes, &routes->bundles, &routes->bundle_count));
    FTCT_TRY(join_entries(entries, own, hops->count - own, routes, &routes->inboxes,
                          &routes->inbox_count));
    place_tiles(routes);
    for (size_t i = 0; i < routes->inbox_count; i++)
        routes->inboxes[i].twin = twin_of(routes, &routes->inboxes[i]);
    return FTCT_OK;
}

ftct_status routes_from_hops(Hops *hops, int rank, Routes *routes)
{
    *routes = (Routes){0};
    Entry *entries = NULL;
    FTCT_TRY(ALLOCATE(entries, hops->count));
    const ftct_status status = assemble(hops, rank, entries, routes);
    free(entries);
    return status;
}

ftct_status routes_create(const Layout *layout, const RouteRequest *request, int rank,
                          Routes *routes)
{
    *routes = (Routes){0};
    Hops hops = {0};
    ftct_status status = hops_of_rank(layout, request, rank, &hops);
    if (status == FTCT_OK)
        status = routes_from_hops(&hops, rank, routes);
    free(hops.items);
    return status;
}

void routes_clear(Routes *routes)
{
    free(routes->tiles);
    free(routes->bundles);
    free(routes->inboxes);
    free(routes->order);
    *routes = (Routes){0};
}

static int by_number(const void *number, const void *tile)
{
    const size_t a = *(const size_t *)number, b = ((const HeldTile *)tile)->number;
    return (a > b) - (a < b);
}

const HeldTile *routes_find(const Routes *routes, size_t number)
{
    return bsearch(&number, routes->tiles, routes->tile_count, sizeof *routes->tiles, by_number);
}
