/* What a slab's solver left at the end of a round, found again from the slab's pieces. */
#ifndef FTCT_OWN_RESULT_H
#define FTCT_OWN_RESULT_H

#include "src/runtime/grids/local_grid.h"

/* Fills `copy`, which is as long as the slab's array, with the values on the stored box. The pieces
 * are only read. */
ftct_status own_result_copy(const Slab *slab, const double *pieces, Workspace *workspace,
                            double *copy);

#endif
