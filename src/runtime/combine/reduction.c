#include "src/runtime/combine/reduction.h"

#include <math.h>

#include "codelets/accumulate.h"
#include "codelets/compress.h"
#include "codelets/reduce.h"

enum { TAGS_A_MESSAGE = 2 }; /* for a packet's size and its bytes */

/* Under compression, half of the tolerance is shared among the hops up. With the other half, the
 * root rounds the totals to multiples of `step`. Every hop down is finer than that and is rounded
 * again, so that all ranks get the same values however often they are packed. */
typedef struct {
    Combined *combined;
    int64_t round;
    double step;
    double tolerances[WAY_COUNT];
} Reduction;

static TaskOptions options_for(const Reduction *reduction, const HeldBundle *held)
{
    return (TaskOptions){.latch = &reduction->combined->reducing,
                         .priority = held->route->shared ? PRIORITY_SHARED : PRIORITY_OWN_SUM,
                         .label = held->label,
                         .round = reduction->round,
                         .attempt = 1};
}

/* Moves `data` to or from the peer of a bundle or an inbox. */
static void transfer(const Reduction *reduction, HeldBundle *held, Data *data, Direction direction,
                     Way way)
{
    const TaskOptions options = options_for(reduction, held);
    const size_t tag = TAGS_A_MESSAGE * (WAY_COUNT * (size_t)held->route->serial + way);
    const Address address =
        comm_address(reduction->combined->comm, direction, held->route->peer, CHANNEL_BUNDLE, tag);
    if (!held->packet.handle) {
        submit_transfer(&options, data, address);
        return;
    }
    if (direction == SEND)
        submit_compress(&options, &held->packet, data, reduction->tolerances[way]);
    submit_packet_transfer(&options, &held->transfers[way], &held->packet, address);
    if (direction == RECEIVE)
        submit_decompress(&options, data, &held->packet, reduction->tolerances[way]);
}

static void total_bundle(const Reduction *reduction, HeldBundle *bundle, const double *coefficients)
{
    const TaskOptions options = options_for(reduction, bundle);
    submit_accumulate(&options, &bundle->data, &bundle->pieces, coefficients);
    if (bundle->tiles.part_count > 0)
        submit_reduce(&options, &bundle->data, &bundle->tiles);
    if (bundle->route->peer != NO_RANK) {
        transfer(reduction, bundle, &bundle->data, SEND, WAY_UP);
        transfer(reduction, bundle, &bundle->data, RECEIVE, WAY_DOWN);
    }
    if (reduction->step > 0 && bundle->route->shared)
        submit_round(&options, &bundle->data, reduction->step);
}

static void answer_child(const Reduction *reduction, HeldBundle *inbox)
{
    const size_t twin = inbox->route->twin;
    const TaskOptions options = options_for(reduction, inbox);
    if (twin == NOT_HELD)
        submit_collect(&options, &inbox->data, &inbox->tiles);
    Data *totals = twin == NOT_HELD ? &inbox->data : &reduction->combined->bundles[twin].data;
    transfer(reduction, inbox, totals, SEND, WAY_DOWN);
}

void reduction_submit(Combined *combined, const double *coefficients, int64_t round)
{
    const Routes *routes = &combined->routes;
    Reduction reduction = {.combined = combined, .round = round};
    if (combined->compression > 0 && combined->comm->size > 1) {
        reduction.step = ldexp(1, ilogb(combined->compression));
        reduction.tolerances[WAY_UP] = combined->compression / 2 / (combined->comm->size - 1);
        reduction.tolerances[WAY_DOWN] = reduction.step / 4;
    }
    for (size_t i = 0; i < routes->inbox_count; i++)
        transfer(&reduction, &combined->inboxes[i], &combined->inboxes[i].data, RECEIVE, WAY_UP);

    /* What other ranks wait for is submitted first. */
    size_t next = 0;
    for (; next < routes->bundle_count && routes->bundles[next].shared; next++)
        total_bundle(&reduction, &combined->bundles[next], coefficients);
    for (size_t i = routes->inbox_count; i-- > 0;)
        answer_child(&reduction, &combined->inboxes[i]);
    if (combined->gate.handle) {
        const TaskOptions options = options_for(&reduction, combined->inboxes);
        submit_gate(&options, &combined->gate, &combined->relays);
    }
    for (; next < routes->bundle_count; next++)
        total_bundle(&reduction, &combined->bundles[next], coefficients);
}
