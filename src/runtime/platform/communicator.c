#include "src/runtime/platform/communicator.h"

#include <limits.h>
#include <math.h>
#include <string.h>

#include "codelets/assert.h"
#include "src/base/base.h"
#include "src/launch/link.h"
#include "src/plan/tree.h"

enum { BUFFER_VALUES = 1 << 15 };

static const double TICK_SECONDS = 0.05;

struct MessageBuffer {
    Failure failure;
    uint64_t size_check;
    bool settled; /* no rank has a transfer under way, so the size checks must cancel */
    double values[BUFFER_VALUES];
};

ftct_status comm_open(Communicator *comm, Graph *graph)
{
    comm->messages = (Latch){.graph = graph};
    return ALLOCATE(comm->buffers, 2);
}

void comm_close(Communicator *comm)
{
    free(comm->buffers);
}

Address comm_address(Communicator *comm, Direction direction, int peer, Channel channel,
                     size_t number)
{
    return (Address){.direction = direction,
                     .communicator = comm->mpi,
                     .peer = peer,
                     .tag = ((int64_t)channel << 32) + (int64_t)number,
                     .meter = &comm->sent[channel]};
}

ftct_status comm_check(Communicator *comm)
{
    const bool abandoned = atomic_load(&comm->abandoned);
    comm->broken |= abandoned || link_draining();
    if (abandoned)
        return graph_status(comm->messages.graph);
    if (comm->broken)
        return ftct_fail(FTCT_RANK_LOST, "a rank has died; the launch goes on in a new job");
    return FTCT_OK;
}

static bool wait_and_tick(Communicator *comm, const Latch *latch, double seconds)
{
    const bool closed = latch_wait(latch, MIN(seconds, TICK_SECONDS));
    if (comm->tick)
        comm->tick(comm->context);
    return closed;
}

bool comm_wait_a_moment(Communicator *comm, const Latch *latch)
{
    return wait_and_tick(comm, latch, TICK_SECONDS);
}

ftct_status comm_wait(Communicator *comm, const Latch *latch)
{
    for (bool closed = false; !closed;) {
        FTCT_TRY(comm_check(comm));
        closed = comm_wait_a_moment(comm, latch);
    }
    return FTCT_OK;
}

ftct_status comm_settle(Communicator *comm)
{
    return comm_wait(comm, &comm->messages.graph->everything);
}

ftct_status comm_settle_within(Communicator *comm, double seconds)
{
    const double end = seconds_now() + seconds;
    for (bool closed = false; !closed && seconds_now() < end;) {
        FTCT_TRY(comm_check(comm));
        closed = wait_and_tick(comm, &comm->messages.graph->everything, end - seconds_now());
    }
    return FTCT_OK;
}

ftct_status comm_transfer(Communicator *comm, Address address, void *bytes, size_t size)
{
    FTCT_TRY(comm_check(comm));
    submit_byte_transfer(&(TaskOptions){.latch = &comm->messages}, bytes, size, address);
    return comm_wait(comm, &comm->messages);
}

ftct_status comm_signal(Communicator *comm, Address address)
{
    return comm_transfer(comm, address, comm->buffers->values, 1);
}

static void reduce_into(MessageBuffer *own, const MessageBuffer *other, AllreduceKind kind,
                        size_t count)
{
    if (own->failure.status == FTCT_OK)
        own->failure = other->failure;
    own->size_check += other->size_check;
    own->settled &= other->settled;
    for (size_t i = 0; i < count; i++)
        own->values[i] = kind == ALLREDUCE_SUM ? own->values[i] + other->values[i]
                                               : fmax(own->values[i], other->values[i]);
}

/* All ranks wait for these few bytes, so they pass any bundles. */
static void post_buffer(Communicator *comm, Direction direction, int peer, MessageBuffer *buffer,
                        size_t count)
{
    submit_byte_transfer(&(TaskOptions){.latch = &comm->messages, .priority = INT_MAX}, buffer,
                         offsetof(MessageBuffer, values) + count * sizeof *buffer->values,
                         comm_address(comm, direction, peer, CHANNEL_ALLREDUCE, 0));
}

static ftct_status pass_buffer(Communicator *comm, Direction direction, int peer,
                               MessageBuffer *buffer, size_t count)
{
    FTCT_TRY(comm_check(comm));
    post_buffer(comm, direction, peer, buffer, count);
    return comm_wait(comm, &comm->messages);
}

