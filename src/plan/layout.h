/* How grids are cut into slabs, and subspaces into tiles. A slab is the unit of ownership, and a
 * tile the unit of reduction. Every rank finds the same layout. */
#ifndef FTCT_LAYOUT_H
#define FTCT_LAYOUT_H

#include "src/plan/groups.h"
#include "src/plan/tiles.h"

typedef struct {
    size_t grid;
    SlabShape shape;
    double cost; /* of a step, as predicted */
} SlabSpec;

typedef struct {
    const ftct_scheme *scheme;
    size_t slab_count, slab_capacity;
    SlabSpec *slabs;
    size_t *first_slab; /* one a grid, and one more */
    Parts *parts;       /* one a grid; only an estimate for boxes that a solver chose */
    int *packed_owners; /* one a slab: a placement that the cuts were made for, or NULL */
    Tiling tiling;
} Layout;

/* `groups` gives the boxes of a solver that is itself parallel, and is NULL for any other. */
ftct_status layout_create(const Problem *problem, int ranks, const Groups *groups, Layout *layout);
void layout_clear(Layout *layout);

/* The slab of the same grid beyond a face, wrapping around. Not for boxes that a solver chose. */
size_t layout_neighbour(const Layout *layout, size_t slab, Face face);

#endif
