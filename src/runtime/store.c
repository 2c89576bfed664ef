/* Building a store: its arrays, and where its tiles and the slabs' pieces meet. */
#include "src/runtime/store.h"

#include <string.h>

#include "codelets/compress.h"
#include "src/base/base.h"
#include "src/runtime/run.h"

/* A piece and a tile that share values, as seen from the gather that one of them belongs to. */
typedef struct {
    size_t target, key;
    Data *input;
    int64_t offset;
    Overlap *overlap;
} Link;

typedef struct {
    size_t count, capacity;
    Link *links;
} Links;

typedef struct {
    ftct_run *run;
    Store *store;
    size_t slab;
    Links *links;   /* one a bundle while giving, and one while taking */
    size_t *places; /* of each tile in its bundle */
} Builder;

static ftct_status add_link(Links *links, Link link, const Overlap *overlap)
{
    FTCT_TRY(RESERVE(links->links, links->capacity, links->count + 1));
    if (overlap) {
        FTCT_TRY(ALLOCATE(link.overlap, 1));
        *link.overlap = *overlap;
    }
    links->links[links->count++] = link;
    return FTCT_OK;
}

static void clear_links(Links *links)
{
    for (size_t i = 0; i < links->count; i++)
        free(links->links[i].overlap);
    free(links->links);
    *links = (Links){0};
}

static int by_input(const void *left, const void *right)
{
    const Link *a = left, *b = right;
    if (a->key != b->key)
        return a->key < b->key ? -1 : 1;
    return (a->offset > b->offset) - (a->offset < b->offset);
}

/* Gives a gather that has its targets their parts, and takes over the links' overlaps. */
static ftct_status link_gather(Gather *gather, Links *links)
{
    FTCT_TRY(ALLOCATE(gather->inputs, links->count));
    FTCT_TRY(ALLOCATE(gather->keys, links->count));
    FTCT_TRY(ALLOCATE(gather->parts, links->count));
    gather->part_count = links->count;
    if (links->count > 0)
        qsort(links->links, links->count, sizeof *links->links, by_input);

    for (size_t i = 0; i < links->count; i++)
        gather->targets[links->links[i].target].part_count++;
    for (size_t t = 0, first = 0; t < gather->target_count; t++) {
        gather->targets[t].first_part = first;
        first += gather->targets[t].part_count;
        gather->targets[t].part_count = 0;
    }
    for (size_t i = 0; i < links->count; i++) {
        Link *link = &links->links[i];
        if (i == 0 || link->key != link[-1].key) {
            gather->keys[gather->input_count] = link->key;
            gather->inputs[gather->input_count++] = link->input;
        }
        Target *target = &gather->targets[link->target];
        gather->parts[target->first_part + target->part_count++] =
            (Part){gather->input_count - 1, link->offset, link->overlap};
        link->overlap = NULL;
    }
    return FTCT_OK;
}

static void clear_gather(Gather *gather)
{
    for (size_t i = 0; i < gather->part_count; i++)
        free(gather->parts[i].overlap);
    free(gather->inputs);
    free(gather->keys);
    free(gather->targets);
    free(gather->parts);
}

static ftct_status link_given(void *context, const Piece *piece, const Box *box, size_t tile,
                              bool matches)
{
    const Builder *builder = context;
    const size_t bundle = builder->store->routes.places[tile].bundle;
    if (bundle == SIZE_MAX)
        return FTCT_OK;
    const Link link = {.target = builder->places[tile],
                       .key = builder->slab,
                       .input = &builder->run->chains.slabs[builder->slab]->data,
                       .offset = piece->offset};
    const Overlap overlap = {builder->run->plan.layout.tiles[tile].box, *box};
    return add_link(&builder->links[bundle], link, matches ? NULL : &overlap);
}

static ftct_status link_taken(void *context, const Piece *piece, const Box *box, size_t tile,
                              bool matches)
{
    const Builder *builder = context;
    const TilePlace place = builder->store->routes.places[tile];
    if (place.bundle == SIZE_MAX)
        return FTCT_OK;
    const Link link = {.target = piece->index,
                       .key = place.bundle,
                       .input = &builder->store->bundles[place.bundle]->data,
                       .offset = place.offset};
    const Overlap overlap = {*box, builder->run->plan.layout.tiles[tile].box};
    return add_link(builder->links, link, matches ? NULL : &overlap);
}