/* The two halves of the tree swap their results, which saves the root's answer a hop. */
static ftct_status reduce_over_tree(Communicator *comm, RankSet set, AllreduceKind kind,
                                    size_t count)
{
    MessageBuffer *own = &comm->buffers[0], *other = &comm->buffers[1];
    const TreeNode node = tree_node_in_halves(comm->rank / set.stride, set.count);
    for (int i = 0; i < node.child_count; i++) {
        FTCT_TRY(pass_buffer(comm, RECEIVE, rank_set_member(set, node.children[i]), other, count));
        reduce_into(own, other, kind, count);
    }
    if (node.twin >= 0) {
        const int twin = rank_set_member(set, node.twin);
        FTCT_TRY(comm_check(comm));
        post_buffer(comm, SEND, twin, own, count);
        FTCT_TRY(pass_buffer(comm, RECEIVE, twin, other, count));
        if (twin < comm->rank && other->failure.status != FTCT_OK)
            own->failure = other->failure;
        reduce_into(own, other, kind, count);
    } else if (node.parent >= 0) {
        FTCT_TRY(pass_buffer(comm, SEND, rank_set_member(set, node.parent), own, count));
        FTCT_TRY(pass_buffer(comm, RECEIVE, rank_set_member(set, node.parent), own, count));
    }
    for (int i = node.child_count - 1; i >= 0; i--)
        FTCT_TRY(pass_buffer(comm, SEND, rank_set_member(set, node.children[i]), own, count));
    return FTCT_OK;
}

ftct_status comm_maximum_among(Communicator *comm, RankSet set, double *values, size_t count)
{
    ASSERT(count <= BUFFER_VALUES);
    memcpy(comm->buffers->values, values, count * sizeof *values);
    FTCT_TRY(reduce_over_tree(comm, set, ALLREDUCE_MAX, count));
    memcpy(values, comm->buffers->values, count * sizeof *values);
    return FTCT_OK;
}

static ftct_status reduce_and_check(Communicator *comm, AllreduceKind kind, size_t count)
{
    MessageBuffer *own = comm->buffers;
    const Graph *graph = comm->messages.graph;
    own->settled = latch_is_closed(&graph->everything);
    own->size_check = atomic_load(&graph->size_check);
    FTCT_TRY(reduce_over_tree(comm, (RankSet){0, 1, comm->size}, kind, count));
    FTCT_TRY(failure_raise(&own->failure));
    if (own->settled && own->size_check != 0)
        return ftct_fail(FTCT_RUNTIME_ERROR,
                         "two ranks disagreed on the size of a message; give every rank the same "
                         "options, files and solver");
    return FTCT_OK;
}

ftct_status comm_allreduce(Communicator *comm, ftct_status status, AllreduceKind kind,
                           double *values, size_t count)
{
    if (comm->broken)
        return comm_check(comm);
    if (status == FTCT_OK)
        status = graph_status(comm->messages.graph);
    if (comm->size == 1)
        return status;

    MessageBuffer *own = comm->buffers;
    own->failure = failure_keep(status);
    size_t done = 0;
    do {
        const size_t part = MIN(count - done, BUFFER_VALUES);
        for (size_t i = 0; i < part; i++)
            own->values[i] = status == FTCT_OK ? values[done + i] : 0;
        FTCT_TRY(reduce_and_check(comm, kind, part));
        for (size_t i = 0; status == FTCT_OK && i < part; i++)
            values[done + i] = own->values[i];
        done += part;
    } while (done < count);
    return status;
}

ftct_status comm_agree(Communicator *comm, ftct_status status)
{
    return comm_allreduce(comm, status, ALLREDUCE_MAX, NULL, 0);
}

/* Rank 0 asks for each part, so that it never holds more than one. */
static ftct_status pass_text(Communicator *comm, int sender, const char *text, FILE *stream)
{
    const bool sends = comm->rank == sender;
    const int peer = sends ? 0 : sender;
    const Address forth = comm_address(comm, sends ? SEND : RECEIVE, peer, CHANNEL_STREAM, 0);
    const Address back = comm_address(comm, sends ? RECEIVE : SEND, peer, CHANNEL_STREAM, 0);
    char *part = (char *)comm->buffers->values; /* ends with a NUL, and is empty after the last */
    const size_t room = sizeof comm->buffers->values;
    do {
        FTCT_TRY(comm_signal(comm, back));
        if (sends) {
            const size_t length = strnlen(text, room - 1);
            memcpy(part, text, length);
            part[length] = '\0';
            text += length;
        }
        FTCT_TRY(comm_transfer(comm, forth, part, room));
        if (!sends)
            (void)fputs(part, stream); /* the stream's owner checks it */
    } while (*part);
    return FTCT_OK;
}

ftct_status comm_collect_text(Communicator *comm, const char *text, FILE *stream)
{
    if (comm->rank == 0)
        (void)fputs(text, stream);
    for (int sender = 1; sender < comm->size; sender++)
        if (comm->rank == 0 || comm->rank == sender)
            FTCT_TRY(pass_text(comm, sender, text, stream));
    return FTCT_OK;
}
