#include "codelets/halo.h"

typedef struct {
    Box stored, planes;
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

int64_t halo_message_length(const SlabShape *shape, Side side)
{
    if (shape->split_axis == NOT_SPLIT)
        return 0;
    const Box planes = planes_at(shape, side, true);
    return box_values(&planes) > 0 ? box_values(&planes) + 1 : 0;
}

static ftct_status pack(const void *arguments, void *const *buffers, Workspace *workspace)
{
    const Arguments *own = arguments;
    double *message = task_buffer(buffers, 0);
    (void)workspace;
    const bool failed = atomic_load(own->failed);
    message[box_values(&own->planes)] = failed;
    if (!failed)
        box_copy(message, &own->planes, task_buffer(buffers, 1), &own->stored);
    return FTCT_OK;
}

static ftct_status unpack(const void *arguments, void *const *buffers, Workspace *workspace)
{
    const Arguments *own = arguments;
    const double *message = task_buffer(buffers, 1);
    (void)workspace;
    if (message[box_values(&own->planes)] != 0)
        atomic_store(own->failed, true);
    else
        box_copy(task_buffer(buffers, 0), &own->stored, message, &own->planes);
    return FTCT_OK;
}

static TaskType pack_type = TASK_TYPE(pack_type, TASK_HALO, "pack_halo", pack);
static TaskType unpack_type = TASK_TYPE(unpack_type, TASK_HALO, "unpack_halo", unpack);

static void submit(const Order *order, TaskType *type, Data *to, Data *from, Arguments arguments)
{
    task_submit(order, &(Call){.type = type,
                               .work = (double)box_values(&arguments.planes),
                               .arguments = &arguments,
                               .argument_size = sizeof arguments,
                               .output = to,
                               .inputs = &from,
                               .input_count = 1});
}

void submit_halo_pack(const Order *order, Data *message, Data *slab, const SlabShape *shape,
                      Side side, atomic_bool *failed)
{
    submit(order, &pack_type, message, slab,
           (Arguments){slab_stored_box(shape), planes_at(shape, side, true), failed});
}

void submit_halo_unpack(const Order *order, Data *slab, Data *message, const SlabShape *shape,
                        Side side, atomic_bool *failed)
{
    submit(order, &unpack_type, slab, message,
           (Arguments){slab_stored_box(shape), planes_at(shape, side, false), failed});
}
