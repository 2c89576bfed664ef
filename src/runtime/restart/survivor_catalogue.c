#include "src/runtime/restart/survivor_catalogue.h"

#include <string.h>

#include "src/base/base.h"
#include "src/io/archive/archive.h"
#include "src/runtime/platform/prefix_sum.h"
#include "src/runtime/restart/survivor_files.h"

/* A box travels as these numbers, and then its start and size on each axis. */
enum { ROW_JOB, ROW_RANK, ROW_GRID, ROW_AXES };

typedef struct {
    double *numbers;
    size_t length, capacity;
} Rows;

static size_t row_length(int dim)
{
    return ROW_AXES + 2 * (size_t)dim;
}

static ftct_status add_row(Rows *rows, SavedBox saved)
{
    const size_t length = row_length(saved.box.dim);
    FTCT_TRY(RESERVE(rows->numbers, rows->capacity, rows->length + length));
    double *row = rows->numbers + rows->length;
    rows->length += length;
    row[ROW_JOB] = saved.saver.job;
    row[ROW_RANK] = saved.saver.rank;
    row[ROW_GRID] = (double)saved.grid;
    for (int axis = 0; axis < saved.box.dim; axis++) {
        row[ROW_AXES + 2 * axis] = saved.box.start[axis];
        row[ROW_AXES + 2 * axis + 1] = saved.box.size[axis];
    }
    return FTCT_OK;
}

static SavedBox box_in(const double *row, const Domain *domain)
{
    SavedBox saved = {.saver = {(int)row[ROW_JOB], (int)row[ROW_RANK]},
                      .grid = (size_t)row[ROW_GRID],
                      .box = {.dim = domain->dim, .fields = domain->fields}};
    for (int axis = 0; axis < domain->dim; axis++) {
        saved.box.start[axis] = (int32_t)row[ROW_AXES + 2 * axis];
        saved.box.size[axis] = (int32_t)row[ROW_AXES + 2 * axis + 1];
    }
    return saved;
}

static ftct_status list_file(const GridContext *context, const char *scratch, JobRank saver,
                             Rows *rows)
{
    const ftct_scheme *scheme = context->distribution.problem->scheme;
    char *path = NULL;
    FTCT_TRY(survivor_grids_path(scratch, context->round.number, saver, &path));
    ArchiveReader *reader = NULL;
    size_t count = 0;
    const StoredBox *boxes = archive_reader_open(path, ARCHIVE_GRIDS, &reader) == FTCT_OK
                                 ? archive_reader_boxes(reader, &count)
                                 : NULL;
    ftct_status status = FTCT_OK;
    for (size_t i = 0; i < count && status == FTCT_OK; i++) {
        const size_t grid = scheme_grid_index(scheme, boxes[i].level);
        if (grid != NOT_IN_SCHEME && boxes[i].box.dim == scheme->dim)
            status = add_row(rows, (SavedBox){saver, grid, boxes[i].box});
    }
    archive_reader_close(reader);
    free(path);
    return status;
}

static ftct_status pool(const GridContext *context, ftct_status status, const Rows *own,
                        Catalogue *catalogue)
{
    Communicator *comm = &context->platform->comm;
    const Domain *domain = &context->distribution.problem->settings.domain;
    size_t before = 0, total = 0;
    FTCT_TRY(comm_prefix_sum(comm, status, own->length, &before, &total));
    const size_t length = row_length(domain->dim);
    double *all = NULL;
    status = ALLOCATE(all, total);
    if (status == FTCT_OK)
        status = ALLOCATE(catalogue->boxes, total / length);
    if (all && own->length > 0)
        memcpy(all + before, own->numbers, own->length * sizeof *all);
    status = comm_allreduce(comm, status, ALLREDUCE_SUM, all, total);
    for (size_t at = 0; status == FTCT_OK && all && catalogue->boxes && at < total; at += length)
        catalogue->boxes[catalogue->count++] = box_in(all + at, domain);
    free(all);
    return status;
}

ftct_status survivor_catalogue(const GridContext *context, const char *scratch,
                               Catalogue *catalogue)
{
    *catalogue = (Catalogue){0};
    Rows own = {0};
    ftct_status status = FTCT_OK;
    for (int i = 0; i < earlier_rank_count(context->platform) && status == FTCT_OK; i++)
        status = list_file(context, scratch, earlier_rank(context->platform, i), &own);
    status = pool(context, status, &own, catalogue);
    free(own.numbers);
    return status;
}
