#include "src/runtime/estate.h"

#include <inttypes.h>
#include <string.h>

#include "src/base/base.h"
#include "src/base/directory.h"
#include "src/io/archive/archive.h"
#include "src/launch/link.h"
#include "src/launch/note.h"
#include "src/runtime/observe.h"
#include "src/runtime/run.h"

#define GRIDS_PREFIX "grids-" /* then the round and the link's name */
#define GRIDS_SUFFIX ".h5"
#define HELD_PREFIX "held-" /* then the link's name */

enum { UNTOUCHED, LOST, SAVED };

typedef struct {
    ftct_run *run;
    double *fates;  /* one a grid */
    int64_t *tally; /* one a grid */
} Estate;

ftct_status estate_grids_path(const ftct_run *run, char **path)
{
    return format_text(path, "%s/" GRIDS_PREFIX "%" PRId64 "-%s" GRIDS_SUFFIX,
                       run->checkpoints.scratch, run->round.number, link_name());
}

/* The file has the round for each grid held, and 0 for the others. Without it, a death only costs
 * more time. */
void estate_declare(const ftct_run *run)
{
    int64_t *rounds = NULL;
    if (ALLOCATE(rounds, run->state.grid_count) != FTCT_OK)
        return;
    for (size_t grid = 0; grid < run->state.grid_count; grid++)
        rounds[grid] = run->chains.chains[grid] ? run->round.number : 0;
    note_write(run->checkpoints.scratch, HELD_PREFIX, link_name(), rounds,
               run->state.grid_count * sizeof *rounds);
    free(rounds);
}

static void mark_lost(const char *path, void *context)
{
    const Estate *estate = context;
    const size_t grids = estate->run->state.grid_count;
    const char *name = basename(path) + strlen(HELD_PREFIX);
    if (!link_has_died(name) || !note_read(estate->run->checkpoints.scratch, HELD_PREFIX, name,
                                           estate->tally, grids * sizeof *estate->tally))
        return;
    for (size_t grid = 0; grid < grids; grid++)
        if (estate->tally[grid] == estate->run->round.number && estate->fates[grid] != SAVED)
            estate->fates[grid] = LOST;
}

static void count_saved(const char *path, void *context)
{
    const Estate *estate = context;
    const Metadata *state = &estate->run->state;
    ArchiveReader *reader = NULL;
    if (archive_reader_open(path, ARCHIVE_GRIDS, &reader) != FTCT_OK)
        return;
    for (size_t grid = 0; grid < state->grid_count; grid++)
        estate->tally[grid] += archive_reader_values(reader, state->grids[grid]);
    archive_reader_close(reader);
}

static void visit_grids(Estate *estate, int job, FileVisit *visit)
{
    const ftct_run *run = estate->run;
    char prefix[64];
    (void)snprintf(prefix, sizeof prefix, GRIDS_PREFIX "%" PRId64 "-%d-", run->round.number, job);
    directory_visit(run->checkpoints.scratch, prefix, GRIDS_SUFFIX, visit, estate);
}

/* Jobs may split a grid differently, so one of them must have saved it all. */
static void settle_fates(Estate *estate)
{
    const Metadata *state = &estate->run->state;
    for (int job = 0; job < link_generation(); job++) {
        memset(estate->tally, 0, state->grid_count * sizeof *estate->tally);
        visit_grids(estate, job, count_saved);
        for (size_t grid = 0; grid < state->grid_count; grid++)
            if ((double)estate->tally[grid] ==
                domain_points(&state->domain, state->grids[grid]) * state->domain.fields)
                estate->fates[grid] = SAVED;
    }
    directory_visit(estate->run->checkpoints.scratch, HELD_PREFIX, "", mark_lost, estate);
}

static ftct_status poison(ftct_run *run, Slab *slab, ftct_grid *view, void *context)
{
    const Estate *estate = context;
    (void)run;
    return estate->fates[slab->chain->grid] == UNTOUCHED ? FTCT_OK
                                                         : slab_poison(slab, view->values, NULL);
}

/* A file that cannot be read spoils only what was taken from it. */
static void load_saved(const char *path, void *context)
{
    const Estate *estate = context;
    const ftct_run *run = estate->run;
    ArchiveReader *reader = NULL;
    if (archive_reader_open(path, ARCHIVE_GRIDS, &reader) != FTCT_OK)
        return;
    for (size_t number = 0; number < run->plan.layout.slab_count; number++) {
        Slab *slab = run->chains.slabs[number];
        if (slab && estate->fates[slab->chain->grid] == SAVED &&
            archive_reader_read(reader, slab->view.shape.level, &slab->view.stored,
                                slab->data.values) != FTCT_OK)
            (void)slab_poison(slab, slab->data.values, NULL);
    }
    archive_reader_close(reader);
}

/* Grids are poisoned, and then overwritten with what was saved. What stays not finite fails in its
 * hierarchisation, like any other grid. */
static ftct_status inherit(Estate *estate)
{
    ftct_run *run = estate->run;
    if (run->group.rank == 0)
        settle_fates(estate);
    FTCT_TRY(group_merge(&run->group, FTCT_OK, MERGE_MAX, estate->fates, run->state.grid_count));
    bool touched = false;
    for (size_t grid = 0; grid < run->state.grid_count; grid++)
        touched |= estate->fates[grid] != UNTOUCHED;
    if (!touched)
        return FTCT_OK;
    FTCT_TRY(observe_slabs(run, poison, estate));
    for (int job = 0; job < link_generation(); job++)
        visit_grids(estate, job, load_saved);
    for (size_t grid = 0; grid < run->state.grid_count; grid++) {
        Chain *chain = run->chains.chains[grid];
        if (chain && estate->fates[grid] != UNTOUCHED) {
            chain->salvaged = true;
            chain->step = run->round.last_step;
            chain->doomed_step = -1;
        }
    }
    return FTCT_OK;
}

ftct_status estate_inherit(ftct_run *run)
{
    Estate estate = {.run = run};
    ftct_status status = ALLOCATE(estate.fates, run->state.grid_count);
    if (status == FTCT_OK)
        status = ALLOCATE(estate.tally, run->state.grid_count);
    const ftct_status agreed = group_agree(&run->group, status);
    status = status == FTCT_OK && agreed == FTCT_OK ? inherit(&estate) : agreed;
    free(estate.fates);
    free(estate.tally);
    return status;
}

void estate_forget(const ftct_run *run)
{
    if (link_generation() > 0 && run->state.round > run->checkpoints.first_round)
        directory_visit(run->checkpoints.scratch, GRIDS_PREFIX, "", directory_remove_file, NULL);
}
