#include "codelets/halo.h"

#include <stdlib.h>
#include <string.h>

/* A NaN that no arithmetic makes. As a message's first value, it says that the grid has failed. */
static const uint64_t FAILURE_MARK = UINT64_C(0x7ff8fa11edfa11ed);

typedef struct {
    Box stored, planes;
    bool in_slab;
    atomic_bool *failed;
} Arguments;

static ftct_status create_box(Data *box, const Data *slab, const SlabShape *shape, Face face,
                              bool inside)
{
    const Box planes = slab_face_box(shape, face, inside);
    const int64_t length = box_values(&planes);

    /* Among several memory nodes, StarPU would move the two handles' copies over each other. */
    if (!slab_faces_contiguous(shape, face.axis) || starpu_memory_nodes_get_numa_count() > 1)
        return data_create(box, length);
    const int64_t before = planes.start[face.axis] - slab_stored_box(shape).start[face.axis];
    data_borrow(box, slab, before * (length / planes.size[face.axis]), length);
    return FTCT_OK;
}

ftct_status mailboxes_create(Mailboxes *boxes, const Data *slab, const SlabShape *shape)
{
    *boxes = (Mailboxes){0};
    if (slab_least_halo_depth(shape) == 0)
        return FTCT_OK;
    boxes->at = calloc((size_t)shape->dim, sizeof *boxes->at);
    if (!boxes->at)
        return ftct_fail(FTCT_NO_MEMORY, "out of memory for halos; use more hosts");
    boxes->dim = shape->dim;
    for (int axis = 0; axis < shape->dim; axis++) {
        for (Side side = SIDE_BELOW; side < SIDE_COUNT; side++) {
            const Face face = {axis, side};
            if (slab_halo_depth(shape, face) == 0)
                continue;
            FTCT_TRY(create_box(&boxes->at[axis][side].outbox, slab, shape, face, true));
            FTCT_TRY(create_box(&boxes->at[axis][side].inbox, slab, shape, face, false));
        }
    }
    return FTCT_OK;
}

void mailboxes_destroy(Mailboxes *boxes)
{
    for (int axis = 0; axis < boxes->dim; axis++) {
        for (Side side = SIDE_BELOW; side < SIDE_COUNT; side++) {
            data_destroy(&boxes->at[axis][side].outbox);
            data_destroy(&boxes->at[axis][side].inbox);
        }
    }
    free(boxes->at);
    *boxes = (Mailboxes){0};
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

static void submit(const TaskOptions *options, TaskType *type, Edge edge, Data *message)
{
    const bool outgoing = type != &unpack_type;
    const Arguments arguments = {slab_stored_box(edge.shape),
                                 slab_face_box(edge.shape, edge.face, outgoing),
                                 message->lender == edge.slab, edge.failed};
    task_submit(options, &(Call){.type = type,
                                 .work = arguments.in_slab ? 0 : (double)message->length,
                                 .arguments = &arguments,
                                 .argument_size = sizeof arguments,
                                 .output = outgoing ? message : edge.slab,
                                 .inputs = outgoing ? &edge.slab : &message,
                                 .input_count = 1});
}

void submit_halo_pack(const TaskOptions *options, Edge edge, Data *outbox)
{
    submit(options, &pack_type, edge, outbox);
}

void submit_halo_unpack(const TaskOptions *options, Edge edge, Data *message)
{
    submit(options, &unpack_type, edge, message);
}

void submit_halo_fence(const TaskOptions *options, Edge edge, Data *outbox)
{
    if (outbox->lender)
        submit(options, &fence_type, edge, outbox);
}
