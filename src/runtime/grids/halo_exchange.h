/* Refreshing the halos of a cut grid before a block of steps. */
#ifndef FTCT_HALO_EXCHANGE_H
#define FTCT_HALO_EXCHANGE_H

#include "src/runtime/grids/local_grid.h"

/* Submits the tasks and transfers for this rank's slabs. Every rank of the grid does so. */
void halo_exchange_submit(LocalGrid *grid);

#endif
