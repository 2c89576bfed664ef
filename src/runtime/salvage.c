#include "src/runtime/salvage.h"

#include <inttypes.h>
#include <string.h>

#include "codelets/hierarchise.h"
#include "src/base/base.h"
#include "src/base/directory.h"
#include "src/io/block_file.h"
#include "src/launch/link.h"
#include "src/runtime/observe.h"
#include "src/runtime/run.h"

#define FILE_PREFIX "grids-"
#define FILE_SUFFIX ".h5"

typedef struct {
    char text[64];
} Prefix;

static Prefix file_prefix(const ftct_run *run)
{
    Prefix prefix;
    (void)snprintf(prefix.text, sizeof prefix.text, FILE_PREFIX "%" PRId64 "-", run->round.number);
    return prefix;
}

static const double *own_piece(const void *context, size_t piece, double *room)
{
    (void)context;
    (void)piece;
    (void)room;
    return NULL;
}

/* Works on a copy, since a reduction that will never end may still be reading the slab. */
static ftct_status save_slab(const ftct_run *run, const Slab *slab, BlockWriter *writer,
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
    return block_writer_add(writer, view->shape.level, &view->owned, values + length);
}

static ftct_status save_finished(const ftct_run *run, const char *path)
{
    BlockWriter *writer = NULL;
    FTCT_TRY(block_writer_open(path, BLOCKS_GRIDS, &run->state, &writer));
    Workspace copy = {0}, scratch = {.threads = 1, .isa = run->graph->workspaces[0].isa};
    ftct_status status = FTCT_OK;
    for (size_t number = 0; number < run->plan.layout.slab_count && status == FTCT_OK; number++) {
        const Slab *slab = run->chains.slabs[number];
        if (slab && atomic_load(&slab->chain->finished) && !atomic_load(&slab->chain->failed))
            status = save_slab(run, slab, writer, &copy, &scratch);
    }
    workspace_clear(&copy);
    workspace_clear(&scratch);
    return block_writer_close(writer, status, false);
}

void salvage_save(ftct_run *run)
{
    char *path = NULL;
    if (run->checkpoints.salvageable &&
        format_text(&path, "%s/%s%d-%d" FILE_SUFFIX, run->checkpoints.scratch,
                    file_prefix(run).text, link_generation(), run->group.rank) == FTCT_OK) {
        while (!latch_wait(&run->chains.alone, 1))
            continue;
        (void)save_finished(run, path); /* what is not saved counts as lost */
    }
    free(path);
    ledger_write(run, true);
    salvage_end_round(run);
}

/* A file that cannot be read spoils only what was taken from it. */
static void load_file(const char *path, void *context)
{
    const ftct_run *run = context;
    BlockReader *reader = NULL;
    if (block_reader_open(path, BLOCKS_GRIDS, &reader) != FTCT_OK)
        return;
    for (size_t number = 0; number < run->plan.layout.slab_count; number++) {
        Slab *slab = run->chains.slabs[number];
        if (slab && block_reader_read(reader, slab->view.shape.level, &slab->view.stored,
                                      slab->data.values) != FTCT_OK)
            (void)slab_poison(slab, slab->data.values, NULL);
    }
    block_reader_close(reader);
}

/* Gives the number of this round's files. */
static size_t visit_files(ftct_run *run, FileVisit *visit)
{
    return directory_visit(run->checkpoints.scratch, file_prefix(run).text, FILE_SUFFIX, visit,
                           run);
}

static ftct_status poison(ftct_run *run, Slab *slab, ftct_grid *view, void *context)
{
    (void)run;
    (void)context;
    return slab_poison(slab, view->values, NULL);
}

/* Every slab is poisoned and then overwritten with what was saved. What nobody saved stays not
 * finite, and fails in its hierarchisation like any other grid. */
static ftct_status load_saved(ftct_run *run)
{
    double count = (double)visit_files(run, NULL);
    FTCT_TRY(group_merge(&run->group, FTCT_OK, MERGE_MAX, &count, 1));
    if (count == 0)
        return FTCT_OK;
    FTCT_TRY(observe_slabs(run, poison, NULL));
    (void)visit_files(run, load_file);
    for (size_t grid = 0; grid < run->state.grid_count; grid++) {
        Chain *chain = run->chains.chains[grid];
        if (chain) {
            chain->salvaged = true;
            chain->step = run->round.last_step;
            chain->doomed_step = -1;
        }
    }
    return FTCT_OK;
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
        FTCT_TRY(load_saved(run));
    checkpoints->salvageable = true;
    return FTCT_OK;
}

void salvage_end_round(ftct_run *run)
{
    run->checkpoints.salvageable = false;
    link_set_busy(false);
}

void salvage_forget(const ftct_run *run)
{
    if (link_generation() > 0 && run->state.round > run->checkpoints.first_round)
        directory_visit(run->checkpoints.scratch, FILE_PREFIX, "", directory_remove_file, NULL);
}
