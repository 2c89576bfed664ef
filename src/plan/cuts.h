/* How one grid is cut into slabs: along which axes, and with how deep a halo. */
#ifndef FTCT_CUTS_H
#define FTCT_CUTS_H

#include "src/plan/problem.h"

/* Into how many nearly equal parts each axis of a box is cut. They are numbered with axis 0's part
 * running fastest. */
typedef struct {
    int32_t along[MAX_DIM];
} Parts;

Parts parts_whole(void);

/* Over the first `dim` axes. */
int64_t parts_count(const Parts *parts, int dim);

/* Part number `index` of a box that starts at 0. */
Box parts_box(const Parts *parts, const Box *whole, int64_t index);

/* A good cut into just `count` slabs. False if they would be too thin. */
bool cuts_by_count(const Problem *problem, const SlabShape *shape, int64_t count, Parts *parts);

/* The cut that --max-slab-points asks for, as far as the halo allows. */
Parts cuts_by_size(const Problem *problem, const SlabShape *shape);

/* The planes of halo on each cut side; 0 if even one step's would not fit into a message. */
int32_t cuts_halo_depth(const Problem *problem, const Box *grid, const Parts *parts);

/* The stored points of the largest slab over those of the grid; infinite without a halo. */
double cuts_slab_share(const Problem *problem, const SlabShape *shape, const Parts *parts);

/* The most steps in one block of a slab. */
int64_t cuts_block_steps(const Problem *problem, const SlabShape *shape);

#endif
