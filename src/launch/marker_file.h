/* Small files that the processes of a launch leave for each other in its scratch directory. None is
 * worth a failure: a reader does without one that is missing. */
#ifndef FTCT_MARKER_FILE_H
#define FTCT_MARKER_FILE_H

#include <stdbool.h>
#include <stddef.h>

/* The file is called `topic` followed by `name`. It may be written again, at the same size. */
void marker_file_write(const char *directory, const char *topic, const char *name,
                       const void *bytes, size_t size);

/* False unless the file has that many bytes. */
bool marker_file_read(const char *directory, const char *topic, const char *name, void *bytes,
                      size_t size);

#endif
