/* Numbers and users' words, made fit to be shown. */
#ifndef FTCT_BASE_TEXT_H
#define FTCT_BASE_TEXT_H

#include <stddef.h>

/* A number that reads back exactly, without needless digits, whatever the locale. */
typedef struct {
    char text[32];
} NumberText;
NumberText number_text(double number);

/* The bytes of the UTF-8 character at `text`; 0 for a control character or broken UTF-8, which
 * XML cannot hold. */
size_t printable_length(const char *text);

#endif
