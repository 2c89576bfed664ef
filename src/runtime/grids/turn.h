/* The callbacks of a solver that is itself parallel are collective, so each rank takes its grids in
 * turn: one at a time, in the scheme's order. The ranks of a grid vote before each call and agree
 * after it, so that all of them make the same calls. */
#ifndef FTCT_TURN_H
#define FTCT_TURN_H

#include "src/runtime/grids/local_grid.h"

/* For the calling thread. These do nothing for any other solver. */

/* Before the first turn. A worker that waits inside the solver could not do its part of a reduction
 * that the others still need, so that has to end first. */
ftct_status turns_begin(const GridContext *context);

/* Waits for the tasks of a grid. After a death it goes on waiting, unless they cannot end. */
ftct_status turn_wait(const LocalGrid *grid);

/* For the worker. */

/* Whether to make the next call: not if the grid has failed or the run is halted, on any of the
 * grid's ranks. */
ftct_status turn_vote(LocalGrid *grid, bool *calls);

/* The worst outcome of a callback, which took this rank `seconds`, on any of the grid's ranks. */
ftct_status turn_agree(LocalGrid *grid, ftct_status status, double seconds);

#endif
