/* The greatest surpluses in a few pieces of a slab, noted while it is hierarchised. A wrong value
 * anywhere shows in the finest piece, whose nodes lie beside all others. */
#ifndef FTCT_SLAB_PEAKS_H
#define FTCT_SLAB_PEAKS_H

#include "codelets/kernels/hierarchy.h"

/* Fields may differ widely in size, so each has peaks of its own. More than these take turns. */
enum { MOST_PEAK_GROUPS = 8 };

static inline int peak_groups(int fields)
{
    return (int)least(fields, MOST_PEAK_GROUPS);
}

/* In a piece's rim at a cut, a slab has only a part of each surplus, which is often far larger than
 * the whole. The rest is the piece's interior. */
typedef struct {
    double coarsest, with_rim, interior; /* of the coarsest piece, and twice of the finest */

    /* To compare other grids with: of the finest piece, and of those one level coarser on an axis,
     * or 0. They leave out the rim, unless that is most of the slab. */
    double finest, below[MAX_DIM];
} Peaks;

typedef struct {
    const SlabShape *shape;
    Isa isa;
    bool is_cut;
    size_t finest_piece, pieces_below[MAX_DIM];
    Peaks groups[MOST_PEAK_GROUPS];
} SlabPeaks;

/* Makes hierarchise fill in `peaks`. */
void slab_peaks_attach(SlabPeaks *peaks, Transform *transform);

/* Replaces them by infinite ones, for a slab whose values have overflowed. */
void slab_peaks_overflow(SlabPeaks *peaks);

#endif