static ftct_status hold_bundle(const Builder *builder, size_t number, int member)
{
    const Routes *routes = &builder->store->routes;
    const Bundle *bundle = &routes->bundles[number];
    FTCT_TRY(ALLOCATE(builder->store->bundles[number], 1));
    HeldBundle *held = builder->store->bundles[number];
    (void)snprintf(held->label, sizeof held->label, "bundle %zu", number);
    FTCT_TRY(data_create(&held->data, bundle->length));

    FTCT_TRY(ALLOCATE(held->tiles.targets, bundle->tile_count));
    held->tiles.target_count = bundle->tile_count;
    for (size_t i = 0; i < bundle->tile_count; i++) {
        const size_t tile = routes->order[bundle->first_tile + i];
        builder->places[tile] = i;
        held->tiles.targets[i].offset = routes->places[tile].offset;
        held->tiles.targets[i].length = box_values(&builder->run->plan.layout.tiles[tile].box);
    }

    const TreeNode node = bundle_tree_node(bundle, member);
    FTCT_TRY(ALLOCATE(held->inboxes, (size_t)node.child_count));
    held->node = node;
    int64_t message_length = bundle->length;
    if (builder->run->plan.problem.settings.compression > 0 && bundle->member_count > 1) {
        message_length = compress_packet_length(bundle->length);
        FTCT_TRY(data_create(&held->packet, message_length));
        FTCT_TRY(ALLOCATE(held->transfers, 2 * (size_t)(node.child_count + 1)));
    }
    for (int i = 0; i < node.child_count; i++)
        FTCT_TRY(data_create(&held->inboxes[i], message_length));
    return FTCT_OK;
}

static ftct_status build_giving(Builder *builder)
{
    const ftct_run *run = builder->run;
    Store *store = builder->store;
    for (size_t number = 0; number < store->routes.bundle_count; number++) {
        const int member = bundle_member(&store->routes.bundles[number], run->group.rank);
        if (member >= 0)
            FTCT_TRY(hold_bundle(builder, number, member));
    }
    for (builder->slab = 0; builder->slab < store->slab_count; builder->slab++)
        if (run->chains.slabs[builder->slab])
            FTCT_TRY(layout_visit_meetings(&run->plan.layout, builder->slab, link_given, builder));
    for (size_t number = 0; number < store->routes.bundle_count; number++) {
        if (!store->bundles[number])
            continue;
        Gather *tiles = &store->bundles[number]->tiles;
        FTCT_TRY(link_gather(tiles, &builder->links[number]));
        clear_links(&builder->links[number]);
        /* Slabs are weighted by their grid's coefficient. */
        for (size_t i = 0; i < tiles->input_count; i++)
            tiles->keys[i] = run->plan.layout.slabs[tiles->keys[i]].grid;
    }
    return FTCT_OK;
}

static ftct_status build_taking(Builder *builder, const int *takers)
{
    const Layout *layout = &builder->run->plan.layout;
    for (size_t slab = 0; slab < layout->slab_count; slab++) {
        if (takers[slab] != builder->run->group.rank)
            continue;
        Gather *pieces = &builder->store->pieces[slab];
        const size_t count = slab_piece_count(&layout->slabs[slab].shape);
        FTCT_TRY(ALLOCATE(pieces->targets, count));
        pieces->target_count = count;
        FTCT_TRY(layout_visit_meetings(layout, slab, link_taken, builder));
        FTCT_TRY(link_gather(pieces, builder->links));
        clear_links(builder->links);
    }
    return FTCT_OK;
}

static ftct_status build(Builder *builder, const int *takers, bool partial)
{
    const ftct_run *run = builder->run;
    const Layout *layout = &run->plan.layout;
    Store *store = builder->store;
    store->reducing = (Latch){.graph = run->graph};
    store->transitional = memcmp(takers, run->owners, layout->slab_count * sizeof *takers) != 0;
    FTCT_TRY(routes_create(layout, (RouteRequest){run->group.size, run->owners, takers, partial},
                           &store->routes));
    FTCT_TRY(ALLOCATE(store->bundles, store->routes.bundle_count));
    FTCT_TRY(ALLOCATE(store->pieces, layout->slab_count));
    store->slab_count = layout->slab_count;
    FTCT_TRY(ALLOCATE(builder->links, store->routes.bundle_count));
    FTCT_TRY(ALLOCATE(builder->places, layout->tile_count));
    FTCT_TRY(build_giving(builder));
    return build_taking(builder, takers);
}

ftct_status store_create(ftct_run *run, const int *takers, bool partial, Store **store)
{
    FTCT_TRY(ALLOCATE(*store, 1));
    Builder builder = {.run = run, .store = *store};
    const ftct_status status = build(&builder, takers, partial);
    for (size_t i = 0; builder.links && i < (*store)->routes.bundle_count; i++)
        clear_links(&builder.links[i]);
    free(builder.links);
    free(builder.places);
    return status;
}

static void free_bundle(HeldBundle *held)
{
    if (!held)
        return;
    data_destroy(&held->data);
    data_destroy(&held->packet);
    for (int i = 0; i < held->node.child_count; i++)
        data_destroy(&held->inboxes[i]);
    clear_gather(&held->tiles);
    free(held->inboxes);
    free(held->transfers);
    free(held);
}

void store_free(Store *store)
{
    if (!store)
        return;
    for (size_t i = 0; store->bundles && i < store->routes.bundle_count; i++)
        free_bundle(store->bundles[i]);
    for (size_t slab = 0; slab < store->slab_count; slab++)
        clear_gather(&store->pieces[slab]);
    routes_clear(&store->routes);
    free(store->bundles);
    free(store->pieces);
    free(store);
}
