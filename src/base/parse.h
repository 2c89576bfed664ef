/* Numbers and lists as people write them, whatever the locale. `what` names the value in messages,
 * such as "--level". */
#ifndef FTCT_PARSE_H
#define FTCT_PARSE_H

#include "ftct/status.h"

/* A stretch of a longer text. */
typedef struct {
    const char *start;
    size_t length;
} Span;

/* Without the spaces and tabs at its ends. */
Span span_trim(Span span);

/* The precision with which "%.*s" quotes a span in a message. */
int span_shown(Span span);

typedef enum {
    NUMBER_FINITE,
    NUMBER_NOT_FINITE, /* "nan", "inf", or beyond the range of a double */
    NUMBER_MALFORMED
} NumberKind;

/* Reads the whole span, correctly rounded, with `mark` as its decimal mark. Sets no message. */
NumberKind scan_number(Span span, char mark, double *number);

/* True if `mark` could be separating thousands, as in 1,000 or 12.500. */
bool could_be_thousands(Span span, char mark);

/* True if a semicolon, or spaces with no comma beside them, stand between two items of a list. */
bool separated_without_commas(Span list);

/* A finite number: 0.25, 0,25, 0.6960E-02 or 1d-3. */
ftct_status parse_number(const char *what, const char *text, double *number);

ftct_status parse_integer(const char *what, const char *text, int64_t least, int64_t most,
                          int64_t *integer);

/* From 1 to `capacity` items, separated by commas, semicolons or spaces, in brackets or not. Among
 * numbers that spaces or semicolons separate, a comma between digits is a decimal comma. */
ftct_status parse_list(const char *what, const char *text, size_t capacity, Span *items,
                       size_t *count);
ftct_status parse_numbers(const char *what, const char *text, size_t capacity, double *numbers,
                          size_t *count);
ftct_status parse_integers(const char *what, const char *text, int64_t least, int64_t most,
                           size_t capacity, int64_t *integers, size_t *count);

/* One of `count` names, in any letter case. The message lists them. */
ftct_status parse_choice(const char *what, const char *text, const char *const *names, size_t count,
                         size_t *choice);

#endif
