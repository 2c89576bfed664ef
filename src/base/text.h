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

/* What files and charts call axis and field 0, 1, ...: x1, x2, ... and u1, u2, ..., or u alone. */
typedef struct {
    char text[16];
} ColumnName;
ColumnName axis_name(int axis);
ColumnName field_name(int field, int fields);

#endif
