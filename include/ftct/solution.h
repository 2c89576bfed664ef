/* Reading a saved solution or checkpoint. Nothing here needs StarPU or MPI to be running. */
#ifndef FTCT_SOLUTION_H
#define FTCT_SOLUTION_H

#include "status.h"

FTCT_BEGIN_DECLARATIONS

typedef struct ftct_solution ftct_solution;

FTCT_API ftct_status ftct_solution_open(const char *path, ftct_solution **solution);
FTCT_API void ftct_solution_free(ftct_solution *solution);

FTCT_END_DECLARATIONS

#endif
