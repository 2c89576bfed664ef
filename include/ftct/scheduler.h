/* What a StarPU scheduling policy of your own can read of ftct's tasks. These functions take no
 * lock, and any thread may call them from a task's submission to its post_exec_hook. */
#ifndef FTCT_SCHEDULER_H
#define FTCT_SCHEDULER_H

#include "status.h"

FTCT_BEGIN_DECLARATIONS

struct starpu_task;

/* The kind of `task`, as a static text: "fill", "sample", "halo", "block", "discard",
 * "hierarchise", "accumulate", "reduce", "compress" or "measure". Later versions may add kinds.
 * NULL for a task that is not ftct's. */
FTCT_API const char *ftct_task_kind(const struct starpu_task *task);

/* The grid that `task` works on, numbered from 0 as in the scheme. It is -1 for a task that serves
 * many grids, or is not ftct's. */
FTCT_API int64_t ftct_task_grid(const struct starpu_task *task);

/* The name of the data of `task`, as in a trace: a grid's levels, such as "4,5,9", and its slab if
 * it is cut. The text lasts as long as the task. NULL for a task that is not ftct's. */
FTCT_API const char *ftct_task_label(const struct starpu_task *task);

/* The round of `task`, from 1. It is 0 before the first, and for a task that is not ftct's. */
FTCT_API int64_t ftct_task_round(const struct starpu_task *task);

/* The seconds that ftct expects `task` to take: its work, at the rate of the finished tasks of its
 * kind on this rank. It is 0 for a task that is not ftct's. */
FTCT_API double ftct_task_predicted_seconds(const struct starpu_task *task);

FTCT_END_DECLARATIONS

#endif
