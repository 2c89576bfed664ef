/* Placing slabs again by their measured times. All ranks have the same times, and so decide alike.
 */
#ifndef FTCT_BALANCE_H
#define FTCT_BALANCE_H

#include "src/plan/lending.h"
#include "src/plan/plan.h"

typedef struct {
    const ftct_plan *plan;    /* whose owners are today's */
    double *costs;            /* one a slab: predicted, then corrected by measurement */
    double *seconds, *rounds; /* one a slab: measured since the last review, and how often */
    double *speeds, *times;   /* one a rank */
    double seconds_since_review;
    double latest_seconds; /* of the slowest rank; less than 0 before the first round */
    double seconds_lost;   /* to an imbalance that every review since its start has seen */
    int *proposal;
    double fullest, most_values; /* of a rank's slabs and tiles: at the start, and ever */
} Balance;

/* `headroom` is how many times its planned memory every rank could have. */
ftct_status balance_create(const ftct_plan *plan, double headroom, Balance *balance);
void balance_clear(Balance *balance);

/* Takes in a round's seconds of each slab, and whether each grid ran more than once. Gives the
 * slowest rank's time over the mean. */
double balance_record(Balance *balance, const double *slab_seconds, const bool *repeated);

/* Whether the next round is likely to be long enough for ranks to borrow grids in it. */
bool balance_allows_loans(const Balance *balance);

/* Loans and moves share one allowance of memory, so this is asked again after each move. */
ftct_status balance_loan_room(const Balance *balance, int rank, LoanRoom *room);

/* Whether enough has been measured for a review. */
bool balance_is_due(const Balance *balance, int64_t rounds_left);

/* `new_owners` receives other owners if they pay, which last until the next review, or NULL. */
ftct_status balance_review(Balance *balance, int64_t rounds_left, const int **new_owners);

#endif
