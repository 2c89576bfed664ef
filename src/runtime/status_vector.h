/* The one vector that the ranks reduce after each attempt: who failed, how long each slab
 * took, and the evidence for the check on silent corruption. */
#ifndef FTCT_STATUS_VECTOR_H
#define FTCT_STATUS_VECTOR_H

#include "src/runtime/grids/local_grids.h"
#include "src/runtime/round_state.h"

/* What one rank may ask of all. */
typedef struct {
    bool stop, checkpoint;
} Wishes;

typedef struct {
    size_t length;
    double *values;
    double *slab_seconds; /* one a slab of the layout */
    Evidence *evidence;   /* its last part */
    const Suspects *suspects;
    Wishes wishes; /* of any rank */
} StatusVector;

ftct_status status_vector_create(const Layout *layout, const Suspects *suspects,
                                 StatusVector *vector);
void status_vector_clear(StatusVector *vector);

/* Collective, with nothing pending. */
ftct_status status_vector_reduce(StatusVector *vector, const LocalGrids *grids, Wishes wishes);

/* Tells the round, and this rank's slabs of the grids that failed elsewhere. */
void status_vector_spread(const StatusVector *vector, RoundState *round, const LocalGrids *grids);

#endif
