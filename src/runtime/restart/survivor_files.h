/* What the jobs of a launch leave each other of a round, in the run's scratch directory: the grids
 * that the survivors of a death saved, and each rank's list of the grids that it held. */
#ifndef FTCT_SURVIVOR_FILES_H
#define FTCT_SURVIVOR_FILES_H

#include "src/runtime/restart/earlier_ranks.h"

/* The caller frees the path. */
ftct_status survivor_grids_path(const char *scratch, int64_t round, JobRank rank, char **path);

/* Lists the grids that this rank's death in `round` would take; `held` has one entry a grid of the
 * scheme. Without that list, a death only costs more time. */
void survivor_list_write(const Platform *platform, const char *scratch, int64_t round,
                         const bool *held, size_t count);
void survivor_list_withdraw(const Platform *platform, const char *scratch);

/* If `rank` died in `round`, sets the entries of `lost` to 1 for the grids that it held. */
void survivor_list_mark_lost(const char *scratch, JobRank rank, int64_t round, double *lost,
                             size_t count);

#endif
