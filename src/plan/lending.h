/* Which rank should lend a grid to which. Pure, so that all who know the same loads decide alike.
 */
#ifndef FTCT_LENDING_H
#define FTCT_LENDING_H

#include <stdbool.h>

/* A grid, or the most that a loan may come to. Work is in the unit of the solver's cost. */
typedef struct {
    double work, values;
} LoanSize;

/* In values: what this rank may borrow at a time, and the largest grid that any rank may lend. */
typedef struct {
    double own, largest;
} LoanRoom;

/* How a rank stands in the middle of an attempt. */
typedef struct {
    double work; /* that it has yet to do */
    double pace; /* seconds for a unit of work; 0 while it has measured none */

    double spare_grids; /* that it could lend, */
    LoanSize largest;   /* none of which is larger than this */

    double free_slots, free_values; /* for what it borrows */
} RankLoad;

/* Whether a grid takes so long, at this pace, that sending it there and back could pay. */
bool lending_pays(LoanSize size, double pace);

/* Gives the ranks that know no pace the mean of the others'. False if none knows any. */
bool lending_guess_paces(RankLoad *loads, int count);

/* Books a loan whose grid is not yet chosen. */
void lending_book(RankLoad *lender, RankLoad *borrower, LoanSize size);

/* Finds the next loan that would let the ranks finish sooner, or gives false. `delay` is the
 * seconds that a loan spends waiting for polls. */
bool lending_match(const RankLoad *loads, int count, double delay, int *lender, int *borrower);

/* For how many seconds no rank is likely to need a loan. */
double lending_respite(const RankLoad *loads, int count);

#endif
