/* Seeing a job through the death of some of its ranks. This is `ftct launch`; the program that it
 * starts needs nothing more than to link the library. */
#ifndef FTCT_LAUNCH_H
#define FTCT_LAUNCH_H

#include "status.h"

FTCT_BEGIN_DECLARATIONS

typedef struct ftct_launch ftct_launch;

/* A launch with the default settings, and no ranks yet. */
FTCT_API ftct_status ftct_launch_create(ftct_launch **launch);
FTCT_API void ftct_launch_free(ftct_launch *launch);

/* The names and values are the flags of `ftct launch`, without the dashes: "ranks" (required),
 * "launcher", "timeout", "tries", "scratch", "address", and "replace" ("yes" or "no"). */
FTCT_API ftct_status ftct_launch_set(ftct_launch *launch, const char *name, const char *value);

/* Called with a sentence for the user when ranks are lost and when a new job starts. */
typedef void ftct_notice_fn(void *user, const char *sentence);
FTCT_API void ftct_launch_set_notice(ftct_launch *launch, ftct_notice_fn *notice, void *user);

/* Runs `command`, a program and its arguments ending with NULL, until a job of it ends by itself.
 * That job's standard output becomes this process's, and `exit_status` receives the program's.
 * Any status but FTCT_OK means that no job did. Do not reap other children meanwhile. */
FTCT_API ftct_status ftct_launch_run(ftct_launch *launch, const char *const *command,
                                     int *exit_status);

/* Asks the run to stop as ftct_run_stop does; another call, a second or more later, ends the job at
 * once. Safe in a signal handler. */
FTCT_API void ftct_launch_stop(ftct_launch *launch);

FTCT_END_DECLARATIONS

#endif
