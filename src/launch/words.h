/* The words of a command or an environment, which never pass through a shell. */
#ifndef FTCT_WORDS_H
#define FTCT_WORDS_H

#include "ftct/status.h"

/* Starts zeroed. Once it has a word, `items` ends with NULL. */
typedef struct {
    char **items;
    size_t count, capacity;
} Words;

void words_clear(Words *words);

ftct_status words_add(Words *words, const char *format, ...) FTCT_PRINTF(2, 3);

/* `others` ends with NULL. */
ftct_status words_add_all(Words *words, const char *const *others);

/* Adds the words of `text`. Quotes and backslashes group as in a shell; nothing is expanded. */
ftct_status words_split(Words *words, const char *text);

#endif
