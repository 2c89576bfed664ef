/* Numbers and lists as people write them, whatever the locale. `what` names the value in messages,
 * such as "--level". */
#ifndef FTCT_PARSE_H
#define FTCT_PARSE_H

#include "ftct/status.h"

/* A finite number: 0.25, 0.6960E-02 or 1d-3. */
ftct_status parse_number(const char *what, const char *text, double *number);

ftct_status parse_integer(const char *what, const char *text, int64_t least, int64_t most,
                          int64_t *integer);

/* From 1 to `capacity` items, separated by commas or spaces. */
ftct_status parse_numbers(const char *what, const char *text, size_t capacity, double *numbers,
                          size_t *count);
ftct_status parse_integers(const char *what, const char *text, int64_t least, int64_t most,
                           size_t capacity, int64_t *integers, size_t *count);

/* One of `count` names, in any letter case. The message lists them. */
ftct_status parse_choice(const char *what, const char *text, const char *const *names, size_t count,
                         size_t *choice);

#endif
