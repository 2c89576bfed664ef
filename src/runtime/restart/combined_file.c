/* Rank 0 writes, and holds one foreign bundle at a time. */
#include "src/runtime/restart/combined_file.h"

#include <string.h>

#include "codelets/workspace.h"
#include "src/base/base.h"
#include "src/base/whole_file.h"

typedef struct {
    Combined *combined;
    ArchiveWriter *writer;
    ftct_status written; /* after a failure, bundles are still received, since their senders wait */
    Workspace inbox;
} Stream;

static int root_of(const Combined *combined, size_t number)
{
    const Bundle *bundle = &combined->routes.bundles[number];
    return bundle->members[bundle->root];
}

static void write_bundle(Stream *stream, size_t number, const double *values)
{
    const Layout *layout = stream->combined->layout;
    const Routes *routes = &stream->combined->routes;
    const Bundle *bundle = &routes->bundles[number];
    for (size_t i = 0; i < bundle->tile_count && stream->written == FTCT_OK; i++) {
        const size_t tile = routes->order[bundle->first_tile + i];
        stream->written = archive_writer_add(
            stream->writer, layout->scheme->subspaces[layout->tiles[tile].subspace],
            &layout->tiles[tile].box, values + routes->places[tile].offset);
    }
}

/* Rank 0 asks for each bundle that it lacks, so that none arrives before there is room. */
static ftct_status pass_bundle(Stream *stream, size_t number)
{
    Communicator *comm = stream->combined->comm;
    HeldBundle *held = stream->combined->bundles[number];
    const int root = root_of(stream->combined, number);
    if (comm->rank == 0 && held) {
        stream->written =
            stream->written == FTCT_OK ? data_acquire(&held->data, false) : stream->written;
        if (stream->written == FTCT_OK) {
            write_bundle(stream, number, held->data.values);
            data_release(&held->data);
        }
    } else if (comm->rank == 0) {
        const size_t size =
            (size_t)stream->combined->routes.bundles[number].length * sizeof(double);
        double *values = stream->inbox.scratch;
        FTCT_TRY(comm_signal(comm, comm_address(comm, SEND, root, CHANNEL_STREAM, 0)));
        FTCT_TRY(comm_transfer(comm, comm_address(comm, RECEIVE, root, CHANNEL_STREAM, 0), values,
                               size));
        write_bundle(stream, number, values);
    } else if (comm->rank == root && stream->combined->routes.bundles[number].members[0] != 0) {
        FTCT_TRY(comm_signal(comm, comm_address(comm, RECEIVE, 0, CHANNEL_STREAM, 0)));
        submit_transfer(&(TaskOptions){.latch = &comm->messages, .label = held->label}, &held->data,
                        comm_address(comm, SEND, 0, CHANNEL_STREAM, 0));
        return comm_wait(comm, &comm->messages);
    }
    return FTCT_OK;
}

static ftct_status open_stream(Stream *stream, const Metadata *metadata, Destination destination)
{
    const Routes *routes = &stream->combined->routes;
    if (stream->combined->comm->rank > 0)
        return FTCT_OK;
    int64_t longest = 0;
    for (size_t number = 0; number < routes->bundle_count; number++)
        if (!stream->combined->bundles[number])
            longest = MAX(longest, routes->bundles[number].length);
    /* Whole huge pages: faults on small ones would take as long as all the writing. */
    const size_t pages = ((size_t)longest + HUGE_PAGE_VALUES - 1) / HUGE_PAGE_VALUES;
    if (!workspace_scratch(&stream->inbox, pages * HUGE_PAGE_VALUES))
        return FTCT_NO_MEMORY;
    if (destination.sweep)
        whole_file_sweep(destination.path);
    return archive_writer_open(destination.path, ARCHIVE_SUBSPACES, metadata, &stream->writer);
}

ftct_status combined_write(Combined *combined, const Metadata *metadata, Destination destination)
{
    Communicator *comm = combined->comm;
    FTCT_TRY(comm_wait(comm, &combined->reducing));
    Stream stream = {.combined = combined};
    ftct_status status = comm_agree(comm, open_stream(&stream, metadata, destination));
    for (size_t number = 0; status == FTCT_OK && number < combined->routes.bundle_count; number++)
        status = pass_bundle(&stream, number);
    status = archive_writer_close(stream.writer, status == FTCT_OK ? stream.written : status,
                                  destination.durable);
    if (!comm->broken) /* else a transfer may still be writing to it */
        workspace_clear(&stream.inbox);
    return comm_agree(comm, status);
}

static ftct_status read_tiles(const Combined *combined, size_t number, ArchiveReader *reader,
                              double *values)
{
    const Layout *layout = combined->layout;
    const Routes *routes = &combined->routes;
    const Bundle *bundle = &routes->bundles[number];
    memset(values, 0, (size_t)bundle->length * sizeof *values);
    for (size_t i = 0; i < bundle->tile_count; i++) {
        const size_t tile = routes->order[bundle->first_tile + i];
        FTCT_TRY(
            archive_reader_read(reader, layout->scheme->subspaces[layout->tiles[tile].subspace],
                                &layout->tiles[tile].box, values + routes->places[tile].offset));
    }
    return FTCT_OK;
}

ftct_status combined_read(Combined *combined, ArchiveReader *reader)
{
    for (size_t number = 0; number < combined->routes.bundle_count; number++) {
        HeldBundle *held = combined->bundles[number];
        if (!held)
            continue;
        FTCT_TRY(data_acquire(&held->data, true));
        const ftct_status status = read_tiles(combined, number, reader, held->data.values);
        data_release(&held->data);
        FTCT_TRY(status);
    }
    return FTCT_OK;
}
