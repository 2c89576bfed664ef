/* The tasks of a combination: each bundle is accumulated, summed up its tree, and sent back down.
 */
#include "codelets/accumulate.h"
#include "codelets/compress.h"
#include "codelets/reduce.h"
#include "src/runtime/run.h"

enum { TAGS_A_BUNDLE = 2 };

typedef struct {
    ftct_run *run;
    HeldBundle *bundle;
    Order order;
    int64_t tag;
    int packets_moved;
} Reduction;

static Address address(const Reduction *reduction, Direction direction, int peer)
{
    Address address = group_address(&reduction->run->group, direction, peer, reduction->tag);
    address.meter = &reduction->run->figures.reduction_meter;
    return address;
}

static void reduce_exactly(const Reduction *reduction)
{
    const Order *order = &reduction->order;
    HeldBundle *bundle = reduction->bundle;
    const TreeNode *node = &bundle->node;
    for (int i = 0; i < node->child_count; i++) {
        submit_transfer(order, &bundle->inboxes[i], address(reduction, RECEIVE, node->children[i]));
        submit_reduce(order, &bundle->data, &bundle->inboxes[i]);
    }
    if (node->parent >= 0) {
        submit_transfer(order, &bundle->data, address(reduction, SEND, node->parent));
        submit_transfer(order, &bundle->data, address(reduction, RECEIVE, node->parent));
    }
    for (int i = node->child_count - 1; i >= 0; i--)
        submit_transfer(order, &bundle->data, address(reduction, SEND, node->children[i]));
}

static void move_packet(Reduction *reduction, Data *packet, Direction direction, int peer)
{
    PacketTransfer *transfer = &reduction->bundle->transfers[reduction->packets_moved++];
    submit_packet_transfer(&reduction->order, transfer, packet,
                           address(reduction, direction, peer));
}

/* The root takes its own sum from the packet that it sends down, so all ranks have the same bits.
 */
static void reduce_compressed(Reduction *reduction, double tolerance)
{
    const Order *order = &reduction->order;
    HeldBundle *bundle = reduction->bundle;
    const TreeNode *node = &bundle->node;
    for (int i = 0; i < node->child_count; i++) {
        move_packet(reduction, &bundle->inboxes[i], RECEIVE, node->children[i]);
        submit_decompress(order, &bundle->data, &bundle->inboxes[i], tolerance, true);
    }
    submit_compress(order, &bundle->packet, &bundle->data, tolerance);
    if (node->parent >= 0) {
        move_packet(reduction, &bundle->packet, SEND, node->parent);
        move_packet(reduction, &bundle->packet, RECEIVE, node->parent);
    }
    for (int i = node->child_count - 1; i >= 0; i--)
        move_packet(reduction, &bundle->packet, SEND, node->children[i]);
    submit_decompress(order, &bundle->data, &bundle->packet, tolerance, false);
}

void store_combine(ftct_run *run, Store *store, const double *coefficients, double tolerance)
{
    for (size_t number = 0; number < store->routes.bundle_count; number++) {
        HeldBundle *bundle = store->bundles[number];
        if (!bundle)
            continue;
        const int members = store->routes.bundles[number].member_count;
        const int priority = members > 1 ? PRIORITY_SHARED : PRIORITY_OWN_SUM;
        Reduction reduction = {.run = run,
                               .bundle = bundle,
                               .order = run_order(run, &store->reducing, priority, bundle->label),
                               .tag = channel_tag(CHANNEL_BUNDLE, TAGS_A_BUNDLE * number)};
        submit_accumulate(&reduction.order, &bundle->data, &bundle->tiles, coefficients);
        /* Each member compresses once, and their errors add up. */
        if (tolerance > 0 && members > 1)
            reduce_compressed(&reduction, tolerance / members);
        else
            reduce_exactly(&reduction);
    }
}
