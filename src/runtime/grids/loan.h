/* One grid's way to another rank and back. Every rank of a circle follows every loan through its
 * stages, by the news that the lender and the borrower give at each poll:
 *
 *     FREE -> CLAIMED -> OFFERED -> AWAY -> FREE
 *
 * To the lender, a loan is one long block that runs elsewhere. So the grid is hierarchised, checked
 * and summed where it always is, and no route changes. */
#ifndef FTCT_LOAN_H
#define FTCT_LOAN_H

#include "src/plan/lending.h"
#include "src/runtime/grids/local_grids.h"

typedef enum { LOAN_FREE, LOAN_CLAIMED, LOAN_OFFERED, LOAN_AWAY } LoanStage;

typedef struct {
    LoanStage stage;
    int lender, borrower; /* ranks */
    size_t slot;          /* among the borrower's */
    LoanSize size;
    size_t index; /* from LOAN_OFFERED on: the grid, and where its chain stands */
    int64_t step;
    int attempt;
    LocalGrid *grid; /* the lender's own, or the borrower's copy; NULL on other ranks */
} Loan;

/* All 0 from a rank that has nothing to say. Doubles, since the ranks take their maximum. */
typedef struct {
    double event, index, step, attempt, cause;
} LoanNews;

/* Before a poll: what this rank has to say of the loan. */
LoanNews loan_report(Loan *loan, LocalGrids *grids);

/* After it: submits this rank's transfers, on `latch`. */
void loan_transfer(Loan *loan, LoanNews news, GridContext *context, Latch *latch);

/* Once those have ended: takes the loan to its next stage, and lets the grid's chain go on. */
void loan_proceed(Loan *loan, LoanNews news, GridContext *context, int64_t goal);

/* After a death: a borrowed grid is no longer worth another block. */
void loan_cancel(const Loan *loan);

/* Frees a borrowed grid, once its tasks have ended. */
void loan_clear(Loan *loan);

#endif
