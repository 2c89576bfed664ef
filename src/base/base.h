/* Small things that the library and the program both need: checked allocation, a clock, text. */
#ifndef FTCT_BASE_H
#define FTCT_BASE_H

#include <stdlib.h>

#include "ftct/status.h"

enum { MESSAGE_SIZE = 2048 };

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

/* A status with its message, kept while other calls are made, or sent to another rank. */
typedef struct {
    ftct_status status;
    char message[MESSAGE_SIZE];
} Failure;

Failure failure_keep(ftct_status status);

/* Gives the status back, and makes the message of a failure this thread's. */
ftct_status failure_raise(const Failure *failure);

/* Sets the message for a failed allocation. */
void report_no_memory(size_t count, size_t size);

/* Points `pointer` at `count` zeroed items, or gives FTCT_NO_MEMORY. */
#define ALLOCATE(pointer, count) \
    (((pointer) = allocate_zeroed((count), sizeof *(pointer))) ? FTCT_OK : FTCT_NO_MEMORY)
void *allocate_zeroed(size_t count, size_t size);

/* Makes room for `needed` items in an array that has room for `capacity`, or leaves it as it was.
 */
#define RESERVE(pointer, capacity, needed)                                          \
    ((pointer) = reserve_room((pointer), &(capacity), (needed), sizeof *(pointer)), \
     (capacity) >= (needed) && (pointer) ? FTCT_OK : FTCT_NO_MEMORY)
void *reserve_room(void *items, size_t *capacity, size_t needed, size_t size);

/* Points `text` at a new formatted string, or at NULL on failure. */
ftct_status format_text(char **text, const char *format, ...) FTCT_PRINTF(2, 3);

/* A size for people to read, such as "1.5 GB". */
typedef struct {
    char text[32];
} ByteText;
ByteText byte_text(double bytes);

/* Seconds on a monotonic clock. */
double seconds_now(void);

#endif
