#include "src/io/text/points_csv.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "src/base/base.h"
#include "src/io/text/csv_layout.h"
#include "src/io/text/text_file.h"

enum { POINTS_FILE_LIMIT = 2000 * 1000 * 1000 };

/* The first cell of some kind; `line` is 0 while there is none. */
typedef struct {
    size_t line;
    Span cell;
} Sighting;

typedef struct {
    const char *name;
    size_t dim;
    size_t line;

    CsvLayout layout;
    Sighting numbered_comment; /* such as "#1,0.5", where a label could stand */
    Sighting total;            /* a label such as "Total" */
    size_t points_before_total;
    Sighting decimal_point, decimal_comma, doubtful_comma;

    double *points;
    size_t count, capacity; /* of points, and of doubles */
} Table;

static void sight(Sighting *sighting, size_t line, Span cell)
{
    if (!sighting->line)
        *sighting = (Sighting){line, cell};
}

static ftct_status read_cell(Table *table, Span cell, size_t column, double *number)
{
    const bool has_comma = memchr(cell.start, ',', cell.length) != NULL;
    const NumberKind kind = scan_number(cell, has_comma ? ',' : '.', number);
    if (kind != NUMBER_FINITE)
        return ftct_fail(FTCT_BAD_INPUT,
                         "%s, line %zu, column %zu: '%.*s' is not a%s number; write one such as "
                         "0.25, or put # before a line that is no point",
                         table->name, table->line, column + 1, span_shown(cell), cell.start,
                         kind == NUMBER_NOT_FINITE ? " finite" : "");
    if (has_comma)
        sight(could_be_thousands(cell, ',') ? &table->doubtful_comma : &table->decimal_comma,
              table->line, cell);
    else if (!table->decimal_point.line && memchr(cell.start, '.', cell.length))
        sight(&table->decimal_point, table->line, cell);
    return FTCT_OK;
}

static bool row_fits(const Table *table, const CsvRow *row)
{
    const CsvLayout *layout = &table->layout;
    for (size_t axis = 0; axis < table->dim; axis++)
        if (layout->columns.of[axis] >= row->count)
            return false;
    if (layout->width) /* between blanks, an empty cell would shift those after it */
        return layout->separator == CSV_BLANKS ? row->count == layout->width
                                               : row->count <= layout->width;
    for (size_t column = 0; column < layout->columns.of[0]; column++)
        if (row->cells[column].length > 0)
            return false;
    return row->count == layout->columns.of[0] + table->dim;
}

static ftct_status refuse_row(const Table *table, Span line, const CsvRow *row)
{
    const size_t wanted = table->layout.width ? table->layout.width : table->dim;
    const char *cure = "give one point a line, with one separator throughout";
    if (row->count > wanted && table->layout.separator == ',' &&
        !memchr(line.start, '.', line.length))
        cure = "if these are decimal commas, separate by semicolons and put sep=; on line 1";
    else if (row->count > wanted && !table->layout.width)
        cure = "remove the others, or name the axes x1, x2, ... in a header";
    else if (table->count == 0)
        cure = "give one point a line, and put # before a line that is none";
    return ftct_fail(FTCT_BAD_INPUT, "%s, line %zu: '%.*s' has %zu column%s, but %s has %zu; %s",
                     table->name, table->line, span_shown(line), line.start, row->count,
                     row->count == 1 ? "" : "s", table->layout.width ? "the header" : "a point",
                     wanted, cure);
}

static ftct_status check_zeros(Table *table, const CsvRow *row)
{
    const CsvColumns *columns = &table->layout.columns;
    for (size_t i = 0; i < columns->zero_count; i++) {
        const size_t column = columns->zeros[i];
        double number = 0;
        if (column < row->count)
            FTCT_TRY(read_cell(table, row->cells[column], column, &number));
        if (number != 0)
            return ftct_fail(FTCT_BAD_INPUT,
                             "%s, line %zu: column %zu is an axis by its header, and not 0, but a "
                             "point has only %zu; remove that column, or check that these are the "
                             "right points",
                             table->name, table->line, column + 1, table->dim);
    }
    return FTCT_OK;
}

static bool means_total(Span cell)
{
    static const char *const words[] = {"total", "totals", "grand total", "subtotal", "sum"};
    const size_t length = cell.length - (cell.length > 0 && cell.start[cell.length - 1] == ':');
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (length == strlen(words[i]) && strncasecmp(cell.start, words[i], length) == 0)
            return true;
    return false;
}

static void watch_labels(Table *table, const CsvRow *row)
{
    const size_t cells = row->count > table->dim ? MIN(row->count, CSV_MOST_CELLS) : 0;
    for (size_t column = 0; column < cells && !table->total.line; column++) {
        if (means_total(row->cells[column])) {
            sight(&table->total, table->line, row->cells[column]);
            table->points_before_total = table->count;
        }
    }
}

