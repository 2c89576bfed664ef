#ifndef FTCT_REDUCE_H
#define FTCT_REDUCE_H

#include "codelets/task.h"

/* Adds another rank's partial sum to a bundle. */
void submit_reduce(const TaskOptions *options, Data *bundle, Data *partial);

#endif
