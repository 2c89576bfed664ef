/* A round: all grids advance, the ranks agree on who finished, failures are made good, and the
 * grids are combined. */
#ifndef FTCT_ROUND_H
#define FTCT_ROUND_H

#include "ftct/run.h"
#include "src/io/archive/metadata.h"
#include "src/recovery/policy.h"

/* What all ranks know of a grid in this round. */
typedef struct {
    bool due;    /* to be started in the next wave */
    bool failed; /* in its latest attempt */
    int failures, stage;
    FaultCause cause;
} Outcome;

typedef struct {
    int64_t number; /* from 1 */
    int64_t first_step, last_step;
    int stage; /* the partial combinations so far */
    Outcome *outcomes;
    bool *lost; /* has failed at all, so that a failed retry cannot change the decision */
    Decision decision;
    double *tally;        /* what the ranks merge after each wave */
    double *slab_seconds; /* its last part: one a slab of the layout */
} Round;

ftct_status round_create(const ftct_run *run, Round *round);
void round_clear(Round *round);

/* Collective. The reduction may still be under way afterwards. */
ftct_status round_run(ftct_run *run);

/* combination.c: the end of a round, once its coefficients are decided; collective. */
ftct_status combine_fully(ftct_run *run);
ftct_status combine_partially(ftct_run *run);

#endif
