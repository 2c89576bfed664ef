/* Rank 0 writes the index under a temporary name, each rank writes the bundles of which it is the
 * root into pages of its own, and rank 0 renames the file. Collective MPI-IO would do the same, but
 * would hang at the death of a rank. */
#include "src/runtime/restart/combined_pages.h"

#include "src/base/base.h"
#include "src/base/whole_file.h"
#include "src/runtime/platform/prefix_sum.h"

typedef struct {
    Combined *combined;
    const Metadata *metadata;
    Destination destination;
    size_t first_page, page_count; /* this rank's first; the number of all */
    double *offsets;               /* of every tile in the stream of values */
    ArchiveWriter *index;          /* on rank 0 */
    PagePlace place;
} PagedWrite;

static ftct_status share_out_pages(PagedWrite *job)
{
    Communicator *comm = job->combined->comm;
    const Routes *routes = &job->combined->routes;
    const size_t tiles = job->combined->layout->tiling.tile_count;
    size_t values = 0;
    for (size_t i = 0; i < routes->bundle_count; i++)
        values += routes->bundles[i].peer == NO_RANK ? (size_t)routes->bundles[i].length : 0;
    FTCT_TRY(comm_prefix_sum(comm, ALLOCATE(job->offsets, tiles), pages_for(values),
                             &job->first_page, &job->page_count));

    int64_t first = (int64_t)(job->first_page * PAGE_VALUES);
    for (size_t i = 0; job->offsets && i < routes->bundle_count; i++) {
        const Bundle *bundle = &routes->bundles[i];
        if (bundle->peer != NO_RANK)
            continue;
        for (size_t place = 0; place < bundle->tile_count; place++) {
            const HeldTile *tile = routes_tile(routes, bundle, place);
            job->offsets[tile->number] = (double)(first + tile->offset);
        }
        first += bundle->length;
    }
    return comm_allreduce(comm, FTCT_OK, ALLREDUCE_SUM, job->offsets, tiles);
}

static ftct_status write_index(PagedWrite *job)
{
    const Tiling *tiling = &job->combined->layout->tiling;
    StoredBox *boxes = NULL;
    FTCT_TRY(ALLOCATE(boxes, tiling->tile_count));
    for (size_t number = 0; number < tiling->tile_count; number++) {
        const Tile tile = tiling_tile(tiling, number);
        boxes[number] = (StoredBox){tiling->scheme->subspaces[tile.subspace], tile.box,
                                    (int64_t)job->offsets[number]};
    }
    if (job->destination.sweep)
        whole_file_sweep(job->destination.path);
    const ftct_status status = archive_writer_open_paged(
        job->destination.path, job->metadata,
        (PagedIndex){boxes, tiling->tile_count, job->page_count}, &job->index, &job->place);
    free(boxes);
    return status;
}

/* The other ranks add zeros to rank 0's bytes. */
static ftct_status announce_place(Communicator *comm, ftct_status status, PagePlace *place)
{
    unsigned char *bytes = (unsigned char *)place;
    double numbers[sizeof *place];
    for (size_t i = 0; i < sizeof *place; i++)
        numbers[i] = bytes[i];
    FTCT_TRY(comm_allreduce(comm, status, ALLREDUCE_SUM, numbers, sizeof *place));
    for (size_t i = 0; i < sizeof *place; i++)
        bytes[i] = (unsigned char)numbers[i];
    return FTCT_OK;
}

static ftct_status write_bundle(PageWriter *writer, const HeldBundle *held)
{
    FTCT_TRY(data_acquire(&held->data, false));
    const ftct_status status =
        page_writer_add(writer, held->data.values, (size_t)held->route->length);
    data_release(&held->data);
    return status;
}

static ftct_status write_own_pages(const PagedWrite *job)
{
    const Combined *combined = job->combined;
    PageWriter *writer = NULL;
    ftct_status status =
        page_writer_open(job->destination.path, &job->place, job->first_page, &writer);
    for (size_t i = 0; i < combined->routes.bundle_count && status == FTCT_OK; i++)
        if (combined->routes.bundles[i].peer == NO_RANK)
            status = write_bundle(writer, &combined->bundles[i]);
    return page_writer_close(writer, status, job->destination.durable);
}

ftct_status combined_write_pages(Combined *combined, const Metadata *metadata,
                                 Destination destination, bool *shared)
{
    Communicator *comm = combined->comm;
    PagedWrite job = {.combined = combined, .metadata = metadata, .destination = destination};
    ftct_status status = share_out_pages(&job);
    if (status == FTCT_OK)
        status = announce_place(comm, comm->rank == 0 ? write_index(&job) : FTCT_OK, &job.place);
    free(job.offsets);
    if (status == FTCT_OK)
        status = comm_agree(comm, write_own_pages(&job));
    *shared = status != FTCT_BAD_INPUT;
    status = archive_writer_close(job.index, status, destination.durable);
    return comm_agree(comm, *shared ? status : FTCT_OK);
}
