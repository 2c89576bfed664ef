/* The work of a launch's earlier jobs, so that the last one can report it all. Each rank keeps a
 * small file up to date; a rank that dies takes at most a second's entries with it. */
#ifndef FTCT_LEDGER_H
#define FTCT_LEDGER_H

#include "ftct/run.h"

typedef struct {
    double updates, solve, combine;
    double wall;
} Effort;

typedef struct {
    Effort earlier; /* on rank 0 */
    double written_at;
} Ledger;

/* Once the run knows the round that it starts from. */
void ledger_open(ftct_run *run);

/* Does nothing outside a launch, nor within a second of the last time unless told to do it `now`.
 */
void ledger_write(ftct_run *run, bool now);

#endif
