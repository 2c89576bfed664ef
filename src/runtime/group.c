#include "src/runtime/group.h"

#include <math.h>
#include <string.h>

#include "src/base/base.h"
#include "src/launch/link.h"
#include "src/plan/tree.h"

enum { PARCEL_VALUES = 1 << 15 };

static const double TICK_SECONDS = 0.05;

struct Parcel {
    Failure failure;
    double values[PARCEL_VALUES];
};

ftct_status group_open(Group *group, Graph *graph)
{
    group->messages = (Latch){.graph = graph};
    return ALLOCATE(group->parcels, 2);
}

void group_close(Group *group)
{
    free(group->parcels);
}

Address group_address(const Group *group, Direction direction, int peer, int64_t tag)
{
    return (Address){
        .direction = direction, .communicator = group->communicator, .peer = peer, .tag = tag};
}

static ftct_status check_alive(Group *group)
{
    group->broken |= link_draining();
    if (group->broken)
        return ftct_fail(FTCT_RANK_LOST, "a rank has died; the launch goes on in a new job");
    return FTCT_OK;
}

ftct_status group_wait(Group *group, const Latch *latch)
{
    for (bool closed = false; !closed;) {
        FTCT_TRY(check_alive(group));
        closed = latch_wait(latch, TICK_SECONDS);
        if (group->tick)
            group->tick(group->context);
    }
    return FTCT_OK;
}

ftct_status group_transfer(Group *group, Address address, void *bytes, size_t size)
{
    FTCT_TRY(check_alive(group));
    submit_byte_transfer(&(Order){.latch = &group->messages}, bytes, size, address);
    return group_wait(group, &group->messages);
}

ftct_status group_signal(Group *group, Address address)
{
    return group_transfer(group, address, group->parcels->values, 1);
}

static void merge_parcel(Parcel *own, const Parcel *other, Merge merge, size_t count)
{
    if (own->failure.status == FTCT_OK)
        own->failure = other->failure;
    for (size_t i = 0; i < count; i++)
        own->values[i] = merge == MERGE_SUM ? own->values[i] + other->values[i]
                                            : fmax(own->values[i], other->values[i]);
}

static ftct_status merge_over_tree(Group *group, Merge merge, size_t count)
{
    Parcel *own = &group->parcels[0], *other = &group->parcels[1];
    const size_t size = offsetof(Parcel, values) + count * sizeof *own->values;
    const TreeNode node = tree_node(group->rank, group->size);
    const int64_t tag = channel_tag(CHANNEL_MERGE, 0);
    for (int i = 0; i < node.child_count; i++) {
        FTCT_TRY(group_transfer(group, group_address(group, RECEIVE, node.children[i], tag), other,
                                size));
        merge_parcel(own, other, merge, count);
    }
    if (node.parent >= 0) {
        FTCT_TRY(group_transfer(group, group_address(group, SEND, node.parent, tag), own, size));
        FTCT_TRY(group_transfer(group, group_address(group, RECEIVE, node.parent, tag), own, size));
    }
    for (int i = node.child_count - 1; i >= 0; i--)
        FTCT_TRY(
            group_transfer(group, group_address(group, SEND, node.children[i], tag), own, size));
    return FTCT_OK;
}

ftct_status group_merge(Group *group, ftct_status status, Merge merge, double *values, size_t count)
{
    if (group->broken)
        return check_alive(group);
    if (status == FTCT_OK)
        status = graph_status(group->messages.graph);
    if (group->size == 1)
        return status;

    Parcel *own = group->parcels;
    own->failure = failure_keep(status);
    size_t done = 0;
    do {
        const size_t part = MIN(count - done, PARCEL_VALUES);
        for (size_t i = 0; i < part; i++)
            own->values[i] = status == FTCT_OK ? values[done + i] : 0;
        FTCT_TRY(merge_over_tree(group, merge, part));
        FTCT_TRY(failure_raise(&own->failure));
        for (size_t i = 0; status == FTCT_OK && i < part; i++)
            values[done + i] = own->values[i];
        done += part;
    } while (done < count);
    return status;
}

ftct_status group_agree(Group *group, ftct_status status)
{
    return group_merge(group, status, MERGE_MAX, NULL, 0);
}

/* Rank 0 asks for each part, so that it never holds more than one. */
static ftct_status pass_text(Group *group, int sender, const char *text, FILE *stream)
{
    const bool sends = group->rank == sender;
    const int peer = sends ? 0 : sender;
    const int64_t tag = channel_tag(CHANNEL_STREAM, 0);
    const Address forth = group_address(group, sends ? SEND : RECEIVE, peer, tag);
    const Address back = group_address(group, sends ? RECEIVE : SEND, peer, tag);
    char *part = (char *)group->parcels->values; /* ends with a NUL, and is empty after the last */
    const size_t room = sizeof group->parcels->values;
    do {
        FTCT_TRY(group_signal(group, back));
        if (sends) {
            const size_t length = strnlen(text, room - 1);
            memcpy(part, text, length);
            part[length] = '\0';
            text += length;
        }
        FTCT_TRY(group_transfer(group, forth, part, room));
        if (!sends)
            (void)fputs(part, stream); /* the stream's owner checks it */
    } while (*part);
    return FTCT_OK;
}

ftct_status group_collect_text(Group *group, const char *text, FILE *stream)
{
    if (group->rank == 0)
        (void)fputs(text, stream);
    for (int sender = 1; sender < group->size; sender++)
        if (group->rank == 0 || group->rank == sender)
            FTCT_TRY(pass_text(group, sender, text, stream));
    return FTCT_OK;
}
