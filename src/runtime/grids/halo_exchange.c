#include "src/runtime/grids/halo_exchange.h"

static size_t neighbour_of(const Slab *slab, Face face)
{
    return layout_neighbour(slab->grid->context->distribution.layout, slab->number, face);
}

/* A slab is never more than one block ahead of its neighbour, so two tags a face take turns. */
static Address halo_address(const Slab *slab, Direction direction, Face face)
{
    const GridContext *context = slab->grid->context;
    const size_t neighbour = neighbour_of(slab, face);
    const size_t sender = direction == SEND ? slab->number : neighbour;
    const size_t upwards = (direction == SEND) == (face.side == SIDE_ABOVE);
    const size_t senders_face = SIDE_COUNT * (MAX_DIM * sender + (size_t)face.axis) + upwards;
    return comm_address(&context->platform->comm, direction,
                        context->distribution.owners[neighbour], CHANNEL_HALO,
                        2 * senders_face + (size_t)slab->grid->chain.blocks % 2);
}

static Edge edge_of(Slab *slab, Face face)
{
    return (Edge){&slab->data, &slab->view.shape, face, &slab->grid->failed};
}

static Mailbox *mailbox_of(const Slab *slab, Face face)
{
    return &slab->mail.at[face.axis][face.side];
}

static void send_halo(Slab *slab, Face face)
{
    const TaskOptions options = slab_task_options(slab, PRIORITY_SHARED);
    Data *outbox = &mailbox_of(slab, face)->outbox;
    submit_halo_pack(&options, edge_of(slab, face), outbox);
    if (!local_grid_slab(slab->grid, neighbour_of(slab, face)))
        submit_transfer(&options, outbox, halo_address(slab, SEND, face));
}

static void receive_halo(Slab *slab, Face face)
{
    const TaskOptions options = slab_task_options(slab, PRIORITY_SHARED);
    const Slab *neighbour = local_grid_slab(slab->grid, neighbour_of(slab, face));
    const Face opposite = {face.axis, face.side == SIDE_BELOW ? SIDE_ABOVE : SIDE_BELOW};
    Data *message =
        neighbour ? &mailbox_of(neighbour, opposite)->outbox : &mailbox_of(slab, face)->inbox;
    if (!neighbour)
        submit_transfer(&options, message, halo_address(slab, RECEIVE, face));
    submit_halo_unpack(&options, edge_of(slab, face), message);
}

static void fence_halo(Slab *slab, Face face)
{
    const TaskOptions options = slab_task_options(slab, PRIORITY_SHARED);
    submit_halo_fence(&options, edge_of(slab, face), &mailbox_of(slab, face)->outbox);
}

static void for_each_halo(const LocalGrid *grid, int axis, void (*act)(Slab *, Face))
{
    for (Slab *slab = grid->slabs; slab; slab = slab->next)
        for (Side side = SIDE_BELOW; side < SIDE_COUNT; side++)
            if (slab_halo_depth(&slab->view.shape, (Face){axis, side}) > 0)
                act(slab, (Face){axis, side});
}

/* Each axis packs what the ones before it have unpacked, which brings the corners. */
void halo_exchange_submit(LocalGrid *grid)
{
    for (int axis = 0; axis < grid->slabs->view.shape.dim; axis++) {
        for_each_halo(grid, axis, send_halo);
        for_each_halo(grid, axis, receive_halo);
        for_each_halo(grid, axis, fence_halo);
    }
}
