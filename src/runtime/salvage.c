#include "src/runtime/salvage.h"

#include <string.h>

#include "codelets/hierarchise.h"
#include "src/base/base.h"
#include "src/io/archive/archive.h"
#include "src/launch/link.h"
#include "src/runtime/estate.h"
#include "src/runtime/run.h"

// NOLINTNEXTLINE(readability-non-const-parameter): the type of a PieceSource
static const double *own_piece(const void *context, size_t piece, double *room)
{
    (void)context;
    (void)piece;
    (void)room;
    return NULL;
}

/* Works on a copy, since a reduction that will never end may still be reading the slab. */
static ftct_status save_slab(const ftct_run *run, const Slab *slab, ArchiveWriter *writer,
                             Workspace *copy, Workspace *scratch)
{
    const ftct_grid *view = &slab->view;
    const size_t length = (size_t)slab->data.length;
    double *values = workspace_scratch(copy, 2 * length);
    if (!values)
        return FTCT_NO_MEMORY;
    memcpy(values, slab->data.values, length * sizeof *values);
    Transform transform;
    FTCT_TRY(transform_in(scratch, &view->shape, run->state.basis, values, &transform));
    dehierarchise(&transform, own_piece, NULL);
    box_copy(values + length, &view->owned, values, &view->stored);
    return archive_writer_add(writer, view->shape.level, &view->owned, values + length);
}

static ftct_status save_finished(const ftct_run *run, const char *path)
{
    ArchiveWriter *writer = NULL;
    FTCT_TRY(archive_writer_open(path, ARCHIVE_GRIDS, &run->state, &writer));
    Workspace copy = {0}, scratch = {.threads = 1, .isa = run->graph->workspaces[0].isa};
    ftct_status status = FTCT_OK;
    for (size_t number = 0; number < run->plan.layout.slab_count && status == FTCT_OK; number++) {
        const Slab *slab = run->chains.slabs[number];
        if (slab && atomic_load(&slab->chain->finished) && !atomic_load(&slab->chain->failed))
            status = save_slab(run, slab, writer, &copy, &scratch);
    }
    workspace_clear(&copy);
    workspace_clear(&scratch);
    return archive_writer_close(writer, status, false);
}

void salvage_save(ftct_run *run)
{
    char *path = NULL;
    if (run->checkpoints.salvageable && estate_grids_path(run, &path) == FTCT_OK) {
        while (!latch_wait(&run->chains.alone, 1))
            continue;
        (void)save_finished(run, path); /* what is not saved is computed again */
    }
    free(path);
    ledger_write(run, true);
    salvage_end_round(run);
}

ftct_status salvage_begin_round(ftct_run *run)
{
    const Settings *settings = &run->plan.problem.settings;
    Checkpoints *checkpoints = &run->checkpoints;
    link_set_busy(true);
    if (!link_directory() || checkpoints->saved_round != run->state.round ||
        settings->policy.recovery == RECOVERY_RESTART || settings->partial_combinations > 0)
        return FTCT_OK;
    if (link_generation() > 0 && run->state.round == checkpoints->first_round)
        FTCT_TRY(estate_inherit(run));
    estate_declare(run);
    checkpoints->salvageable = true;
    return FTCT_OK;
}

void salvage_end_round(ftct_run *run)
{
    run->checkpoints.salvageable = false;
    link_set_busy(false);
}
