/* What the earlier jobs of a launch left of a round, in the run's scratch directory: the grids that
 * survivors saved, and each rank's list of the grids that it held. */
#ifndef FTCT_ESTATE_H
#define FTCT_ESTATE_H

#include "ftct/run.h"

/* Where this rank saves its grids of the round. The caller frees it. */
ftct_status estate_grids_path(const ftct_run *run, char **path);

/* Lists the grids that this rank's death in this round would take. */
void estate_declare(const ftct_run *run);

/* Collective: loads the saved grids, and dooms the others that a dead rank had part of. The rest,
 * which their ranks had not begun or could not finish alone, are computed as usual. */
ftct_status estate_inherit(ftct_run *run);

/* Once a later checkpoint is safe: removes the saved grids. */
void estate_forget(const ftct_run *run);

#endif
