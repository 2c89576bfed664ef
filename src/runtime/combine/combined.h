/* This rank's part of a combined solution: the tiles that its slabs need, and no others. */
#ifndef FTCT_COMBINED_H
#define FTCT_COMBINED_H

#include "codelets/gather.h"
#include "codelets/transfer.h"
#include "src/plan/routes.h"
#include "src/runtime/grids/local_grids.h"

/* Sums go up towards their root, and totals come back down. */
typedef enum { WAY_UP, WAY_DOWN, WAY_COUNT } Way;

/* A bundle or an inbox. */
typedef struct {
    const Bundle *route;
    Data data;
    char label[32];
    Gather pieces; /* of this rank's slabs, which add up to a bundle */
    Gather tiles;  /* a bundle's in the inboxes, or an inbox's in the bundles */

    /* Under compression, where it has a peer. */
    Data packet;
    PacketTransfer transfers[WAY_COUNT];
} HeldBundle;

typedef struct {
    const int *new_owners; /* that will sample from it; NULL for today's */
    bool partial;          /* see RouteRequest */
    double compression;    /* the greatest error that sending may cause; 0 for none */
} CombinedRequest;

typedef struct {
    Communicator *comm;
    const Layout *layout;
    double compression;
    Routes routes;
    HeldBundle *bundles, *inboxes; /* one for each of the routes' */
    Gather *pieces;                /* one a slab of the layout; empty where another samples it */

    /* A block can take seconds, and sums that others wait for must not queue behind it. So a rank
     * that relays sums lets each sample read `gate`, which is written after all of `relays`. */
    Data gate;
    Gather relays;

    Latch reducing;
    bool transitional; /* slabs move with it, so it serves one combination */
} Combined;

/* For the sum of these grids. Call combined_free afterwards, even if this fails. */
ftct_status combined_create(const LocalGrids *grids, CombinedRequest request, Combined **combined);
void combined_free(Combined *combined);

#endif
