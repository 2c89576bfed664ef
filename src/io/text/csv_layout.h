/* How a table of points is laid out, judged from its first point and the lines above that. */
#ifndef FTCT_CSV_LAYOUT_H
#define FTCT_CSV_LAYOUT_H

#include "src/io/text/csv_header.h"

typedef struct {
    char separator;
    CsvColumns columns;
    size_t width; /* of a header that picks the columns; 0 if a row holds just a point */

    const char *body; /* the text from the first point on, or NULL if there is no point */
    size_t body_line; /* the number of that line */

    /* A first row such as 0,1,2, which may be a point or the numbers of the columns. */
    size_t counting_line; /* or 0 */
    bool counting_is_header;
} CsvLayout;

/* `text` comes from text_file_read, and `name` is for messages. */
ftct_status csv_find_layout(const char *name, const char *text, const CsvCoordinates *wanted,
                            CsvLayout *layout);

#endif
