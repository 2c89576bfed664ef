/* The shape of a slab: the box of a component grid that one handle holds, most often all of it. */
#ifndef FTCT_SLAB_H
#define FTCT_SLAB_H

#include <stddef.h>

#include "codelets/kernels/axis.h"
#include "codelets/kernels/box.h"
#include "codelets/kernels/range.h"

typedef struct {
    uint8_t at[MAX_DIM]; /* 0 beyond the last axis, so that memcmp compares levels */
} Level;

/* An odd node is predicted by the polynomial through this many even ones. */
enum { LINEAR_ORDER = 2, HIGHEST_ORDER = 6 };

/* A slab's part of one axis. All is 0 where the grid is not cut. */
typedef struct {
    int32_t first, count;           /* the planes that it owns */
    int32_t halo_below, halo_above; /* the planes that it stores beside them */
} Cut;

typedef struct {
    int dim, fields;
    int order; /* of the basis: 2, 4 or 6 */
    Level level;

    /* Hierarchisation stops here: at `level` on a passive axis, and at 1 or more on a zero one. */
    Level coarsest;
    Axis axes[MAX_DIM];
    Cut cuts[MAX_DIM];
} SlabShape;

bool slab_is_cut(const SlabShape *shape);
bool slab_is_cut_along(const SlabShape *shape, int axis);

/* The slab that owns a box of a grid. It is cut along the axes that the box does not span, with
 * halos[axis] planes on each side that has a neighbour. `halos` may be NULL. */
SlabShape slab_of_box(const SlabShape *grid, const Box *owned, const int32_t *halos);

/* In the stored points of the whole grid. On a periodic axis a halo reaches past the ends. */
Box slab_grid_box(const SlabShape *shape);
Box slab_owned_box(const SlabShape *shape);
Box slab_stored_box(const SlabShape *shape);

/* Where the first owned value lies in an array on the stored box. */
int64_t slab_owned_offset(const SlabShape *shape);

/* A whole subspace. Along an axis it has all points of the coarsest level, or the 2^(level-1) that
 * a finer level adds. Only dim, fields, coarsest and axes of `shape` count. */
Box subspace_box(const SlabShape *shape, Level subspace);

/* A hierarchised slab is a row of pieces, one for each subspace between `coarsest` and `level`, in
 * order of level with axis 0 running fastest. The piece of a whole grid is the whole subspace.
 *
 * A cut slab is transformed as if the grid were zero outside it, so its piece is a window along
 * each cut axis, and the pieces of a grid's slabs add up to the subspace. On a periodic axis a
 * window may reach past either end, even several times, and wraps around. The windows also hold all
 * that restoring the slab's values needs. */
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

/* The planes of the pieces along an axis, summed over its levels. */
int64_t slab_piece_planes(const SlabShape *shape, int axis);

/* The nodes that the slab owns along an axis. */
Range slab_owned_nodes(const SlabShape *shape, int axis);

/* The nodes of `level` that one level of lifting connects with `nodes`, in either direction. */
Range slab_window(const SlabShape *shape, int axis, int level, Range nodes);

/* The k for which node 2 * k + parity is among `nodes`. */
static inline Range nodes_of_parity(Range nodes, int parity)
{
    const int64_t begin = nodes.begin - parity, end = nodes.end - parity;
    return (Range){(begin + (begin & 1)) / 2, (end + (end & 1)) / 2};
}

/* Halos are exchanged axis by axis, from axis 0 up. The planes that cross a face include the halos
 * of earlier axes, and so the corners arrive without messages of their own. */
typedef enum { SIDE_BELOW, SIDE_ABOVE, SIDE_COUNT } Side;

typedef struct {
    int axis;
    Side side;
} Face;

/* 0 where the slab has no neighbour. */
int32_t slab_halo_depth(const SlabShape *shape, Face face);

/* The depth of the shallowest halo, which bounds the steps between exchanges. 0 without any. */
int32_t slab_least_halo_depth(const SlabShape *shape);

/* The planes just inside a face, or the halo just outside it. */
Box slab_face_box(const SlabShape *shape, Face face, bool inside);

/* True if those boxes are contiguous in the slab's array. */
bool slab_faces_contiguous(const SlabShape *shape, int axis);

/* The doubles that the messages of all other faces take beside the slab. */
int64_t slab_mailbox_values(const SlabShape *shape);

#endif
