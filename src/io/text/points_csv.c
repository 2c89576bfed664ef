#include "src/io/text/points_csv.h"

#include <stdio.h>
#include <string.h>

#include "src/base/base.h"
#include "src/base/names.h"
#include "src/io/text/csv_row.h"
#include "src/io/text/text_file.h"

enum { POINTS_FILE_LIMIT = 2000 * 1000 * 1000, MOST_TITLE_ROWS = 100 };

/* The first cell of some kind; `line` is 0 while there is none. */
typedef struct {
    size_t line;
    Span cell;
} Sighting;

typedef struct {
    const char *name;
    size_t dim;
    size_t line;

    char separator; /* 0 until it is known */
    Span header;    /* the last row above the points */
    size_t title_rows;
    size_t columns[FTCT_MAX_DIM]; /* of the axes */
    size_t named_columns;         /* of a header that picks them, or 0 */
    Sighting decimal_point, decimal_comma, doubtful_comma;

    double *points;
    size_t count, capacity; /* of points, and of doubles */
} Table;

static bool cell_is(Span cell, const char *name)
{
    char text[8] = "";
    if (cell.length < sizeof text)
        memcpy(text, cell.start, cell.length);
    return names_equal(text, name);
}

/* `first` is the number of the first axis, as in x0 or x1, or -1 for x, y and z. */
static bool find_named_columns(Table *table, const CsvRow *header, int first)
{
    for (size_t axis = 0; axis < table->dim; axis++) {
        char name[16] = {(char)('x' + axis)};
        if (first >= 0)
            (void)snprintf(name, sizeof name, "x%d", first + (int)axis);
        size_t matches = 0;
        for (size_t column = 0; column < header->count; column++)
            if (cell_is(header->cells[column], name)) {
                table->columns[axis] = column;
                matches++;
            }
        if (matches != 1)
            return false;
    }
    return true;
}

/* A header with a further axis is for another problem, and picks nothing. */
static bool header_picks_columns(Table *table, const CsvRow *header)
{
    for (int first = table->dim <= 3 ? -1 : 0; first <= 1; first++) {
        Table wider = {.dim = table->dim + 1};
        if (wider.dim <= (first < 0 ? 3 : FTCT_MAX_DIM) &&
            find_named_columns(&wider, header, first))
            return false;
        if (find_named_columns(table, header, first))
            return true;
    }
    return false;
}

/* Under a header that picks the columns, the other cells may be any text. */
static bool fits_header(const Table *table, Span line)
{
    Table trial = {.dim = table->dim};
    CsvRow row;
    const char separator = table->separator ? table->separator : csv_guess_separator(table->header);
    csv_split(table->header, separator, &row);
    if (row.count > CSV_MOST_CELLS || !header_picks_columns(&trial, &row))
        return false;
    csv_split(line, separator, &row);
    for (size_t axis = 0; axis < table->dim; axis++)
        if (trial.columns[axis] < row.count &&
            csv_meant_as_numbers(row.cells[trial.columns[axis]], 1))
            return true;
    return false;
}

/* Settles the separator and the columns on the first row of numbers. */
static void lay_out(Table *table, Span line)
{
    const bool declared = table->separator != 0;
    if (!declared)
        table->separator = csv_guess_separator(line);
    CsvRow row;
    csv_split(table->header, table->separator, &row);
    if (!declared && table->dim == 1 && row.count == 1 && table->separator == ',') {
        table->separator = ';'; /* under a single heading, 0,5 is one number */
    } else if (row.count <= CSV_MOST_CELLS && header_picks_columns(table, &row)) {
        table->named_columns = row.count;
        return;
    }
    csv_split(line, table->separator, &row);
    size_t first = 0; /* a spreadsheet's table need not start in its first column */
    while (first + table->dim < MIN(row.count, CSV_MOST_CELLS) && row.cells[first].length == 0)
        first++;
    for (size_t axis = 0; axis < table->dim; axis++)
        table->columns[axis] = first + axis;
}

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
    for (size_t axis = 0; axis < table->dim; axis++)
        if (table->columns[axis] >= row->count)
            return false;
    if (table->named_columns) /* between blanks, an empty cell would shift those after it */
        return table->separator == CSV_BLANKS ? row->count == table->named_columns
                                              : row->count <= table->named_columns;
    for (size_t column = 0; column < table->columns[0]; column++)
        if (row->cells[column].length > 0)
            return false;
    return row->count == table->columns[0] + table->dim;
}

