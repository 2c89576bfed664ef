/* The chain of tasks that takes a grid through a round:
 *
 *     fill or sample -> [halos ->] block -> ... -> hierarchise
 *
 * Each phase is submitted when the one before has ended. So a failed grid's later tasks never enter
 * the graph, and the graph stays small however many steps a round has. */
#ifndef FTCT_CHAIN_H
#define FTCT_CHAIN_H

#include "src/runtime/grids/local_grid.h"

/* Forgets the last round, and looks up what --lose plans for the context's. */
void chain_begin_round(LocalGrid *grid);

/* Submits the tasks that advance the grid to step `goal` and hierarchise it. */
void chain_start(LocalGrid *grid, int64_t goal);

/* Takes one of the claims that other ranks have on this one's grids; false if there is none. */
bool chain_take_claim(GridContext *context);

/* Goes on with a grid that was set aside for another rank, which has `advanced` it to the goal, or
 * else left it as it was. */
void chain_resume(LocalGrid *grid, bool advanced);

/* Goes back to the last combined solution, for another attempt. */
void chain_rewind(LocalGrid *grid);

/* Tells this rank's slabs that the grid has failed, on whichever rank, so many times. */
void chain_hear_failure(LocalGrid *grid, int failures);

/* Submits the task that gives a slab values, whatever form its grid is in. */
void chain_restore_slab(Slab *slab, const TaskOptions *options);

#endif
