/* Building a combined solution: its arrays, and where its tiles and the slabs' pieces meet. */
#include "src/runtime/combine/combined.h"

#include "codelets/compress.h"
#include "src/base/base.h"
#include "src/runtime/combine/gather_builder.h"

typedef struct {
    Combined *combined;
    Slab *slab;              /* whose pieces are being visited */
    GatherBuilder *builders; /* one a bundle, and then one for any other gather */
} Assembly;

static GatherBuilder *spare_builder(const Assembly *assembly)
{
    return &assembly->builders[assembly->combined->routes.bundle_count];
}

static ftct_status aim_at_tiles(const Routes *routes, const Bundle *route, Gather *gather)
{
    FTCT_TRY(ALLOCATE(gather->targets, route->tile_count));
    gather->target_count = route->tile_count;
    int64_t offset = 0;
    for (size_t i = 0; i < route->tile_count; i++) {
        gather->targets[i] =
            (Target){.offset = offset, .length = routes_tile(routes, route, i)->length};
        offset += gather->targets[i].length;
    }
    return FTCT_OK;
}

static ftct_status hold(const Combined *combined, const Bundle *routes, size_t count,
                        const char *name, HeldBundle **array)
{
    FTCT_TRY(ALLOCATE(*array, count));
    for (size_t i = 0; i < count; i++) {
        HeldBundle *held = &(*array)[i];
        held->route = &routes[i];
        (void)snprintf(held->label, sizeof held->label, "%s %zu", name, i);
        FTCT_TRY(data_create(&held->data, routes[i].length));
        if (combined->compression > 0 && routes[i].peer != NO_RANK)
            FTCT_TRY(data_create(&held->packet, compress_packet_length(routes[i].length)));
        if (routes[i].shared)
            FTCT_TRY(aim_at_tiles(&combined->routes, &routes[i], &held->tiles));
    }
    return FTCT_OK;
}

static Contribution from_tile(const Combined *combined, const HeldTile *tile, size_t target)
{
    return (Contribution){.target = target,
                          .key = tile->bundle,
                          .input = &combined->bundles[tile->bundle].data,
                          .offset = tile->offset};
}

static ftct_status connect_inboxes(const Assembly *assembly)
{
    const Combined *combined = assembly->combined;
    const Routes *routes = &combined->routes;
    for (size_t number = 0; number < routes->inbox_count; number++) {
        HeldBundle *inbox = &combined->inboxes[number];
        for (size_t i = 0; i < inbox->route->tile_count; i++) {
            const HeldTile *tile = routes_tile(routes, inbox->route, i);
            const Contribution arrival = {.target = tile->place_in_bundle,
                                          .key = number,
                                          .input = &inbox->data,
                                          .offset = inbox->tiles.targets[i].offset};
            FTCT_TRY(gather_builder_add(&assembly->builders[tile->bundle], arrival, NULL));
            FTCT_TRY(
                gather_builder_add(spare_builder(assembly), from_tile(combined, tile, i), NULL));
        }
        FTCT_TRY(gather_builder_finish(spare_builder(assembly), &inbox->tiles));
    }
    for (size_t number = 0; number < routes->bundle_count; number++)
        FTCT_TRY(
            gather_builder_finish(&assembly->builders[number], &combined->bundles[number].tiles));
    return FTCT_OK;
}

/* Between two ranks nothing is passed on. */
static ftct_status connect_gate(Combined *combined)
{
    const Routes *routes = &combined->routes;
    Gather *relays = &combined->relays;
    if (routes->inbox_count == 0 || combined->comm->size <= 2)
        return FTCT_OK;
    FTCT_TRY(ALLOCATE(relays->inputs, routes->inbox_count + routes->bundle_count));
    for (size_t i = 0; i < routes->inbox_count; i++)
        relays->inputs[relays->input_count++] = &combined->inboxes[i].data;
    for (size_t i = 0; i < routes->bundle_count; i++)
        if (combined->bundles[i].tiles.part_count > 0)
            relays->inputs[relays->input_count++] = &combined->bundles[i].data;
    return data_create(&combined->gate, 1);
}

static ftct_status add_to_sum(void *context, const Piece *piece, const Box *box, size_t number,
                              const Box *tile_box)
{
    const Assembly *assembly = context;
    const HeldTile *tile = routes_find(&assembly->combined->routes, number);
    if (!tile)
        return FTCT_OK;
    const Contribution contribution = {.target = tile->place_in_bundle,
                                       .key = assembly->slab->number,
                                       .input = &assembly->slab->data,
                                       .offset = piece->offset};
    return gather_builder_add(&assembly->builders[tile->bundle], contribution,
                              box_equal(box, tile_box) ? NULL : &(Overlap){*tile_box, *box});
}

