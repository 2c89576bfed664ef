/* How grids are cut into slabs, and subspaces into tiles. A slab is the unit of ownership, and a
 * tile the unit of reduction. Every rank finds the same layout. */
#ifndef FTCT_LAYOUT_H
#define FTCT_LAYOUT_H

#include "src/plan/problem.h"

typedef struct {
    size_t grid;
    SlabShape shape;
    double cost; /* of a step, as predicted */
} SlabSpec;

typedef struct {
    size_t subspace;
    Box box;
} Tile;

typedef struct {
    const ftct_scheme *scheme;
    size_t slab_count, slab_capacity;
    SlabSpec *slabs;
    size_t *first_slab; /* one a grid, and one more */
    size_t tile_count, tile_capacity;
    Tile *tiles;
    size_t *first_tile; /* one a subspace, and one more */
} Layout;

ftct_status layout_create(const Problem *problem, int ranks, Layout *layout);
void layout_clear(Layout *layout);

/* The second half of layout_create. */
ftct_status layout_cut_tiles(const Problem *problem, Layout *layout);

/* Called for each tile that a piece meets. `box` is the piece's, moved by whole periods to meet the
 * tile; `matches` says that piece and tile are the same array. */
typedef ftct_status MeetingFn(void *context, const Piece *piece, const Box *box, size_t tile,
                              bool matches);
ftct_status layout_visit_meetings(const Layout *layout, size_t slab, MeetingFn *visit,
                                  void *context);

/* Where part number `index` of `parts` nearly equal ones begins. */
int32_t even_cut(int32_t size, int64_t parts, int64_t index);

#endif
