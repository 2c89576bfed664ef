/* Placing slabs again by their measured times. All ranks have the same times, and so decide alike.
 */
#ifndef FTCT_BALANCE_H
#define FTCT_BALANCE_H

#include "ftct/run.h"
#include "src/plan/plan.h"

typedef struct {
    double *costs;            /* one a slab: predicted, then corrected by measurement */
    double *seconds, *rounds; /* one a slab: measured since the last review, and how often */
    double *speeds, *times;   /* one a rank */
    double seconds_since_review;
    double seconds_lost; /* to an imbalance that every review since its start has seen */
    int *proposal;
    RankPlan *shares;
    double most_bytes; /* that a rank may hold */
} Balance;

/* `headroom` is how many times its planned memory every rank could have. */
ftct_status balance_create(const ftct_plan *plan, double headroom, Balance *balance);
void balance_clear(Balance *balance);

/* Collective, after a round. `takers` receives new owners if they pay, and else NULL. */
ftct_status balance_review(ftct_run *run, const int **takers);

#endif
