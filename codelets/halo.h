/* Moving the edge of a slab into its neighbour's halo. The message also tells whether the grid has
 * failed, so that its other slabs stop working. */
#ifndef FTCT_HALO_H
#define FTCT_HALO_H

#include <stdatomic.h>

#include "codelets/kernels/slab.h"
#include "codelets/task.h"

typedef enum { SIDE_BELOW, SIDE_ABOVE, SIDE_COUNT } Side;

/* The doubles of a message across this side; 0 where the slab has no neighbour. */
int64_t halo_message_length(const SlabShape *shape, Side side);

void submit_halo_pack(const Order *order, Data *message, Data *slab, const SlabShape *shape,
                      Side side, atomic_bool *failed);
void submit_halo_unpack(const Order *order, Data *slab, Data *message, const SlabShape *shape,
                        Side side, atomic_bool *failed);

#endif
