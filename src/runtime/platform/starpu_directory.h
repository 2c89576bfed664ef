/* The private directory that StarPU writes its models to. */
#ifndef FTCT_STARPU_DIRECTORY_H
#define FTCT_STARPU_DIRECTORY_H

#include "ftct/status.h"

/* Makes it in the first of the usual places that has room. `preferred` may be NULL. */
ftct_status starpu_directory_create(const char *preferred, char **directory);

/* Removes and frees it, and first caches what StarPU has measured if told to `remember`. */
void starpu_directory_remove(char *directory, bool remember);

#endif
