/* Files that appear whole or not at all: written beside their place, then renamed into it. */
#ifndef FTCT_WHOLE_FILE_H
#define FTCT_WHOLE_FILE_H

#include <stdio.h>

#include "ftct/status.h"

typedef struct {
    char *path;
    char *temporary; /* for writers that open the file themselves, such as HDF5 */
    FILE *stream;
} WholeFile;

/* FTCT_BAD_INPUT unless `path` could be written now. Leaves nothing behind. */
ftct_status whole_file_check(const char *path);

/* Removes what killed writers left beside `path`. Nothing may be writing it now. */
void whole_file_sweep(const char *path);

ftct_status whole_file_begin(WholeFile *file, const char *path);

/* Puts the file in place if `status` is FTCT_OK and all writes succeeded, and else removes it.
 * `durable` waits for the disk. Returns the outcome. */
ftct_status whole_file_end(WholeFile *file, ftct_status status, bool durable);

#endif
