/* Building a combined solution: its arrays, and where its tiles and the slabs' pieces meet. */
#include "src/runtime/combine/combined.h"

#include "codelets/compress.h"
#include "src/base/base.h"
#include "src/runtime/combine/gather_builder.h"

typedef struct {
    Combined *combined;
    Slab *slab;              /* whose pieces are being visited */
    GatherBuilder *builders; /* one a bundle for the sums; the first serves the samples too */
    size_t *places;          /* of each tile in its bundle */
} Assembly;

static ftct_status add_to_sum(void *context, const Piece *piece, const Box *box, size_t tile,
                              bool matches)
{
    const Assembly *assembly = context;
    const size_t bundle = assembly->combined->routes.places[tile].bundle;
    if (bundle == SIZE_MAX)
        return FTCT_OK;
    const Contribution contribution = {.target = assembly->places[tile],
                                       .key = assembly->slab->number,
                                       .input = &assembly->slab->data,
                                       .offset = piece->offset};
    const Overlap overlap = {assembly->combined->layout->tiles[tile].box, *box};
    return gather_builder_add(&assembly->builders[bundle], contribution, matches ? NULL : &overlap);
}

static ftct_status add_to_sample(void *context, const Piece *piece, const Box *box, size_t tile,
                                 bool matches)
{
    const Assembly *assembly = context;
    const TilePlace place = assembly->combined->routes.places[tile];
    if (place.bundle == SIZE_MAX)
        return FTCT_OK;
    const Contribution contribution = {.target = piece->index,
                                       .key = place.bundle,
                                       .input = &assembly->combined->bundles[place.bundle]->data,
                                       .offset = place.offset};
    const Overlap overlap = {*box, assembly->combined->layout->tiles[tile].box};
    return gather_builder_add(assembly->builders, contribution, matches ? NULL : &overlap);
}

static ftct_status hold_bundle(const Assembly *assembly, size_t number, int member)
{
    Combined *combined = assembly->combined;
    const Routes *routes = &combined->routes;
    const Bundle *bundle = &routes->bundles[number];
    FTCT_TRY(ALLOCATE(combined->bundles[number], 1));
    HeldBundle *held = combined->bundles[number];
    (void)snprintf(held->label, sizeof held->label, "bundle %zu", number);
    FTCT_TRY(data_create(&held->data, bundle->length));

    FTCT_TRY(ALLOCATE(held->tiles.targets, bundle->tile_count));
    held->tiles.target_count = bundle->tile_count;
    for (size_t i = 0; i < bundle->tile_count; i++) {
        const size_t tile = routes->order[bundle->first_tile + i];
        assembly->places[tile] = i;
        held->tiles.targets[i].offset = routes->places[tile].offset;
        held->tiles.targets[i].length = box_values(&combined->layout->tiles[tile].box);
    }

    const TreeNode node = bundle_tree_node(bundle, member);
    FTCT_TRY(ALLOCATE(held->inboxes, (size_t)node.child_count));
    held->node = node;
    int64_t message_length = bundle->length;
    if (combined->compression > 0 && bundle->member_count > 1) {
        message_length = compress_packet_length(bundle->length);
        FTCT_TRY(data_create(&held->packet, message_length));
        FTCT_TRY(ALLOCATE(held->transfers, 2 * (size_t)(node.child_count + 1)));
    }
    for (int i = 0; i < node.child_count; i++)
        FTCT_TRY(data_create(&held->inboxes[i], message_length));
    return FTCT_OK;
}

static ftct_status assemble_sums(Assembly *assembly, const LocalGrids *grids)
{
    Combined *combined = assembly->combined;
    for (size_t number = 0; number < combined->routes.bundle_count; number++) {
        const int member = bundle_member(&combined->routes.bundles[number], combined->comm->rank);
        if (member >= 0)
            FTCT_TRY(hold_bundle(assembly, number, member));
    }
    FOR_EACH_SLAB (slab, grids) {
        assembly->slab = slab;
        FTCT_TRY(layout_visit_meetings(combined->layout, slab->number, add_to_sum, assembly));
    }
    for (size_t number = 0; number < combined->routes.bundle_count; number++) {
        if (!combined->bundles[number])
            continue;
        Gather *tiles = &combined->bundles[number]->tiles;
        FTCT_TRY(gather_builder_finish(&assembly->builders[number], tiles));
        /* Slabs are weighted by their grid's coefficient. */
        for (size_t i = 0; i < tiles->input_count; i++)
            tiles->keys[i] = combined->layout->slabs[tiles->keys[i]].grid;
    }
    return FTCT_OK;
}

static ftct_status assemble_samples(Assembly *assembly, const int *owners)
{
    Combined *combined = assembly->combined;
    const Layout *layout = combined->layout;
    for (size_t slab = 0; slab < layout->slab_count; slab++) {
        if (owners[slab] != combined->comm->rank)
            continue;
        Gather *pieces = &combined->pieces[slab];
        const size_t count = slab_piece_count(&layout->slabs[slab].shape);
        FTCT_TRY(ALLOCATE(pieces->targets, count));
        pieces->target_count = count;
        FTCT_TRY(layout_visit_meetings(layout, slab, add_to_sample, assembly));
        FTCT_TRY(gather_builder_finish(assembly->builders, pieces));
    }
    return FTCT_OK;
}

static ftct_status assemble(Assembly *assembly, const LocalGrids *grids, CombinedRequest request)
{
    const Distribution *today = &grids->context.distribution;
    const int *new_owners = request.new_owners ? request.new_owners : today->owners;
    Combined *combined = assembly->combined;
    FTCT_TRY(routes_create(today->layout,
                           (RouteRequest){today->ranks, today->owners, new_owners, request.partial},
                           &combined->routes));
    FTCT_TRY(ALLOCATE(combined->bundles, combined->routes.bundle_count));
    FTCT_TRY(ALLOCATE(combined->pieces, today->layout->slab_count));
    FTCT_TRY(ALLOCATE(assembly->builders, combined->routes.bundle_count));
    FTCT_TRY(ALLOCATE(assembly->places, today->layout->tile_count));
    FTCT_TRY(assemble_sums(assembly, grids));
    return assemble_samples(assembly, new_owners);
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
    for (size_t i = 0; assembly.builders && i < (*combined)->routes.bundle_count; i++)
        gather_builder_clear(&assembly.builders[i]);
    free(assembly.builders);
    free(assembly.places);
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
    gather_clear(&held->tiles);
    free(held->inboxes);
    free(held->transfers);
    free(held);
}

void combined_free(Combined *combined)
{
    if (!combined)
        return;
    for (size_t i = 0; combined->bundles && i < combined->routes.bundle_count; i++)
        free_bundle(combined->bundles[i]);
    for (size_t slab = 0; combined->pieces && slab < combined->layout->slab_count; slab++)
        gather_clear(&combined->pieces[slab]);
    routes_clear(&combined->routes);
    free(combined->bundles);
    free(combined->pieces);
    free(combined);
}
