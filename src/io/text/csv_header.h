/* The header of a table of points: which of its cells name axes, and so which columns to read. */
#ifndef FTCT_CSV_HEADER_H
#define FTCT_CSV_HEADER_H

#include "src/io/text/csv_row.h"

enum { CSV_LETTER_AXES = 3 /* x, y and z */ };

/* The coordinates of a point. */
typedef struct {
    size_t count;
    int axes[FTCT_MAX_DIM]; /* which axis each is, from 0, in rising order */
} CsvCoordinates;

typedef struct {
    size_t of[FTCT_MAX_DIM]; /* the column of each coordinate */

    /* Viewers write x, y and z even for a plane. Those that a point lacks must hold 0. */
    size_t zero_count;
    size_t zeros[CSV_LETTER_AXES];
} CsvColumns;

/* Splits a row of words at `separator`. Between blanks, a unit such as [m] stays with its name. */
void csv_split_header(Span line, char separator, CsvRow *header);

/* True for a cell such as x, X2, x_3, "z [m]", pos_y or Points:0. */
bool csv_names_axis(Span cell);
size_t csv_count_axis_names(const CsvRow *header);

/* For a header that names some axis. FTCT_BAD_INPUT unless it names just the wanted ones; the
 * message starts with "the header". */
ftct_status csv_find_columns(const CsvRow *header, const CsvCoordinates *wanted,
                             CsvColumns *columns);

/* True if the words of a text name axes, and not in rising order. */
bool csv_names_axes_out_of_order(Span text);

#endif
