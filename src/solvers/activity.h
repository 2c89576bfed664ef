/* Which callback each thread is in, so that a crash or an exit can be laid at its door. */
#ifndef FTCT_ACTIVITY_H
#define FTCT_ACTIVITY_H

#include "ftct/solver.h"

/* Brackets a call of the solver on this thread, and on the OpenMP team that `grid` grants it.
 * Both names must outlast the call. `grid` may be NULL, and `round` 0. Of nested brackets, the
 * outermost counts. */
void activity_begin(const char *solver, const char *callback, const ftct_grid *grid, int64_t round);
void activity_end(void);

#endif
