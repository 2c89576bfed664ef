/* The directories of a launch, which only their owner can read and which end with it. */
#ifndef FTCT_SCRATCH_H
#define FTCT_SCRATCH_H

#include <sys/types.h>

#include "ftct/status.h"

/* A new directory inside `parent`. Where that is NULL, picks a place with room: one that other
 * hosts are likely to see if it must be `shared`, and else a local one. The path is absolute. */
ftct_status scratch_create(const char *parent, bool shared, char **path);

/* A new directory in memory for MPI's files, or NULL if there is no room for that many ranks. */
char *scratch_create_in_memory(int ranks);

/* Removes the directory with all in it, and frees the path, which may be NULL. */
void scratch_remove(char *path);

/* Removes what Open MPI's launcher of this process number leaves when it is hurried. */
void scratch_remove_launcher_files(pid_t launcher);

#endif
