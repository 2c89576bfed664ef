#include "src/runtime/combine/reduction.h"

#include "codelets/accumulate.h"
#include "codelets/compress.h"
#include "codelets/reduce.h"

enum { TAGS_A_BUNDLE = 2 };

typedef struct {
    Communicator *comm;
    HeldBundle *bundle;
    TaskOptions options;
    size_t first_tag;
    int packets_moved;
} Reduction;

static Address address(const Reduction *reduction, Direction direction, int peer)
{
    return comm_address(reduction->comm, direction, peer, CHANNEL_BUNDLE, reduction->first_tag);
}

static void reduce_exactly(const Reduction *reduction)
{
    const TaskOptions *options = &reduction->options;
    HeldBundle *bundle = reduction->bundle;
    const TreeNode *node = &bundle->node;
    for (int i = 0; i < node->child_count; i++) {
        submit_transfer(options, &bundle->inboxes[i],
                        address(reduction, RECEIVE, node->children[i]));
        submit_reduce(options, &bundle->data, &bundle->inboxes[i]);
    }
    if (node->parent >= 0) {
        submit_transfer(options, &bundle->data, address(reduction, SEND, node->parent));
        submit_transfer(options, &bundle->data, address(reduction, RECEIVE, node->parent));
    }
    for (int i = node->child_count - 1; i >= 0; i--)
        submit_transfer(options, &bundle->data, address(reduction, SEND, node->children[i]));
}

static void move_packet(Reduction *reduction, Data *packet, Direction direction, int peer)
{
    PacketTransfer *transfer = &reduction->bundle->transfers[reduction->packets_moved++];
    submit_packet_transfer(&reduction->options, transfer, packet,
                           address(reduction, direction, peer));
}

/* The root takes its own sum from the packet that it sends down, so all ranks have the same bits.
 */
static void reduce_compressed(Reduction *reduction, double tolerance)
{
    const TaskOptions *options = &reduction->options;
    HeldBundle *bundle = reduction->bundle;
    const TreeNode *node = &bundle->node;
    for (int i = 0; i < node->child_count; i++) {
        move_packet(reduction, &bundle->inboxes[i], RECEIVE, node->children[i]);
        submit_decompress(options, &bundle->data, &bundle->inboxes[i], tolerance, true);
    }
    submit_compress(options, &bundle->packet, &bundle->data, tolerance);
    if (node->parent >= 0) {
        move_packet(reduction, &bundle->packet, SEND, node->parent);
        move_packet(reduction, &bundle->packet, RECEIVE, node->parent);
    }
    for (int i = node->child_count - 1; i >= 0; i--)
        move_packet(reduction, &bundle->packet, SEND, node->children[i]);
    submit_decompress(options, &bundle->data, &bundle->packet, tolerance, false);
}

void reduction_submit(Combined *combined, const double *coefficients, int64_t round)
{
    for (size_t number = 0; number < combined->routes.bundle_count; number++) {
        HeldBundle *bundle = combined->bundles[number];
        if (!bundle)
            continue;
        const int members = combined->routes.bundles[number].member_count;
        const int priority = members > 1 ? PRIORITY_SHARED : PRIORITY_OWN_SUM;
        Reduction reduction = {.comm = combined->comm,
                               .bundle = bundle,
                               .options = {.latch = &combined->reducing,
                                           .priority = priority,
                                           .label = bundle->label,
                                           .round = round,
                                           .attempt = 1},
                               .first_tag = TAGS_A_BUNDLE * number};
        submit_accumulate(&reduction.options, &bundle->data, &bundle->tiles, coefficients);
        /* Each member compresses once, and their errors add up. */
        if (bundle->packet.handle)
            reduce_compressed(&reduction, combined->compression / members);
        else
            reduce_exactly(&reduction);
    }
}
