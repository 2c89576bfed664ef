#include "codelets/sample.h"

#include "codelets/hierarchise.h"

typedef struct {
    const SlabShape *shape;
    Basis basis;
    const Gather *pieces;
    Glance after;
} Arguments;

typedef struct {
    const Gather *pieces;
    void *const *bundles;
} Source;

static const double *find_piece(const void *context, size_t piece, double *room)
{
    const Source *source = context;
    if (!source->pieces || source->pieces->targets[piece].part_count == 0)
        return NULL;
    const Target *target = &source->pieces->targets[piece];
    for (size_t i = 0; i < target->part_count; i++) {
        const Part *part = &source->pieces->parts[target->first_part + i];
        const double *tile = task_buffer(source->bundles, part->input) + part->offset;
        if (!part->overlap)
            return tile;
        box_copy(room, &part->overlap->target, tile, &part->overlap->part);
    }
    return room;
}

static ftct_status run(const void *arguments, void *const *buffers, Workspace *workspace)
{
    const Arguments *own = arguments;
    Transform transform;
    FTCT_TRY(transform_in(workspace, own->shape, own->basis, task_buffer(buffers, 0), &transform));
    dehierarchise(&transform, find_piece, &(Source){own->pieces, buffers + 1});
    return glance_at(own->after, transform.values);
}

static TaskType type = TASK_TYPE(type, TASK_SAMPLE, "sample", run);

void submit_sample(const TaskOptions *options, Data *slab, const SlabShape *shape, Basis basis,
                   const Gather *pieces, Glance after)
{
    task_submit(options, &(Call){.type = &type,
                                 .work = (double)slab->length,
                                 .arguments = &(Arguments){shape, basis, pieces, after},
                                 .argument_size = sizeof(Arguments),
                                 .output = slab,
                                 .inputs = pieces ? pieces->inputs : NULL,
                                 .input_count = pieces ? pieces->input_count : 0});
}
