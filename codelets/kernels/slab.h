/* The shape of a slab: the planes of a component grid that one handle holds, most often all. */
#ifndef FTCT_SLAB_H
#define FTCT_SLAB_H

#include <stddef.h>

#include "codelets/kernels/box.h"

typedef struct {
    uint8_t at[MAX_DIM]; /* 0 beyond the last axis, so that memcmp compares levels */
} Level;

enum { NOT_SPLIT = -1 };

typedef struct {
    int dim, fields;
    Level level;
    Level coarsest; /* hierarchisation stops here */
    bool periodic[MAX_DIM];
    int split_axis;                 /* or NOT_SPLIT, and then the rest is 0 */
    int32_t first, count;           /* the planes that it owns */
    int32_t halo_below, halo_above; /* the planes that it stores beside them */
} SlabShape;

/* 2^level, and one more on a closed axis. */
int32_t axis_points(int level, bool periodic);

/* In the indices of the whole grid. On a periodic axis a halo reaches below 0 or past the end. */
Box slab_owned_box(const SlabShape *shape);
Box slab_stored_box(const SlabShape *shape);

/* A whole subspace. Along an axis it has all points of the coarsest level, or the 2^(level-1) that
 * a finer level adds. Only dim, fields, coarsest and periodic of `shape` count. */
Box subspace_box(const SlabShape *shape, Level subspace);

/* A hierarchised slab is a row of pieces, one for each subspace between `coarsest` and `level`.
 * The piece of a whole grid is the whole subspace. A split slab is transformed as if the grid were
 * zero outside it, so its piece is a window along the split axis, and the pieces of a grid's slabs
 * add up to the subspace. On a periodic axis a window may reach past either end, even several
 * times, and wraps around. The windows also hold all that restoring the slab's values needs. */
typedef struct {
    size_t index;
    Level subspace;
    Box box;
    int64_t offset; /* of its values in the slab's array */
} Piece;

size_t slab_piece_count(const SlabShape *shape);
Piece slab_first_piece(const SlabShape *shape);

/* False after the last. */
bool slab_next_piece(const SlabShape *shape, Piece *piece);

/* The doubles that hold the slab in either form: values with their halo, or pieces. */
int64_t slab_capacity(const SlabShape *shape);

/* Pieces are in order of level, with the axis of rank 0 running fastest and a split axis slowest.
 */
int slab_piece_axis(const SlabShape *shape, int rank);

/* The rest is about the split axis of a split slab. */
typedef struct {
    int32_t first, count;
} Planes;

/* The planes of `level` that the slab reaches once the finer levels are lifted off. */
Planes slab_window(const SlabShape *shape, int level);

/* That window with room to lift `level` itself; both its ends are even. */
Planes slab_padded_window(const SlabShape *shape, int level, Planes window);

/* The planes of the pieces' windows, summed from the coarsest level up to `level`. */
int64_t slab_piece_planes(const SlabShape *shape, int level);

#endif
