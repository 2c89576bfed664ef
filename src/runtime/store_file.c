/* A store to and from a file. Rank 0 writes, and holds one foreign bundle at a time. */
#include <string.h>

#include "codelets/workspace.h"
#include "src/base/base.h"
#include "src/base/whole_file.h"
#include "src/io/archive/archive.h"
#include "src/launch/link.h"
#include "src/runtime/run.h"

typedef struct {
    ftct_run *run;
    Store *store;
    ArchiveWriter *writer;
    ftct_status written; /* after a failure, bundles are still received, since their senders wait */
    Workspace inbox;
} Stream;

static int root_of(const Store *store, size_t number)
{
    const Bundle *bundle = &store->routes.bundles[number];
    return bundle->members[bundle->root];
}

static void write_bundle(Stream *stream, size_t number, const double *values)
{
    const Layout *layout = &stream->run->plan.layout;
    const Routes *routes = &stream->store->routes;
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
    Group *group = &stream->run->group;
    HeldBundle *held = stream->store->bundles[number];
    const int root = root_of(stream->store, number);
    const int64_t tag = channel_tag(CHANNEL_STREAM, 0);
    if (group->rank == 0 && held) {
        stream->written =
            stream->written == FTCT_OK ? data_acquire(&held->data, false) : stream->written;
        if (stream->written == FTCT_OK) {
            write_bundle(stream, number, held->data.values);
            data_release(&held->data);
        }
    } else if (group->rank == 0) {
        const size_t size = (size_t)stream->store->routes.bundles[number].length * sizeof(double);
        double *values = stream->inbox.scratch;
        FTCT_TRY(group_signal(group, group_address(group, SEND, root, tag)));
        FTCT_TRY(group_transfer(group, group_address(group, RECEIVE, root, tag), values, size));
        write_bundle(stream, number, values);
    } else if (group->rank == root && stream->store->routes.bundles[number].members[0] != 0) {
        FTCT_TRY(group_signal(group, group_address(group, RECEIVE, 0, tag)));
        submit_transfer(&(Order){.latch = &group->messages, .label = held->label}, &held->data,
                        group_address(group, SEND, 0, tag));
        return group_wait(group, &group->messages);
    }
    return FTCT_OK;
}

static ftct_status open_stream(Stream *stream, const char *path)
{
    const Routes *routes = &stream->store->routes;
    if (stream->run->group.rank > 0)
        return FTCT_OK;
    int64_t longest = 0;
    for (size_t number = 0; number < routes->bundle_count; number++)
        if (!stream->store->bundles[number])
            longest = MAX(longest, routes->bundles[number].length);
    /* Whole huge pages: faults on small ones would take as long as all the writing. */
    const size_t pages = ((size_t)longest + HUGE_PAGE_VALUES - 1) / HUGE_PAGE_VALUES;
    if (!workspace_scratch(&stream->inbox, pages * HUGE_PAGE_VALUES))
        return FTCT_NO_MEMORY;
    if (link_generation() > 0)
        whole_file_sweep(path);
    return archive_writer_open(path, ARCHIVE_SUBSPACES, &stream->run->state, &stream->writer);
}

ftct_status store_write(ftct_run *run, Store *store, const char *path, bool durable)
{
    Group *group = &run->group;
    FTCT_TRY(group_wait(group, &store->reducing));
    Stream stream = {.run = run, .store = store};
    ftct_status status = group_agree(group, open_stream(&stream, path));
    for (size_t number = 0; status == FTCT_OK && number < store->routes.bundle_count; number++)
        status = pass_bundle(&stream, number);
    status =
        archive_writer_close(stream.writer, status == FTCT_OK ? stream.written : status, durable);
    if (!group->broken) /* else a transfer may still be writing to it */
        workspace_clear(&stream.inbox);
    return group_agree(group, status);
}

static ftct_status read_tiles(const ftct_run *run, const Routes *routes, size_t number,
                              ArchiveReader *reader, double *values)
{
    const Layout *layout = &run->plan.layout;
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

ftct_status store_read(const ftct_run *run, Store *store, ArchiveReader *reader)
{
    for (size_t number = 0; number < store->routes.bundle_count; number++) {
        HeldBundle *held = store->bundles[number];
        if (!held)
            continue;
        FTCT_TRY(data_acquire(&held->data, true));
        const ftct_status status =
            read_tiles(run, &store->routes, number, reader, held->data.values);
        data_release(&held->data);
        FTCT_TRY(status);
    }
    return FTCT_OK;
}
