/* Comparing names as people type them, whatever the locale. */
#ifndef FTCT_NAMES_H
#define FTCT_NAMES_H

#include <stdbool.h>
#include <stddef.h>

/* Letter case makes no difference, and "_" is "-". */
bool names_equal(const char *a, const char *b);

/* The search for what a mistyped word meant. Start it as {.word = ...}, and offer it names. */
typedef struct {
    const char *word;
    const char *best; /* the first of the nearest names, or NULL while none is near */
    size_t distance;
} Suggestion;

/* Near means a slip of the fingers, or two in a long name. */
void suggestion_offer(Suggestion *suggestion, const char *name);

/* A name that the word begins, or is a good part of, is near too. */
void suggestion_offer_loosely(Suggestion *suggestion, const char *name);

/* Adds an item to a list separated by commas, or ends the list with "..." when it is full. */
void list_append(char *list, size_t size, const char *item);

#endif
