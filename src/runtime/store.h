/* This rank's part of a combined solution: the bundles that its slabs need, and no others. */
#ifndef FTCT_STORE_H
#define FTCT_STORE_H

#include "codelets/gather.h"
#include "codelets/transfer.h"
#include "ftct/run.h"
#include "src/plan/routes.h"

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
    Routes routes;
    HeldBundle **bundles; /* one a bundle of the routes; NULL where this rank has no part in it */
    size_t slab_count;
    Gather *pieces; /* one a slab of the layout; empty where another rank takes it */
    Latch reducing;
    bool transitional; /* its givers differ from its takers, so it serves one combination */
} Store;

/* The run's slabs give to it. `takers` are the owners that will be sampled from it. */
ftct_status store_create(ftct_run *run, const int *takers, bool partial, Store **store);
void store_free(Store *store);

/* Submits the accumulation of the slabs' pieces and its reduction across ranks; collective. The
 * coefficients must last until `reducing` closes. A tolerance of 0 means no compression. */
void store_combine(ftct_run *run, Store *store, const double *coefficients, double tolerance);

/* Collective: writes the run's state and this store as one file. */
ftct_status store_write(ftct_run *run, Store *store, const char *path, bool durable);

struct ArchiveReader;
ftct_status store_read(const ftct_run *run, Store *store, struct ArchiveReader *reader);

#endif
