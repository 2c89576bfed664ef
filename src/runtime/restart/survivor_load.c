#include "src/runtime/restart/survivor_load.h"

#include <string.h>
#include <unistd.h>

#include "src/base/base.h"
#include "src/io/archive/archive.h"
#include "src/runtime/grids/visit.h"
#include "src/runtime/restart/survivor_catalogue.h"
#include "src/runtime/restart/survivor_files.h"

enum { NO_JOB = -1 };

/* Its arrays have one entry a grid of the scheme. */
typedef struct {
    LocalGrids *grids;
    const Problem *problem;
    const char *scratch;
    Catalogue catalogue;
    double *lost; /* 1 where a rank that died had part of the grid, or its file was damaged */
    int *jobs;    /* that saved all of it, or NO_JOB */
    double *saved_values;

    ArchiveReader *reader; /* the latest file */
    JobRank saver;
} Search;

/* Jobs may cut a grid differently, so one of them must have saved it all. */
static void find_whole_grids(Search *search)
{
    const ftct_scheme *scheme = search->problem->scheme;
    const Domain *domain = &search->problem->settings.domain;
    const Catalogue *catalogue = &search->catalogue;
    for (size_t grid = 0; grid < scheme->grid_count; grid++)
        search->jobs[grid] = NO_JOB;
    for (int job = 0; job < search->grids->context.platform->launch.earlier_jobs; job++) {
        memset(search->saved_values, 0, scheme->grid_count * sizeof *search->saved_values);
        for (const SavedBox *at = catalogue->boxes; at < catalogue->boxes + catalogue->count; at++)
            if (at->saver.job == job)
                search->saved_values[at->grid] += (double)box_values(&at->box);
        for (size_t grid = 0; grid < scheme->grid_count; grid++)
            if (search->saved_values[grid] ==
                domain_points(domain, scheme->grids[grid]) * domain->fields) {
                search->jobs[grid] = job;
                search->lost[grid] = 0;
            }
    }
}

static ftct_status open_file_of(Search *search, JobRank saver)
{
    if (search->reader && saver.job == search->saver.job && saver.rank == search->saver.rank)
        return FTCT_OK;
    archive_reader_close(search->reader);
    search->reader = NULL;
    search->saver = saver;
    char *path = NULL;
    FTCT_TRY(
        survivor_grids_path(search->scratch, search->grids->context.round.number, saver, &path));
    const ftct_status status = archive_reader_open(path, ARCHIVE_GRIDS, &search->reader);
    free(path);
    return status;
}

static ftct_status load_box(Search *search, const SavedBox *saved)
{
    const LocalGrid *grid = search->grids->by_index[saved->grid];
    if (!grid || saved->saver.job != search->jobs[saved->grid])
        return FTCT_OK;
    Box common;
    for (const Slab *slab = grid->slabs; slab; slab = slab->next) {
        if (!box_intersect(&slab->view.owned, &saved->box, &common))
            continue;
        FTCT_TRY(open_file_of(search, saved->saver));
        FTCT_TRY(archive_reader_read(search->reader, slab->view.shape.level, &slab->view.stored,
                                     slab->data.values));
    }
    return FTCT_OK;
}

static bool is_touched(const Search *search, size_t grid)
{
    return search->lost[grid] > 0 || search->jobs[grid] != NO_JOB;
}

static ftct_status load(Search *search)
{
    LocalGrids *grids = search->grids;
    Platform *platform = grids->context.platform;
    const size_t count = search->problem->scheme->grid_count;
    for (int i = 0; i < earlier_rank_count(platform); i++)
        survivor_list_mark_lost(search->scratch, earlier_rank(platform, i),
                                grids->context.round.number, search->lost, count);
    FTCT_TRY(comm_allreduce(&platform->comm, FTCT_OK, ALLREDUCE_MAX, search->lost, count));
    FTCT_TRY(survivor_catalogue(&grids->context, search->scratch, &search->catalogue));
    find_whole_grids(search);
    bool touched = false;
    for (size_t grid = 0; grid < count; grid++)
        touched |= is_touched(search, grid);
    if (!touched)
        return FTCT_OK;

    /* The first round needs every grid's initial mass, also of those that it does not compute. */
    FTCT_TRY(visit_restore(grids));
    for (size_t i = 0; i < search->catalogue.count; i++)
        if (load_box(search, &search->catalogue.boxes[i]) != FTCT_OK)
            search->lost[search->catalogue.boxes[i].grid] = 1;
    for (size_t i = 0; i < grids->count; i++) {
        LocalGrid *grid = grids->held[i];
        if (is_touched(search, grid->index))
            chain_state_inherit(&grid->chain, grids->context.round.last_step);
        if (search->lost[grid->index] > 0)
            local_grid_fail(grid, FAULT_RANK, "its rank died");
    }
    return FTCT_OK;
}

static ftct_status allocate(Search *search)
{
    const size_t count = search->problem->scheme->grid_count;
    FTCT_TRY(ALLOCATE(search->lost, count));
    FTCT_TRY(ALLOCATE(search->jobs, count));
    return ALLOCATE(search->saved_values, count);
}

ftct_status survivor_load(LocalGrids *grids, const char *scratch)
{
    Search search = {
        .grids = grids, .problem = grids->context.distribution.problem, .scratch = scratch};
    ftct_status status = comm_agree(&grids->context.platform->comm, allocate(&search));
    if (status == FTCT_OK && search.saved_values)
        status = load(&search);
    archive_reader_close(search.reader);
    free(search.catalogue.boxes);
    free(search.lost);
    free(search.jobs);
    free(search.saved_values);
    return status;
}

void survivor_forget(const Platform *platform, const char *scratch, int64_t round)
{
    for (int i = 0; i < earlier_rank_count(platform); i++) {
        char *path = NULL;
        if (survivor_grids_path(scratch, round, earlier_rank(platform, i), &path) == FTCT_OK)
            (void)unlink(path);
        free(path);
    }
}
