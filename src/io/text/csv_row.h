/* One row of a CSV file: its cells, and whether it is meant as numbers. */
#ifndef FTCT_CSV_ROW_H
#define FTCT_CSV_ROW_H

#include "src/base/parse.h"

enum { CSV_MOST_CELLS = 256, CSV_BLANKS = ' ' /* as a separator: any run of spaces and tabs */ };

typedef struct {
    size_t count;               /* up to the last cell that is not empty; may pass the limit */
    Span cells[CSV_MOST_CELLS]; /* trimmed, and without their quotes */
} CsvRow;

/* Without its comment, and empty if it is one. Tabs at its start stay if they are the separator. */
Span csv_content(Span line, char separator);

/* A semicolon, a bar, a comma or CSV_BLANKS. */
char csv_guess_separator(Span line);

void csv_split(Span line, char separator, CsvRow *row);

/* False for a title or a header; true for numbers, mistyped ones too. */
bool csv_meant_as_numbers(Span line, size_t columns);

#endif
