/* What the jobs of a launch leave each other of a round, in the run's scratch directory: the grids
 * that the survivors of a death saved, and each rank's list of the grids that it held. */
#ifndef FTCT_SURVIVOR_FILES_H
#define FTCT_SURVIVOR_FILES_H

#define SAVED_GRIDS_PREFIX "grids-" /* then the round and the rank's name */
#define SAVED_GRIDS_SUFFIX ".h5"

/* Then the rank's name. It has the round for each grid held, and 0 for the others. */
#define HELD_GRIDS_PREFIX "held-"

#endif
