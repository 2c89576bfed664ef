/* Rank 0 writes, and holds one foreign bundle at a time. */
#include "src/runtime/restart/combined_file.h"

#include <string.h>

#include "codelets/workspace.h"
#include "src/base/base.h"
#include "src/base/whole_file.h"

/* One rank's roots: for each, how many tiles it has, and then their numbers. */
typedef struct {
    uint32_t length;
    uint32_t entries[];
} Contents;

typedef struct {
    Combined *combined;
    ArchiveWriter *writer;
    ftct_status written; /* after a failure, bundles are still received, since their senders wait */
    Contents *contents;
    Workspace inbox;
} Stream;

enum { MOST_ENTRIES, MOST_VALUES, LIMIT_COUNT };

static bool is_root(const HeldBundle *bundle)
{
    return bundle->route->peer == NO_RANK;
}

static void list_contents(const Combined *combined, Contents *contents)
{
    contents->length = 0;
    for (size_t number = 0; number < combined->routes.bundle_count; number++) {
        const Bundle *route = combined->bundles[number].route;
        if (!is_root(&combined->bundles[number]))
            continue;
        contents->entries[contents->length++] = (uint32_t)route->tile_count;
        for (size_t i = 0; i < route->tile_count; i++)
            contents->entries[contents->length++] =
                (uint32_t)routes_tile(&combined->routes, route, i)->number;
    }
}

/* Gives the length of the bundle that an entry describes, and writes its `values` unless NULL. */
static size_t write_bundle(Stream *stream, const uint32_t *entry, const double *values)
{
    const Layout *layout = stream->combined->layout;
    size_t length = 0;
    for (size_t i = 1; i <= entry[0]; i++) {
        const Tile tile = tiling_tile(&layout->tiling, entry[i]);
        if (values && stream->written == FTCT_OK)
            stream->written =
                archive_writer_add(stream->writer, layout->scheme->subspaces[tile.subspace],
                                   &tile.box, values + length);
        length += (size_t)box_values(&tile.box);
    }
    return length;
}

/* Rank 0 asks for each message, so that none arrives before there is room. */
static ftct_status pass(Communicator *comm, int sender, void *bytes, size_t size)
{
    const bool sends = comm->rank == sender;
    const int peer = sends ? 0 : sender;
    if (sender == 0)
        return FTCT_OK;
    FTCT_TRY(
        comm_signal(comm, comm_address(comm, sends ? RECEIVE : SEND, peer, CHANNEL_STREAM, 0)));
    return comm_transfer(comm, comm_address(comm, sends ? SEND : RECEIVE, peer, CHANNEL_STREAM, 0),
                         bytes, size);
}

/* Called on rank 0 and on the sender. No task writes a bundle between two combinations. */
static ftct_status pass_roots(Stream *stream, int sender)
{
    const Combined *combined = stream->combined;
    Communicator *comm = combined->comm;
    Contents *contents = stream->contents;
    if (comm->rank == sender)
        list_contents(combined, contents);
    FTCT_TRY(pass(comm, sender, &contents->length, sizeof contents->length));
    if (contents->length > 0)
        FTCT_TRY(pass(comm, sender, contents->entries, contents->length * sizeof(uint32_t)));

    const HeldBundle *own = combined->bundles;
    for (const uint32_t *entry = contents->entries; entry < contents->entries + contents->length;
         entry += 1 + entry[0]) {
        while (comm->rank == sender && !is_root(own))
            own++;
        double *values = comm->rank == sender ? own++->data.values : stream->inbox.scratch;
        FTCT_TRY(pass(comm, sender, values, write_bundle(stream, entry, NULL) * sizeof *values));
        if (comm->rank == 0)
            (void)write_bundle(stream, entry, values);
    }
    return FTCT_OK;
}

static ftct_status open_stream(Stream *stream, const double *limits, const Metadata *metadata,
                               Destination destination)
{
    stream->contents = allocate_zeroed(1 + (size_t)limits[MOST_ENTRIES], sizeof(uint32_t));
    if (!stream->contents)
        return FTCT_NO_MEMORY;
    if (stream->combined->comm->rank > 0)
        return FTCT_OK;
    /* Whole huge pages: faults on small ones would take as long as all the writing. */
    const size_t pages = ((size_t)limits[MOST_VALUES] + HUGE_PAGE_VALUES - 1) / HUGE_PAGE_VALUES;
    if (!workspace_scratch(&stream->inbox, pages * HUGE_PAGE_VALUES))
        return FTCT_NO_MEMORY;
    if (destination.sweep)
        whole_file_sweep(destination.path);
    return archive_writer_open(destination.path, ARCHIVE_SUBSPACES, metadata, &stream->writer);
}

ftct_status combined_write(Combined *combined, const Metadata *metadata, Destination destination)
{
    Communicator *comm = combined->comm;
    const Routes *routes = &combined->routes;
    FTCT_TRY(comm_wait(comm, &combined->reducing));
    double limits[LIMIT_COUNT] = {[MOST_ENTRIES] =
                                      (double)(routes->bundle_count + routes->tile_count)};
    for (size_t i = 0; comm->rank > 0 && i < routes->bundle_count; i++)
        limits[MOST_VALUES] = MAX(limits[MOST_VALUES], (double)routes->bundles[i].length);
    FTCT_TRY(comm_allreduce(comm, FTCT_OK, ALLREDUCE_MAX, limits, LIMIT_COUNT));

    Stream stream = {.combined = combined};
    ftct_status status = comm_agree(comm, open_stream(&stream, limits, metadata, destination));
    for (int sender = 0; status == FTCT_OK && stream.contents && sender < comm->size; sender++)
        if (comm->rank == 0 || comm->rank == sender)
            status = pass_roots(&stream, sender);
    status = archive_writer_close(stream.writer, status == FTCT_OK ? stream.written : status,
                                  destination.durable);
    if (!comm->broken) { /* else a transfer may still be using them */
        workspace_clear(&stream.inbox);
        free(stream.contents);
    }
    return comm_agree(comm, status);
}

static ftct_status read_tiles(const Combined *combined, const HeldBundle *bundle,
                              ArchiveReader *reader)
{
    const Layout *layout = combined->layout;
    double *values = bundle->data.values;
    memset(values, 0, (size_t)bundle->data.length * sizeof *values);
    for (size_t i = 0; i < bundle->route->tile_count; i++) {
        const HeldTile *held = routes_tile(&combined->routes, bundle->route, i);
        const Tile tile = tiling_tile(&layout->tiling, held->number);
        FTCT_TRY(archive_reader_read(reader, layout->scheme->subspaces[tile.subspace], &tile.box,
                                     values + held->offset));
    }
    return FTCT_OK;
}

ftct_status combined_read(Combined *combined, ArchiveReader *reader)
{
    for (size_t i = 0; i < combined->routes.bundle_count; i++) {
        const HeldBundle *bundle = &combined->bundles[i];
        FTCT_TRY(data_acquire(&bundle->data, true));
        const ftct_status status = read_tiles(combined, bundle, reader);
        data_release(&bundle->data);
        FTCT_TRY(status);
    }
    return FTCT_OK;
}
