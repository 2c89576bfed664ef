/* Giving a slab the interpolant of another grid on the same domain. */
#ifndef FTCT_REGRID_H
#define FTCT_REGRID_H

#include "src/grid/view.h"

/* Fills the slab_capacity() doubles of `values` for a part of the source grid. */
typedef ftct_status PartReader(const void *context, const SlabShape *part, Workspace *workspace,
                               double *values);

typedef struct {
    SlabShape grid; /* whole; its order is that of the interpolation */
    PartReader *read;
    const void *context;
} RegridSource;

/* Adds `factor` times the interpolant to the values that the slab owns. It reads only the parts of
 * the source that lie near the slab. */
ftct_status regrid_add(const RegridSource *source, double factor, const ftct_grid *slab);

#endif
