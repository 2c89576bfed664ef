/* The solver's callbacks as tasks make them. Every call on a slab passes through here. */
#ifndef FTCT_SOLVER_CALLS_H
#define FTCT_SOLVER_CALLS_H

#include "src/runtime/grids/local_grid.h"

/* The bodies of a chain's tasks. The context is a Slab. */
ftct_status solver_call_fill(void *context, double *values, Workspace *workspace);
ftct_status solver_call_advance(void *context, double *values, Workspace *workspace);

/* Calls a user's `measure` on a slab whose view has values, with the solver's state set up. */
ftct_status solver_call_measure(Slab *slab, ftct_measure_fn *measure, void *user, double *result);

/* End the solver's state, if there is any. No task may be working on the slab. For a parallel
 * solver, the first leaves that to the grid's next turn, and the second is collective. */
void solver_call_release(Slab *slab);
void solver_call_release_now(Slab *slab);

/* Bracket any other call of the solver's code on a slab. `callback` is a static text. */
void solver_call_enter(const Slab *slab, const char *callback);
void solver_call_leave(const Slab *slab);

#endif
