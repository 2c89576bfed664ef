/* This rank's part of a combined solution: the bundles that its slabs need, and no others. */
#ifndef FTCT_COMBINED_H
#define FTCT_COMBINED_H

#include "codelets/gather.h"
#include "codelets/transfer.h"
#include "src/plan/routes.h"
#include "src/runtime/grids/local_grids.h"

typedef struct {
    Data data;
    char label[32];
    Gather tiles;
    TreeNode node;
    Data *inboxes; /* one a child */

    /* Under compression. */
    Data packet;
    PacketTransfer *transfers; /* in and out for the parent, and for each child */
} HeldBundle;

typedef struct {
    const int *new_owners; /* that will sample from it; NULL for today's */
    bool partial;          /* see RouteRequest */
    double compression;    /* zfp's tolerance for what is sent; 0 for none */
} CombinedRequest;

typedef struct {
    Communicator *comm;
    const Layout *layout;
    double compression;
    Routes routes;
    HeldBundle **bundles; /* one a bundle of the routes; NULL where this rank has no part in it */
    Gather *pieces;       /* one a slab of the layout; empty where another rank samples it */
    Latch reducing;
    bool transitional; /* slabs move with it, so it serves one combination */
} Combined;

/* For the sum of these grids. Call combined_free afterwards, even if this fails. */
ftct_status combined_create(const LocalGrids *grids, CombinedRequest request, Combined **combined);
void combined_free(Combined *combined);

#endif
