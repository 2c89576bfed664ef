#include "src/runtime/grids/halo_exchange.h"

static size_t neighbour_of(const Slab *slab, Side side)
{
    const Layout *layout = slab->grid->context->distribution.layout;
    const size_t first = layout->first_slab[slab->grid->index];
    const size_t end = layout->first_slab[slab->grid->index + 1];
    if (side == SIDE_BELOW)
        return (slab->number == first ? end : slab->number) - 1;
    return slab->number + 1 == end ? first : slab->number + 1;
}

/* A slab is never more than one block ahead of its neighbour, so two tags a side take turns. */
static Address halo_address(const Slab *slab, Direction direction, Side side)
{
    const GridContext *context = slab->grid->context;
    const size_t neighbour = neighbour_of(slab, side);
    const size_t sender = direction == SEND ? slab->number : neighbour;
    const size_t upwards = (direction == SEND) == (side == SIDE_ABOVE);
    return comm_address(&context->platform->comm, direction,
                        context->distribution.owners[neighbour], CHANNEL_HALO,
                        4 * sender + 2 * upwards + (size_t)slab->grid->chain.blocks % 2);
}

static Edge edge_of(Slab *slab, Side side)
{
    return (Edge){&slab->data, &slab->view.shape, side, &slab->grid->failed};
}

static void send_halo(Slab *slab, Side side)
{
    const TaskOptions options = slab_task_options(slab, PRIORITY_SHARED);
    submit_halo_pack(&options, edge_of(slab, side), &slab->mail[side].outbox);
    if (!local_grid_slab(slab->grid, neighbour_of(slab, side)))
        submit_transfer(&options, &slab->mail[side].outbox, halo_address(slab, SEND, side));
}

static void receive_halo(Slab *slab, Side side)
{
    const TaskOptions options = slab_task_options(slab, PRIORITY_SHARED);
    Slab *neighbour = local_grid_slab(slab->grid, neighbour_of(slab, side));
    Data *message =
        neighbour ? &neighbour->mail[SIDE_ABOVE - side].outbox : &slab->mail[side].inbox;
    if (!neighbour)
        submit_transfer(&options, message, halo_address(slab, RECEIVE, side));
    submit_halo_unpack(&options, edge_of(slab, side), message);
}

static void fence_halo(Slab *slab, Side side)
{
    const TaskOptions options = slab_task_options(slab, PRIORITY_SHARED);
    submit_halo_fence(&options, edge_of(slab, side), &slab->mail[side].outbox);
}

static void for_each_halo(const LocalGrid *grid, void (*act)(Slab *, Side))
{
    for (Slab *slab = grid->slabs; slab; slab = slab->next)
        for (Side side = 0; side < SIDE_COUNT; side++)
            if (slab->mail[side].outbox.handle)
                act(slab, side);
}

void halo_exchange_submit(LocalGrid *grid)
{
    for_each_halo(grid, send_halo);
    for_each_halo(grid, receive_halo);
    for_each_halo(grid, fence_halo);
}

int64_t halo_exchange_steps(const LocalGrid *grid)
{
    const int width = grid->context->distribution.problem->solver->halo;
    return width > 0 ? slab_least_halo_depth(&grid->slabs->view.shape) / width : 0;
}