static ftct_status refuse_row(const Table *table, Span line, const CsvRow *row)
{
    const size_t wanted = table->named_columns ? table->named_columns : table->dim;
    const char *cure = "give one point a line, with one separator throughout";
    if (row->count > wanted && table->separator == ',' && !memchr(line.start, '.', line.length))
        cure = "if these are decimal commas, separate by semicolons and put sep=; on line 1";
    else if (row->count > wanted && !table->named_columns)
        cure = "remove the others, or name the axes x1, x2, ... in a header";
    else if (table->count == 0)
        cure = "give one point a line, and put # before a line that is none";
    return ftct_fail(FTCT_BAD_INPUT, "%s, line %zu: '%.*s' has %zu column%s, but %s has %zu; %s",
                     table->name, table->line, span_shown(line), line.start, row->count,
                     row->count == 1 ? "" : "s", table->named_columns ? "the header" : "a point",
                     wanted, cure);
}

static ftct_status read_point(Table *table, Span line)
{
    CsvRow row;
    csv_split(line, table->separator, &row);
    if (row.count == 0)
        return FTCT_OK;
    if (!row_fits(table, &row))
        return refuse_row(table, line, &row);
    FTCT_TRY(RESERVE(table->points, table->capacity, (table->count + 1) * table->dim));
    double *point = table->points + table->count++ * table->dim;
    for (size_t axis = 0; axis < table->dim; axis++) {
        const size_t column = table->columns[axis];
        FTCT_TRY(read_cell(table, row.cells[column], column, &point[axis]));
    }
    return FTCT_OK;
}

/* Excel's first line, as in "sep=;". */
static bool take_declaration(Table *table, Span line)
{
    const size_t quote = line.length > 0 && line.start[0] == '"';
    const size_t length = quote + strlen("sep=");
    if (line.length <= length || !cell_is((Span){line.start + quote, length - quote}, "sep="))
        return false;
    table->separator = line.start[length];
    return true;
}

static ftct_status read_line(Table *table, Span line)
{
    if (table->count == 0 && take_declaration(table, line))
        return FTCT_OK;
    const Span content = csv_content(line);
    if (strspn(content.start, " \t,;|\"") >= content.length)
        return FTCT_OK;
    /* Tabs at the start are empty cells where tabs are declared. */
    line = table->separator == '\t'
               ? (Span){line.start, (size_t)(content.start - line.start) + content.length}
               : content;
    if (table->count > 0)
        return read_point(table, line);
    if (csv_meant_as_numbers(line, table->dim) || fits_header(table, line)) {
        lay_out(table, line);
        return read_point(table, line);
    }
    table->header = line;
    if (++table->title_rows > MOST_TITLE_ROWS)
        return ftct_fail(FTCT_BAD_INPUT,
                         "%s, line %zu: no point yet, after the limit of %d rows of titles; check "
                         "that it is the right file",
                         table->name, table->line, MOST_TITLE_ROWS);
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

static ftct_status read_table(Table *table, const char *text)
{
    table->header = (Span){text, 0};
    Span line;
    for (table->line = 1; text_next_line(&text, &line); table->line++)
        FTCT_TRY(read_line(table, line));
    if (table->count == 0)
        return ftct_fail(FTCT_BAD_INPUT, "%s holds no points; write one a line, as %zu numbers",
                         table->name, table->dim);
    return check_decimal_marks(table);
}

ftct_status points_read_csv(const char *path, int dim, size_t *count, double **points)
{
    *count = 0;
    *points = NULL;
    char *text = NULL;
    FTCT_TRY(text_file_read(path, POINTS_FILE_LIMIT, &text));
    Table table = {.name = text_file_name(path), .dim = (size_t)dim};
    const ftct_status status = read_table(&table, text);
    free(text);
    if (status != FTCT_OK) {
        free(table.points);
        return status;
    }
    *count = table.count;
    *points = table.points;
    return FTCT_OK;
}
