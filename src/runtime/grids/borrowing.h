/* Ranks that run out of work take grids that others have not started.
 *
 * No rank listens for requests, since StarPU-MPI's thread would then spin all the time. While an
 * attempt lasts, the ranks poll each other now and then instead, and all take the same decisions.
 * They do so within small circles, so that a poll costs the same on any number of ranks. */
#ifndef FTCT_BORROWING_H
#define FTCT_BORROWING_H

#include "src/runtime/grids/loan.h"

typedef struct Poll Poll;

typedef struct {
    RankSet circle;
    LoanRoom room; /* the driver sets it */
    Loan *loans;   /* a few slots for each rank of the circle, as a borrower */
    Poll *poll;
} Borrowing;

/* Call borrowing_clear afterwards, even if this fails. */
ftct_status borrowing_create(const Communicator *comm, Borrowing *borrowing);
void borrowing_clear(Borrowing *borrowing);

/* Collective, once the chains have started for step `goal`. Returns when nothing is lent or left to
 * lend. Fails only if the communicator breaks. */
ftct_status borrowing_run(Borrowing *borrowing, LocalGrids *grids, int64_t goal);

#endif
