/* The words of a command or an environment, which never pass through a shell. */
#ifndef FTCT_ARGV_H
#define FTCT_ARGV_H

#include "ftct/status.h"

/* Starts zeroed. Once it has a word, `items` ends with NULL. */
typedef struct {
    char **items;
    size_t count, capacity;
} Argv;

void argv_clear(Argv *argv);

ftct_status argv_add(Argv *argv, const char *format, ...) FTCT_PRINTF(2, 3);

/* `others` ends with NULL. */
ftct_status argv_add_all(Argv *argv, const char *const *others);

/* Adds the words of `text`. Quotes and backslashes group as in a shell; nothing is expanded. */
ftct_status argv_split(Argv *argv, const char *text);

#endif
