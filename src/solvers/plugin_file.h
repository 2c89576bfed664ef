/* A user's shared object: a solver, or a scheduling policy. */
#ifndef FTCT_PLUGIN_FILE_H
#define FTCT_PLUGIN_FILE_H

#include "ftct/status.h"

/* Whether an option's value names such a file, and not something built in. */
bool plugin_file_is_named(const char *value);

/* `what` names it in messages, as "solver" does. Close a handle that is not NULL with dlclose, even
 * if this fails. The code stays mapped after that, since threads that it has used may outlive it.
 */
ftct_status plugin_file_open(const char *path, const char *what, void **handle);

/* To be cast to the function's own type. NULL if the file has no such function. */
typedef void AnyFunction(void);
AnyFunction *plugin_file_function(void *handle, const char *name);

#endif
