#include "codelets/hierarchise.h"

typedef struct {
    const SlabShape *shape;
    Basis basis;
    SlabPeaks *peaks;
    Glance before;
} Arguments;

ftct_status transform_in(Workspace *workspace, const SlabShape *shape, Basis basis, double *values,
                         Transform *transform)
{
    *transform = (Transform){
        .shape = shape, .basis = basis, .isa = workspace->isa, .threads = workspace->threads};
    transform->values = values;
    transform->scratch = workspace_scratch(workspace, (size_t)hierarchy_scratch(shape));
    return transform->scratch ? FTCT_OK : FTCT_NO_MEMORY;
}

static ftct_status run(const void *arguments, void *const *buffers, Workspace *workspace)
{
    const Arguments *own = arguments;
    FTCT_TRY(glance_at(own->before, task_buffer(buffers, 0)));
    Transform transform;
    FTCT_TRY(transform_in(workspace, own->shape, own->basis, task_buffer(buffers, 0), &transform));
    if (own->peaks)
        slab_peaks_attach(own->peaks, &transform);
    return hierarchise(&transform) ? FTCT_OK : FTCT_GRID_FAILED;
}

static TaskType type = TASK_TYPE(type, TASK_HIERARCHISE, "hierarchise", run);

void submit_hierarchise(const TaskOptions *options, Data *slab, const SlabShape *shape, Basis basis,
                        SlabPeaks *peaks, Glance before)
{
    task_submit(options, &(Call){.type = &type,
                                 .work = (double)slab->length,
                                 .arguments = &(Arguments){shape, basis, peaks, before},
                                 .argument_size = sizeof(Arguments),
                                 .output = slab});
}
