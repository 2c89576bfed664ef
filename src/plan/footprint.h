/* The tiles that some slabs need, to weigh what one more slab would cost a rank in memory. */
#ifndef FTCT_FOOTPRINT_H
#define FTCT_FOOTPRINT_H

#include "src/plan/layout.h"

typedef struct {
    const Layout *layout;
    double *tile_values; /* one a subspace */
    uint32_t *stamps;    /* one a tile: `stamp` where it is needed */
    uint32_t stamp;
    double effort; /* the tiles looked at so far */
} Footprint;

/* Call footprint_clear afterwards, even if this fails. */
ftct_status footprint_create(const Layout *layout, Footprint *footprint);
void footprint_clear(Footprint *footprint);

/* Forgets all slabs. */
void footprint_empty(Footprint *footprint);

/* Both give the values of the slab's tiles that are new, with their likely share of inboxes. */
double footprint_growth(Footprint *footprint, size_t slab);
double footprint_add(Footprint *footprint, size_t slab);

/* The values of a rank's slabs and their tiles, and the most on any of a sample of the ranks. */
ftct_status footprint_of_rank(const Layout *layout, const int *owners, int rank, double *values);
ftct_status footprint_of_fullest(const Layout *layout, int ranks, const int *owners,
                                 double *values);

#endif
