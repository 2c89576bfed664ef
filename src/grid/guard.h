/* For --guard on: catching a solver that reads or writes beyond its grid or its scratch. */
#ifndef FTCT_GUARD_H
#define FTCT_GUARD_H

#include "ftct/status.h"

typedef struct Guard Guard;

/* Points `values` at a copy of its `count` doubles, between margins of more than `reach` doubles.
 * Makes the guard if it is NULL; its copy then stays in one place. Without memory it changes
 * nothing, and guard_leave fails: other ranks may be waiting for this call of the solver. */
void guard_enter(Guard **guard, double **values, size_t count, size_t reach);

/* Room for `count` doubles between margins, until guard_leave. NULL, with a message, on failure. */
double *guard_scratch(Guard *guard, size_t count);

/* Copies the values back, and restores `values`. FTCT_SOLVER_ERROR if a margin was written, or if
 * something read from one has reached the values. */
ftct_status guard_leave(Guard *guard, double **values);

void guard_free(Guard *guard);

#endif
