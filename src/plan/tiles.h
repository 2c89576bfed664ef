/* Subspaces, cut into tiles. Tiles are numbered subspace by subspace, and are never listed: the box
 * of a tile and the tiles that a slab meets follow from how each subspace is cut. */
#ifndef FTCT_TILES_H
#define FTCT_TILES_H

#include "src/plan/cuts.h"

typedef struct {
    const ftct_scheme *scheme;
    SlabShape grid;     /* any; it gives the subspaces their boxes */
    Parts *parts;       /* one a subspace */
    size_t *first_tile; /* one a subspace, and one more */
    size_t tile_count;  /* below 2^31 */
} Tiling;

typedef struct {
    size_t subspace;
    Box box;
} Tile;

/* `grid_parts` tells for each grid how it is cut, so that the tiles can follow its slabs. */
ftct_status tiling_create(const Problem *problem, const Parts *grid_parts, int ranks,
                          Tiling *tiling);
void tiling_clear(Tiling *tiling);

Tile tiling_tile(const Tiling *tiling, size_t number);

/* Called for each tile that a piece meets. `box` is the piece's, moved by whole periods to meet the
 * tile, so a window that wraps around can meet one tile several times. */
typedef ftct_status MeetingFn(void *context, const Piece *piece, const Box *box, size_t tile,
                              const Box *tile_box);
ftct_status tiling_visit_meetings(const Tiling *tiling, const SlabShape *slab, MeetingFn *visit,
                                  void *context);

/* A far quicker walk over the numbers of those tiles, in runs of `count` from `first`. `within` may
 * flag a downset of the subspaces, which is then all that the walk enters. */
typedef void TileRunFn(void *context, size_t subspace, size_t first, size_t count);
void tiling_visit_tiles(const Tiling *tiling, const SlabShape *slab, const bool *within,
                        TileRunFn *visit, void *context);

#endif
