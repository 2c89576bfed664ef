/* Starting a solver that is itself parallel: its communicators, and the boxes that it chooses. */
#ifndef FTCT_DECOMPOSITION_H
#define FTCT_DECOMPOSITION_H

#include "src/plan/groups.h"
#include "src/runtime/platform/platform.h"

/* Collective over `ranks`, before StarPU starts. Opens the platform's groups, and replaces the
 * regular boxes with the solver's. All ranks get the same status. */
ftct_status decomposition_agree(MPI_Comm ranks, Platform *platform, const Problem *problem,
                                Groups *groups);

#endif
