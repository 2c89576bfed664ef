#include "src/runtime/restart/survivor_save.h"

#include <inttypes.h>
#include <string.h>

#include "codelets/hierarchise.h"
#include "src/base/base.h"
#include "src/io/archive/archive.h"
#include "src/launch/note.h"
#include "src/runtime/restart/survivor_files.h"

/* Without this file, a death only costs more time. */
void survivor_declare(const LocalGrids *grids, const char *scratch)
{
    const GridContext *context = &grids->context;
    const size_t count = context->distribution.problem->scheme->grid_count;
    int64_t *rounds = NULL;
    if (ALLOCATE(rounds, count) != FTCT_OK)
        return;
    for (size_t i = 0; i < grids->count; i++)
        rounds[grids->held[i]->index] = context->round.number;
    note_write(scratch, HELD_GRIDS_PREFIX, context->platform->launch.rank_name, rounds,
               count * sizeof *rounds);
    free(rounds);
}

// NOLINTNEXTLINE(readability-non-const-parameter): the type of a PieceSource
static const double *own_piece(const void *context, size_t piece, double *room)
{
    (void)context;
    (void)piece;
    (void)room;
    return NULL;
}

/* Works on a copy, since a reduction that will never end may still be reading the slab. */
static ftct_status save_slab(const Slab *slab, Basis basis, ArchiveWriter *writer, Workspace *copy,
                             Workspace *scratch)
{
    const ftct_grid *view = &slab->view;
    const size_t length = (size_t)slab->data.length;
    double *values = workspace_scratch(copy, 2 * length);
    if (!values)
        return FTCT_NO_MEMORY;
    memcpy(values, slab->data.values, length * sizeof *values);
    Transform transform;
    FTCT_TRY(transform_in(scratch, &view->shape, basis, values, &transform));
    dehierarchise(&transform, own_piece, NULL);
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
            status = save_slab(slab, state->basis, writer, &copy, &scratch);
    workspace_clear(&copy);
    workspace_clear(&scratch);
    return archive_writer_close(writer, status, false);
}

void survivor_save(const LocalGrids *grids, const Metadata *state, const char *scratch)
{
    const GridContext *context = &grids->context;
    char *path = NULL;
    if (format_text(&path, "%s/" SAVED_GRIDS_PREFIX "%" PRId64 "-%s" SAVED_GRIDS_SUFFIX, scratch,
                    context->round.number, context->platform->launch.rank_name) != FTCT_OK)
        return;
    while (!latch_wait(&context->alone, 1))
        continue;
    (void)save_finished(grids, state, path);
    free(path);
}
