/* Small files that the processes of a launch leave for each other in its scratch directory. None is
 * worth a failure: a reader does without one that is missing. */
#ifndef FTCT_NOTE_H
#define FTCT_NOTE_H

#include <stdbool.h>
#include <stddef.h>

/* The file is called `topic` followed by `name`. It may be written again, at the same size. */
void note_write(const char *directory, const char *topic, const char *name, const void *bytes,
                size_t size);

/* False unless the file has that many bytes. */
bool note_read(const char *directory, const char *topic, const char *name, void *bytes,
               size_t size);

#endif
