/* File names with a place for a number, such as u-%04d.h5. */
#ifndef FTCT_NUMBERED_PATH_H
#define FTCT_NUMBERED_PATH_H

#include "ftct/status.h"

/* The name in `pattern`, after its last slash, has one %d, %4d or %04d, and writes %% for a percent
 * sign. FTCT_BAD_INPUT otherwise. The caller frees the path. */
ftct_status numbered_path(const char *pattern, int64_t number, char **path);

#endif
