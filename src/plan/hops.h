/* The tree along which each tile is summed over the ranks that need it.
 *
 * Ranks are joined in blocks of 2, 4, 8 and so on. Where both halves of a block need a tile, the
 * rank that has the sum of one half sends it to the rank that has the other's; that is a hop. The
 * total goes back the same way. Two ranks thus meet in only one block, whatever the tile, so all
 * that one sends to the other can travel together. And a rank finds its hops without the rest. */
#ifndef FTCT_HOPS_H
#define FTCT_HOPS_H

#include "src/plan/layout.h"

typedef struct {
    int ranks;
    const int *old_owners; /* of each slab when it is summed */
    const int *new_owners; /* and when it is next sampled */
    bool partial;          /* only the subspaces that a grid shares with none but its neighbours */
} RouteRequest;

typedef struct {
    uint32_t tile, values;
    int from, to; /* ranks; `to` is NO_RANK at the root of the tile's tree */
} Hop;

enum { NO_RANK = -1 };

typedef struct {
    size_t count, capacity;
    Hop *items;
} Hops;

ftct_status hops_append(Hops *hops, Hop hop);

/* The size of the block in which two ranks meet grows with this, from 0. */
int hop_stage(int from, int to);

/* Appends the hops that end at `rank`, and one from it for each tile that it needs. */
ftct_status hops_of_rank(const Layout *layout, const RouteRequest *request, int rank, Hops *hops);

/* Receives some of the hops from one rank, in the order of their tiles. All that go from one rank
 * to another come in the same call. */
typedef ftct_status HopsFn(void *context, const Hop *hops, size_t count);

/* Goes through the hops of all ranks, in far less time than asking for each, and keeps none. */
ftct_status hops_visit_all(const Layout *layout, const RouteRequest *request, HopsFn *visit,
                           void *context);

#endif
