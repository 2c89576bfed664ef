/* Moving the edge of a slab into its neighbour's halo. The message also tells whether the grid has
 * failed, so that its other slabs stop working.
 *
 * Planes that lie in one piece travel straight from slab to slab: their message is a second handle
 * on that part of the slab, and its tasks only put the transfer in order with the slab's own. */
#ifndef FTCT_HALO_H
#define FTCT_HALO_H

#include <stdatomic.h>

#include "codelets/kernels/slab.h"
#include "codelets/task.h"

/* Without handles where the slab has no neighbour. */
typedef struct {
    Data outbox, inbox;
} Mailbox;

/* A mailbox for each face, or none in a slab without halos. */
typedef struct {
    Mailbox (*at)[SIDE_COUNT]; /* [axis][side] */
    int dim;
} Mailboxes;

ftct_status mailboxes_create(Mailboxes *boxes, const Data *slab, const SlabShape *shape);
void mailboxes_destroy(Mailboxes *boxes);

typedef struct {
    Data *slab;
    const SlabShape *shape;
    Face face;
    atomic_bool *failed;
} Edge;

/* An inbox may be received into only while no task works on those planes. */
void submit_halo_pack(const TaskOptions *options, Edge edge, Data *outbox);
void submit_halo_unpack(const TaskOptions *options, Edge edge, Data *message);

/* Holds back what next writes the slab, until all that was submitted has read the outbox. */
void submit_halo_fence(const TaskOptions *options, Edge edge, Data *outbox);

#endif