static ftct_status connect_sums(Assembly *assembly, const LocalGrids *grids)
{
    const Combined *combined = assembly->combined;
    const Layout *layout = combined->layout;
    FOR_EACH_SLAB (slab, grids) {
        assembly->slab = slab;
        FTCT_TRY(tiling_visit_meetings(&layout->tiling, &layout->slabs[slab->number].shape,
                                       add_to_sum, assembly));
    }
    for (size_t number = 0; number < combined->routes.bundle_count; number++) {
        HeldBundle *bundle = &combined->bundles[number];
        FTCT_TRY(aim_at_tiles(&combined->routes, bundle->route, &bundle->pieces));
        FTCT_TRY(gather_builder_finish(&assembly->builders[number], &bundle->pieces));
        /* Slabs are weighted by their grid's coefficient. */
        for (size_t i = 0; i < bundle->pieces.input_count; i++)
            bundle->pieces.keys[i] = layout->slabs[bundle->pieces.keys[i]].grid;
    }
    return FTCT_OK;
}

static ftct_status add_to_sample(void *context, const Piece *piece, const Box *box, size_t number,
                                 const Box *tile_box)
{
    const Assembly *assembly = context;
    const HeldTile *tile = routes_find(&assembly->combined->routes, number);
    if (!tile)
        return FTCT_OK;
    return gather_builder_add(spare_builder(assembly),
                              from_tile(assembly->combined, tile, piece->index),
                              box_equal(box, tile_box) ? NULL : &(Overlap){*box, *tile_box});
}

static ftct_status connect_samples(Assembly *assembly, const int *owners)
{
    Combined *combined = assembly->combined;
    const Layout *layout = combined->layout;
    FTCT_TRY(ALLOCATE(combined->pieces, layout->slab_count));
    for (size_t slab = 0; slab < layout->slab_count; slab++) {
        if (owners[slab] != combined->comm->rank)
            continue;
        const SlabShape *shape = &layout->slabs[slab].shape;
        Gather *pieces = &combined->pieces[slab];
        FTCT_TRY(ALLOCATE(pieces->targets, slab_piece_count(shape)));
        pieces->target_count = slab_piece_count(shape);
        FTCT_TRY(tiling_visit_meetings(&layout->tiling, shape, add_to_sample, assembly));
        FTCT_TRY(gather_builder_finish(spare_builder(assembly), pieces));
        if (combined->gate.handle) {
            size_t capacity = pieces->input_count;
            FTCT_TRY(RESERVE(pieces->inputs, capacity, pieces->input_count + 1));
            pieces->inputs[pieces->input_count++] = &combined->gate;
        }
    }
    return FTCT_OK;
}

static ftct_status assemble(Assembly *assembly, const LocalGrids *grids, CombinedRequest request)
{
    const Distribution *today = &grids->context.distribution;
    const int *new_owners = request.new_owners ? request.new_owners : today->owners;
    const RouteRequest wanted = {today->ranks, today->owners, new_owners, request.partial};
    Combined *combined = assembly->combined;
    Routes *routes = &combined->routes;
    FTCT_TRY(routes_create(today->layout, &wanted, combined->comm->rank, routes));
    FTCT_TRY(hold(combined, routes->bundles, routes->bundle_count, "bundle", &combined->bundles));
    FTCT_TRY(hold(combined, routes->inboxes, routes->inbox_count, "inbox", &combined->inboxes));
    FTCT_TRY(ALLOCATE(assembly->builders, routes->bundle_count + 1));
    FTCT_TRY(connect_inboxes(assembly));
    FTCT_TRY(connect_gate(combined));
    FTCT_TRY(connect_sums(assembly, grids));
    return connect_samples(assembly, new_owners);
}

ftct_status combined_create(const LocalGrids *grids, CombinedRequest request, Combined **combined)
{
    Platform *platform = grids->context.platform;
    FTCT_TRY(ALLOCATE(*combined, 1));
    **combined = (Combined){.comm = &platform->comm,
                            .layout = grids->context.distribution.layout,
                            .compression = request.compression,
                            .reducing = {.graph = platform->graph},
                            .transitional = request.new_owners != NULL};
    Assembly assembly = {.combined = *combined};
    const ftct_status status = assemble(&assembly, grids, request);
    for (size_t i = 0; assembly.builders && i <= (*combined)->routes.bundle_count; i++)
        gather_builder_clear(&assembly.builders[i]);
    free(assembly.builders);
    return status;
}

static void release(HeldBundle *array, size_t count)
{
    for (size_t i = 0; array && i < count; i++) {
        data_destroy(&array[i].data);
        data_destroy(&array[i].packet);
        gather_clear(&array[i].pieces);
        gather_clear(&array[i].tiles);
    }
    free(array);
}

void combined_free(Combined *combined)
{
    if (!combined)
        return;
    data_destroy(&combined->gate);
    gather_clear(&combined->relays);
    release(combined->inboxes, combined->routes.inbox_count);
    release(combined->bundles, combined->routes.bundle_count);
    for (size_t slab = 0; combined->pieces && slab < combined->layout->slab_count; slab++)
        gather_clear(&combined->pieces[slab]);
    routes_clear(&combined->routes);
    free(combined->pieces);
    free(combined);
}
