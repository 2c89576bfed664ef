#include "src/runtime/restart/survivor_save.h"

#include "src/base/base.h"
#include "src/io/archive/archive.h"
#include "src/runtime/grids/own_result.h"
#include "src/runtime/restart/survivor_files.h"

void survivor_declare(const LocalGrids *grids, const char *scratch)
{
    const GridContext *context = &grids->context;
    const size_t count = context->distribution.problem->scheme->grid_count;
    bool *held = NULL;
    if (ALLOCATE(held, count) != FTCT_OK)
        return;
    for (size_t i = 0; i < grids->count; i++)
        held[grids->held[i]->index] = true;
    survivor_list_write(context->platform, scratch, context->round.number, held, count);
    free(held);
}

/* Works on a copy, since a reduction that will never end may still be reading the slab. */
static ftct_status save_slab(const Slab *slab, ArchiveWriter *writer, Workspace *copy,
                             Workspace *scratch)
{
    const ftct_grid *view = &slab->view;
    const size_t length = (size_t)slab->data.length;
    double *values = workspace_scratch(copy, 2 * length);
    if (!values)
        return FTCT_NO_MEMORY;
    FTCT_TRY(own_result_copy(slab, slab->data.values, scratch, values));
    box_copy(values + length, &view->owned, values, &view->stored);
    return archive_writer_add(writer, view->shape.level, &view->owned, values + length);
}

static ftct_status save_finished(const LocalGrids *grids, const Metadata *state, const char *path)
{
    ArchiveWriter *writer = NULL;
    FTCT_TRY(archive_writer_open(path, ARCHIVE_GRIDS, state, &writer));
    Workspace copy = {0}, scratch = {.threads = 1, .isa = grids->context.platform->isa};
    ftct_status status = FTCT_OK;
    FOR_EACH_SLAB (slab, grids)
        if (status == FTCT_OK && atomic_load(&slab->grid->finished) &&
            !atomic_load(&slab->grid->failed))
            status = save_slab(slab, writer, &copy, &scratch);
    workspace_clear(&copy);
    workspace_clear(&scratch);
    return archive_writer_close(writer, status, false);
}

void survivor_save(const LocalGrids *grids, const Metadata *state, const char *scratch)
{
    const GridContext *context = &grids->context;
    char *path = NULL;
    if (survivor_grids_path(scratch, context->round.number, job_rank_of(context->platform),
                            &path) != FTCT_OK)
        return;
    while (!latch_wait(&context->alone, 1))
        continue;
    (void)save_finished(grids, state, path);
    free(path);
}
