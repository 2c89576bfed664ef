#include "src/runtime/restart/survivor_load.h"

#include <inttypes.h>
#include <string.h>

#include "src/base/base.h"
#include "src/base/directory.h"
#include "src/io/archive/archive.h"
#include "src/launch/link.h"
#include "src/launch/note.h"
#include "src/runtime/grids/visit.h"
#include "src/runtime/restart/survivor_files.h"

enum { UNTOUCHED, LOST, SAVED };

/* Its arrays have one entry a grid of the scheme. */
typedef struct {
    LocalGrids *grids;
    const Problem *problem;
    const char *scratch;
    bool loading; /* else the saved grids are only counted */
    double *fates;
    int64_t *counts;
    bool *whole; /* all of it was in one job's files */
} Search;

static void mark_lost(const char *path, void *context)
{
    const Search *search = context;
    const size_t grids = search->problem->scheme->grid_count;
    const char *name = basename(path) + strlen(HELD_GRIDS_PREFIX);
    int64_t *rounds = search->counts;
    if (!link_has_died(name) ||
        !note_read(search->scratch, HELD_GRIDS_PREFIX, name, rounds, grids * sizeof *rounds))
        return;
    for (size_t grid = 0; grid < grids; grid++)
        if (rounds[grid] == search->grids->context.round.number && search->fates[grid] != SAVED)
            search->fates[grid] = LOST;
}

static bool load_slabs(ArchiveReader *reader, const LocalGrid *grid)
{
    bool loaded = true;
    for (const Slab *slab = grid->slabs; slab && loaded; slab = slab->next)
        loaded = archive_reader_read(reader, slab->view.shape.level, &slab->view.stored,
                                     slab->data.values) == FTCT_OK;
    return loaded;
}

/* A file that cannot be read counts for nothing, and so leaves its grids short. */
static void read_saved(const char *path, void *context)
{
    const Search *search = context;
    const ftct_scheme *scheme = search->problem->scheme;
    ArchiveReader *reader = NULL;
    if (archive_reader_open(path, ARCHIVE_GRIDS, &reader) != FTCT_OK)
        return;
    for (size_t index = 0; index < scheme->grid_count; index++) {
        const LocalGrid *grid = search->grids->by_index[index];
        const bool wanted =
            search->loading && grid && search->fates[index] == SAVED && !search->whole[index];
        if (!wanted || load_slabs(reader, grid))
            search->counts[index] += archive_reader_values(reader, scheme->grids[index]);
    }
    archive_reader_close(reader);
}

/* Jobs may cut a grid differently, so one of them must have saved it all. */
static void read_all_saved(Search *search, bool loading)
{
    const GridContext *context = &search->grids->context;
    const ftct_scheme *scheme = search->problem->scheme;
    const Domain *domain = &search->problem->settings.domain;
    search->loading = loading;
    memset(search->whole, 0, scheme->grid_count * sizeof *search->whole);
    for (int job = 0; job < context->platform->launch.earlier_jobs; job++) {
        char prefix[64];
        (void)snprintf(prefix, sizeof prefix, SAVED_GRIDS_PREFIX "%" PRId64 "-%d-",
                       context->round.number, job);
        memset(search->counts, 0, scheme->grid_count * sizeof *search->counts);
        directory_visit(search->scratch, prefix, SAVED_GRIDS_SUFFIX, read_saved, search);
        for (size_t grid = 0; grid < scheme->grid_count; grid++)
            search->whole[grid] |= (double)search->counts[grid] ==
                                   domain_points(domain, scheme->grids[grid]) * domain->fields;
    }
}

static void settle_fates(Search *search)
{
    read_all_saved(search, false);
    for (size_t grid = 0; grid < search->problem->scheme->grid_count; grid++)
        search->fates[grid] = search->whole[grid] ? SAVED : UNTOUCHED;
    directory_visit(search->scratch, HELD_GRIDS_PREFIX, "", mark_lost, search);
}

static ftct_status load(Search *search)
{
    LocalGrids *grids = search->grids;
    Communicator *comm = &grids->context.platform->comm;
    const size_t count = search->problem->scheme->grid_count;
    if (comm->rank == 0)
        settle_fates(search);
    FTCT_TRY(comm_allreduce(comm, FTCT_OK, ALLREDUCE_MAX, search->fates, count));
    bool touched = false;
    for (size_t grid = 0; grid < count; grid++)
        touched |= search->fates[grid] != UNTOUCHED;
    if (!touched)
        return FTCT_OK;

    /* The first round needs every grid's initial mass, also of those that it does not compute. */
    FTCT_TRY(visit_restore(grids));
    read_all_saved(search, true);
    for (size_t i = 0; i < grids->count; i++) {
        LocalGrid *grid = grids->held[i];
        if (search->fates[grid->index] == UNTOUCHED)
            continue;
        chain_state_inherit(&grid->chain, grids->context.round.last_step);
        if (search->fates[grid->index] == LOST || !search->whole[grid->index])
            local_grid_fail(grid, FAULT_RANK, "its rank died");
    }
    return FTCT_OK;
}

static ftct_status allocate(Search *search)
{
    const size_t count = search->problem->scheme->grid_count;
    FTCT_TRY(ALLOCATE(search->fates, count));
    FTCT_TRY(ALLOCATE(search->counts, count));
    return ALLOCATE(search->whole, count);
}

ftct_status survivor_load(LocalGrids *grids, const char *scratch)
{
    Search search = {
        .grids = grids, .problem = grids->context.distribution.problem, .scratch = scratch};
    ftct_status status = comm_agree(&grids->context.platform->comm, allocate(&search));
    if (status == FTCT_OK && search.whole)
        status = load(&search);
    free(search.fates);
    free(search.counts);
    free(search.whole);
    return status;
}

void survivor_forget(const char *scratch)
{
    directory_visit(scratch, SAVED_GRIDS_PREFIX, "", directory_remove_file, NULL);
}
