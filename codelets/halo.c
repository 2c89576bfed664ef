#include "codelets/halo.h"

#include <string.h>

/* A NaN that no arithmetic makes. As a message's first value, it says that the grid has failed. */
static const uint64_t FAILURE_MARK = UINT64_C(0x7ff8fa11edfa11ed);

typedef struct {
    Box stored, planes;
    bool in_slab;
    atomic_bool *failed;
} Arguments;

/* The planes just inside a side, or those just outside it. */
static Box planes_at(const SlabShape *shape, Side side, bool inside)
{
    const int32_t depth = side == SIDE_BELOW ? shape->halo_below : shape->halo_above;
    const int32_t cut = side == SIDE_BELOW ? shape->first : shape->first + shape->count;
    Box planes = slab_owned_box(shape);
    planes.start[shape->split_axis] = inside == (side == SIDE_BELOW) ? cut : cut - depth;
    planes.size[shape->split_axis] = depth;
    return planes;
}

static int64_t plane_values(const SlabShape *shape)
{
    const Box owned = slab_owned_box(shape);
    return box_values(&owned) / shape->count;
}

static bool planes_are_contiguous(const SlabShape *shape)
{
    const Box owned = slab_owned_box(shape);
    for (int axis = shape->split_axis + 1; axis < shape->dim; axis++)
        if (owned.size[axis] > 1)
            return false;
    return shape->fields == 1;
}

static ftct_status create_box(Data *box, const Data *slab, const SlabShape *shape, Box planes)
{
    /* Among several memory nodes, StarPU would move the two handles' copies over each other. */
    if (!planes_are_contiguous(shape) || starpu_memory_nodes_get_numa_count() > 1)
        return data_create(box, box_values(&planes));
    const int64_t before = planes.start[shape->split_axis] - shape->first + shape->halo_below;
    data_borrow(box, slab, before * plane_values(shape), box_values(&planes));
    return FTCT_OK;
}

ftct_status mailboxes_create(Mailboxes *boxes, const Data *slab, const SlabShape *shape, Side side)
{
    if ((side == SIDE_BELOW ? shape->halo_below : shape->halo_above) == 0)
        return FTCT_OK;
    FTCT_TRY(create_box(&boxes->outbox, slab, shape, planes_at(shape, side, true)));
    return create_box(&boxes->inbox, slab, shape, planes_at(shape, side, false));
}

void mailboxes_destroy(Mailboxes *boxes)
{
    data_destroy(&boxes->outbox);
    data_destroy(&boxes->inbox);
}

int64_t mailboxes_room(const SlabShape *shape)
{
    if (shape->split_axis == NOT_SPLIT || planes_are_contiguous(shape))
        return 0;
    return 2 * plane_values(shape) * (shape->halo_below + shape->halo_above);
}

static ftct_status pack(const void *arguments, void *const *buffers, Workspace *workspace)
{
    const Arguments *own = arguments;
    double *message = task_buffer(buffers, 0);
    (void)workspace;
    if (atomic_load(own->failed))
        memcpy(message, &FAILURE_MARK, sizeof FAILURE_MARK);
    else if (!own->in_slab)
        box_copy(message, &own->planes, task_buffer(buffers, 1), &own->stored);
    return FTCT_OK;
}

static ftct_status unpack(const void *arguments, void *const *buffers, Workspace *workspace)
{
    const Arguments *own = arguments;
    const double *message = task_buffer(buffers, 1);
    (void)workspace;
    uint64_t first = 0;
    memcpy(&first, message, sizeof first);
    if (first == FAILURE_MARK)
        atomic_store(own->failed, true);
    else if (!own->in_slab)
        box_copy(task_buffer(buffers, 0), &own->stored, message, &own->planes);
    return FTCT_OK;
}

static ftct_status fence(const void *arguments, void *const *buffers, Workspace *workspace)
{
    (void)arguments, (void)buffers, (void)workspace;
    return FTCT_OK;
}

static TaskType pack_type = TASK_TYPE(pack_type, TASK_HALO, "pack_halo", pack);
static TaskType unpack_type = TASK_TYPE(unpack_type, TASK_HALO, "unpack_halo", unpack);
static TaskType fence_type = TASK_TYPE(fence_type, TASK_HALO, "fence_halo", fence);

static void submit(const Order *order, TaskType *type, Edge edge, Data *message)
{
    const bool outgoing = type != &unpack_type;
    const Arguments arguments = {slab_stored_box(edge.shape),
                                 planes_at(edge.shape, edge.side, outgoing),
                                 message->lender == edge.slab, edge.failed};
    task_submit(order, &(Call){.type = type,
                               .work = arguments.in_slab ? 0 : (double)message->length,
                               .arguments = &arguments,
                               .argument_size = sizeof arguments,
                               .output = outgoing ? message : edge.slab,
                               .inputs = outgoing ? &edge.slab : &message,
                               .input_count = 1});
}

void submit_halo_pack(const Order *order, Edge edge, Data *outbox)
{
    submit(order, &pack_type, edge, outbox);
}

void submit_halo_unpack(const Order *order, Edge edge, Data *message)
{
    submit(order, &unpack_type, edge, message);
}

void submit_halo_fence(const Order *order, Edge edge, Data *outbox)
{
    if (outbox->lender)
        submit(order, &fence_type, edge, outbox);
}