/* A spreadsheet's last row may sum the columns. The same label on earlier rows makes it a name. */
static ftct_status check_total(const Table *table)
{
    const Sighting *total = &table->total;
    if (table->points_before_total == 0 || table->points_before_total + 1 != table->count)
        return FTCT_OK;
    return ftct_fail(
        FTCT_BAD_INPUT,
        "%s, line %zu: the last row is labelled '%.*s', so it seems to sum the others; "
        "put # before it, or give it another label if it is a point",
        table->name, total->line, span_shown(total->cell), total->cell.start);
}

static ftct_status read_point(Table *table, Span line)
{
    CsvRow row;
    csv_split(line, table->layout.separator, &row);
    if (row.count == 0)
        return FTCT_OK;
    if (!row_fits(table, &row))
        return refuse_row(table, line, &row);
    watch_labels(table, &row);
    FTCT_TRY(RESERVE(table->points, table->capacity, (table->count + 1) * table->dim));
    double *point = table->points + table->count++ * table->dim;
    for (size_t axis = 0; axis < table->dim; axis++) {
        const size_t column = table->layout.columns.of[axis];
        FTCT_TRY(read_cell(table, row.cells[column], column, &point[axis]));
    }
    return check_zeros(table, &row);
}

static void watch_comment(Table *table, Span line)
{
    const CsvLayout *layout = &table->layout;
    if (line.length < 2 || line.start[0] != '#' || !strchr("0123456789", line.start[1]) ||
        !layout->width)
        return;
    for (size_t axis = 0; axis < table->dim; axis++)
        if (layout->columns.of[axis] == 0)
            return;
    sight(&table->numbered_comment, table->line, line);
}

static ftct_status read_line(Table *table, Span line)
{
    const Span content = csv_content(line, table->layout.separator);
    if (strspn(content.start, " \t,;|\"") < content.length)
        return read_point(table, content);
    watch_comment(table, line);
    return FTCT_OK;
}

/* A comma is a decimal mark only if some number shows it, and no number has a point. */
static ftct_status check_decimal_marks(const Table *table)
{
    const Sighting *comma =
        table->decimal_comma.line ? &table->decimal_comma : &table->doubtful_comma;
    const Sighting *point = &table->decimal_point;
    if (comma->line && point->line)
        return ftct_fail(
            FTCT_BAD_INPUT,
            "%s, line %zu: '%.*s' has a comma, but '%.*s' on line %zu a point; use one "
            "decimal mark, and none for thousands",
            table->name, comma->line, span_shown(comma->cell), comma->cell.start,
            span_shown(point->cell), point->cell.start, point->line);
    if (comma->line && !table->decimal_comma.line)
        return ftct_fail(FTCT_BAD_INPUT,
                         "%s, line %zu: '%.*s' is ambiguous; write a decimal point, or leave the "
                         "comma out",
                         table->name, comma->line, span_shown(comma->cell), comma->cell.start);
    return FTCT_OK;
}

static ftct_status read_table(Table *table, const char *text, const int *axes)
{
    CsvCoordinates wanted = {.count = table->dim};
    for (size_t i = 0; i < table->dim; i++)
        wanted.axes[i] = axes ? axes[i] : (int)i;
    FTCT_TRY(csv_find_layout(table->name, text, &wanted, &table->layout));
    const char *rest = table->layout.body;
    Span line;
    for (table->line = table->layout.body_line; rest && text_next_line(&rest, &line); table->line++)
        FTCT_TRY(read_line(table, line));
    if (table->count == 0)
        return ftct_fail(FTCT_BAD_INPUT,
                         "%s holds no points; write one a line, as %zu numbers (a line that starts "
                         "with # is a comment)",
                         table->name, table->dim);
    FTCT_TRY(check_total(table));
    return check_decimal_marks(table);
}

static void write_note(const Table *table, char *note, size_t size)
{
    const CsvLayout *layout = &table->layout;
    const Sighting *comment = &table->numbered_comment;
    if (layout->counting_line)
        (void)snprintf(note, size, "%.200s, line %zu %s", table->name, layout->counting_line,
                       layout->counting_is_header
                           ? "was skipped as the column numbers that pandas writes; if it is a "
                             "point, write 0.0 for its 0"
                           : "was read as a point; if it is the column numbers that pandas "
                             "writes, remove it");
    else if (comment->line)
        (void)snprintf(note, size,
                       "%.200s, line %zu: '%.*s' was skipped, like any line that starts with #; if "
                       "it is a point, put its label in double quotes",
                       table->name, comment->line, span_shown(comment->cell), comment->cell.start);
}

ftct_status points_read_csv(const char *path, int dim, const int *axes, CsvPoints *result)
{
    *result = (CsvPoints){0};
    char *text = NULL;
    FTCT_TRY(text_file_read(path, POINTS_FILE_LIMIT, &text));
    Table table = {.name = text_file_name(path), .dim = (size_t)dim};
    const ftct_status status = read_table(&table, text, axes);
    if (status == FTCT_OK) {
        *result = (CsvPoints){.count = table.count, .points = table.points};
        write_note(&table, result->note, sizeof result->note);
    } else {
        free(table.points);
    }
    free(text);
    return status;
}
