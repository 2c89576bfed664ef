#include "src/io/text/csv_layout.h"

#include <string.h>

#include "src/base/base.h"
#include "src/base/names.h"
#include "src/io/text/text_file.h"

enum { MOST_TITLE_ROWS = 100 };

/* A line above the first point: a title, a header, or a comment that may hold either. */
typedef struct {
    size_t number; /* 0 for none */
    Span text;
    bool is_comment;
} Heading;

typedef struct {
    const char *name, *text;
    const CsvCoordinates *wanted;
    char declared;          /* the separator of a line such as "sep=;", or 0 */
    Heading last_title;     /* comments aside */
    Heading last_with_axes; /* the same, among those that name an axis */
    Span first_point;       /* with any tabs at its start */
} Survey;

static bool has(Span span, char c)
{
    return span.length > 0 && memchr(span.start, c, span.length) != NULL;
}

/* Excel's first line, as in "sep=;". */
static char declared_separator(Span line)
{
    const size_t quote = line.length > 0 && line.start[0] == '"';
    char key[sizeof "sep="] = "";
    if (line.length < quote + sizeof key)
        return 0;
    memcpy(key, line.start + quote, sizeof key - 1);
    return (char)(names_equal(key, "sep=") ? line.start[quote + sizeof key - 1] : 0);
}

/* Without the mark of a comment, and without a label such as "Columns: ". */
static Heading heading_of(Span line, size_t number)
{
    Heading heading = {number, csv_content(line, '\t'), false};
    if (span_trim(heading.text).length == 0) {
        const size_t marks = MIN(strspn(line.start, " \t#%/"), line.length);
        heading = (Heading){number, {line.start + marks, line.length - marks}, true};
    }
    Span *text = &heading.text;
    const size_t label = strcspn(text->start, ": \t,;|\"\n") + strlen(": ");
    if (label < text->length && memcmp(text->start + label - 2, ": ", 2) == 0 &&
        !csv_meant_as_numbers((Span){text->start + label, 1}, 1))
        *text = (Span){text->start + label, text->length - label};
    return heading;
}

/* NumPy writes a header as it is given, whatever separates the numbers. Gives the header's own
 * separator. */
static char split_heading(const Heading *heading, char separator, CsvRow *cells)
{
    if (!separator || separator == CSV_BLANKS || !has(heading->text, separator))
        separator = csv_guess_separator(heading->text);
    csv_split_header(heading->text, separator, cells);
    return separator;
}

/* True for 0,1,2, which pandas writes for columns without names. */
static bool counts_columns(const CsvRow *row, size_t first)
{
    for (size_t column = first; column < row->count; column++) {
        const Span cell = row->cells[MIN(column, CSV_MOST_CELLS - 1)];
        double number = -1;
        if (strspn(cell.start, "0123456789") < cell.length ||
            scan_number(cell, '.', &number) != NUMBER_FINITE || number != (double)(column - first))
            return false;
    }
    return row->count > first;
}

static size_t leading_empty_cells(const CsvRow *row)
{
    size_t count = 0;
    while (count < MIN(row->count, CSV_MOST_CELLS) && row->cells[count].length == 0)
        count++;
    return count;
}

/* The header of a pandas table with an index and unnamed columns, as in ",0,1,2". Above a row that
 * starts with an empty cell too, it is a point in a spreadsheet's second column. */
static bool is_counting_header(const Survey *survey, Span line, const char *rest)
{
    char separator = survey->declared;
    if (!separator)
        separator = (char)(line.start[0] == '\t' ? '\t' : csv_guess_separator(line));
    CsvRow row;
    csv_split(line, separator, &row);
    const size_t width = row.count;
    Span next;
    if (leading_empty_cells(&row) != 1 || !counts_columns(&row, 1) || !text_next_line(&rest, &next))
        return false;
    csv_split(next, separator, &row);
    return row.count == width && leading_empty_cells(&row) == 0;
}

/* Under a header that names axes, the other cells may be any text. */
static bool has_number_under_axis(const Survey *survey, Span line)
{
    CsvRow header, row;
    csv_split(line, split_heading(&survey->last_with_axes, survey->declared, &header), &row);
    for (size_t column = 0; column < MIN(MIN(header.count, row.count), CSV_MOST_CELLS); column++)
        if (csv_names_axis(header.cells[column]) && csv_meant_as_numbers(row.cells[column], 1))
            return true;
    return false;
}

static bool is_point(const Survey *survey, const Heading *row, size_t axis_names, const char *rest)
{
    if (axis_names >= survey->wanted->count && !survey->last_with_axes.number &&
        !csv_meant_as_numbers((Span){row->text.start, 1}, 1))
        return false; /* a header, though its names may hold digits */
    if (is_counting_header(survey, row->text, rest))
        return false;
    return csv_meant_as_numbers(row->text, survey->wanted->count) ||
           (survey->last_with_axes.number && has_number_under_axis(survey, row->text));
}

static bool is_blank(Span line)
{
    return strspn(line.start, " \t,;|\"") >= line.length;
}

static ftct_status find_first_point(Survey *survey, CsvLayout *layout)
{
    const char *rest = survey->text;
    size_t titles = 0;
    Span line;
    for (size_t number = 1; text_next_line(&rest, &line); number++) {
        if (declared_separator(line)) {
            survey->declared = declared_separator(line);
            continue;
        }
        const Heading row = {number, csv_content(line, '\t'), false};
        if (is_blank(row.text))
            continue;
        const Heading title = heading_of(line, number);
        CsvRow cells;
        split_heading(&title, survey->declared, &cells);
        const size_t axis_names = csv_count_axis_names(&cells);
        if (is_point(survey, &row, axis_names, rest)) {
            survey->first_point = row.text;
            layout->body = line.start;
            layout->body_line = number;
            return FTCT_OK;
        }
        survey->last_title = title;
        if (axis_names > 0)
            survey->last_with_axes = title;
        if (++titles > MOST_TITLE_ROWS)
            return ftct_fail(FTCT_BAD_INPUT,
                             "%s, line %zu: no point yet, after the limit of %d rows of titles; "
                             "check that it is the right file",
                             survey->name, number, MOST_TITLE_ROWS);
    }
    return FTCT_OK;
}

/* Tabs alone separate where they give the title and the point the same cells and blanks do not,
 * as when a label holds a space or an index has no heading. */
static bool only_tabs_separate(Span title, Span point)
{
    CsvRow row;
    size_t counts[2][2];
    for (int by_tab = 0; by_tab < 2; by_tab++)
        for (int of_point = 0; of_point < 2; of_point++) {
            csv_split_header(of_point ? point : title, by_tab ? '\t' : CSV_BLANKS, &row);
            counts[by_tab][of_point] = row.count;
        }
    return counts[1][0] > 1 && counts[1][0] == counts[1][1] && counts[0][0] != counts[0][1];
}

static char choose_separator(const Survey *survey)
{
    if (survey->declared)
        return survey->declared;
    const Heading *title =
        survey->last_with_axes.number ? &survey->last_with_axes : &survey->last_title;
    const char separator = csv_guess_separator(span_trim(survey->first_point));
    if (!title->number)
        return separator;
    if (separator == CSV_BLANKS && only_tabs_separate(title->text, survey->first_point))
        return '\t';
    CsvRow cells, point;
    csv_split(title->text, ',', &cells);
    csv_split(survey->first_point, ',', &point);
    if (separator != CSV_BLANKS && cells.count > 1 && cells.count == point.count &&
        !has(title->text, separator))
        return ','; /* the semicolon or bar is in a label */
    const bool one_column = survey->wanted->count == 1 && cells.count == 1;
    return (char)(one_column && separator == ',' ? ';' : separator); /* 0,5 is then one number */
}

/* Makes room in a header for an index that has no heading. R's write.table quotes it, and a table
 * that is printed has blanks above it. */
static void align_with_row_names(const Survey *survey, const Heading *heading, const CsvRow *point,
                                 CsvRow *header)
{
    if (point->count != header->count + 1 || point->count < 2 || point->count > CSV_MOST_CELLS)
        return;
    const bool quoted =
        span_trim(survey->first_point).start[0] == '"' && point->cells[1].start[-1] != '"';
    const bool printed = heading->text.start[0] == ' ' && point->cells[0].length == 1 &&
                         strchr("01", survey->first_point.start[0]);
    if (!quoted && !printed)
        return;
    memmove(header->cells + 1, header->cells, header->count++ * sizeof *header->cells);
    header->cells[0].length = 0;
}

/* Tells a header that names axes from a sentence that happens to hold an x. */
static bool is_header(const Survey *survey, const Heading *heading, char separator,
                      const CsvRow *point, CsvRow *cells)
{
    const bool separated_alike =
        split_heading(heading, separator, cells) == separator && separator != CSV_BLANKS;
    const size_t names = csv_count_axis_names(cells);
    const bool mostly_names = 2 * names >= cells->count;
    if (names == 0)
        return false;
    align_with_row_names(survey, heading, point, cells);
    if (cells->count == point->count && (names > 1 || mostly_names))
        return true;
    return !heading->is_comment && (mostly_names || (separated_alike && cells->count > 1));
}

/* The last header that names axes, where a comment counts only if no other line does; and the first
 * line that names axes in an order of its own. */
static void find_header(const Survey *survey, const CsvLayout *layout, const CsvRow *point,
                        Heading *header, Heading *out_of_order)
{
    const char *rest = survey->text;
    Span line;
    for (size_t number = 1; number < layout->body_line && text_next_line(&rest, &line); number++) {
        const Heading heading = heading_of(line, number);
        CsvRow cells;
        if ((!heading.is_comment || !header->number || header->is_comment) &&
            is_header(survey, &heading, layout->separator, point, &cells))
            *header = heading;
        if (!out_of_order->number && csv_names_axes_out_of_order(heading.text))
            *out_of_order = heading;
    }
}

static ftct_status check_width(const Survey *survey, size_t line, const CsvRow *row)
{
    if (row->count <= CSV_MOST_CELLS)
        return FTCT_OK;
    return ftct_fail(FTCT_BAD_INPUT,
                     "%s, line %zu: %zu columns are more than the limit of %d; keep just those of "
                     "the axes",
                     survey->name, line, row->count, CSV_MOST_CELLS);
}

static ftct_status lay_out_by_names(const Survey *survey, const Heading *header,
                                    const CsvRow *point, CsvLayout *layout)
{
    CsvRow cells;
    split_heading(header, layout->separator, &cells);
    FTCT_TRY(check_width(survey, header->number, &cells));
    align_with_row_names(survey, header, point, &cells);
    layout->width = cells.count;
    if (csv_find_columns(&cells, survey->wanted, &layout->columns) == FTCT_OK)
        return FTCT_OK;
    return ftct_fail(FTCT_BAD_INPUT, "%s, line %zu: %s", survey->name, header->number,
                     ftct_message());
}

/* A column without a heading, before those with one, is an index. */
static ftct_status skip_index(const Survey *survey, const CsvRow *point, CsvLayout *layout,
                              size_t *first)
{
    CsvRow cells;
    split_heading(&survey->last_title, layout->separator, &cells);
    align_with_row_names(survey, &survey->last_title, point, &cells);
    if (cells.count != point->count || leading_empty_cells(&cells) <= *first)
        return FTCT_OK;
    *first = leading_empty_cells(&cells);
    layout->width = cells.count;
    const size_t headed = cells.count - *first;
    if (headed == survey->wanted->count)
        return FTCT_OK;
    return ftct_fail(FTCT_BAD_INPUT,
                     "%s, line %zu: the header has %zu column%s after its index, but a point has "
                     "%zu; give just the axes, or name them x1, x2, ...",
                     survey->name, survey->last_title.number, headed, headed == 1 ? "" : "s",
                     survey->wanted->count);
}

/* pandas writes every floating-point number with a decimal mark or an exponent. */
static bool next_row_is_floating(const char *rest, char separator)
{
    Span line;
    CsvRow row = {0};
    if (text_next_line(&rest, &line))
        csv_split(line, separator, &row);
    for (size_t column = 0; column < MIN(row.count, CSV_MOST_CELLS); column++)
        if (strcspn(row.cells[column].start, ".e") >= row.cells[column].length)
            return false;
    return row.count > 0;
}

/* People do write 0 and 0,1 as points, but hardly 0,1,2 above rows that look like pandas'. */
static void weigh_counting_row(const Survey *survey, const CsvRow *point, CsvLayout *layout)
{
    const char *rest = layout->body;
    Span line;
    if (survey->last_title.number || !counts_columns(point, 0) || !text_next_line(&rest, &line) ||
        !*rest)
        return;
    const bool floating = next_row_is_floating(rest, layout->separator);
    if (point->count > 1 || floating)
        layout->counting_line = layout->body_line;
    layout->counting_is_header = point->count > 2 && floating;
    if (layout->counting_is_header) {
        layout->body = rest;
        layout->body_line++;
    }
}

static ftct_status lay_out_by_position(const Survey *survey, const CsvRow *point, CsvLayout *layout)
{
    const size_t count = survey->wanted->count;
    FTCT_TRY(check_width(survey, layout->body_line, point));
    /* A spreadsheet's table need not start in its first column. */
    size_t first = MIN(leading_empty_cells(point), point->count - MIN(count, point->count));
    if (survey->last_title.number)
        FTCT_TRY(skip_index(survey, point, layout, &first));
    for (size_t i = 0; i < count; i++)
        layout->columns.of[i] = first + i;
    weigh_counting_row(survey, point, layout);
    return FTCT_OK;
}

ftct_status csv_find_layout(const char *name, const char *text, const CsvCoordinates *wanted,
                            CsvLayout *layout)
{
    *layout = (CsvLayout){0};
    Survey survey = {.name = name, .text = text, .wanted = wanted};
    FTCT_TRY(find_first_point(&survey, layout));
    if (!survey.first_point.start)
        return FTCT_OK;
    layout->separator = choose_separator(&survey);
    CsvRow point;
    csv_split(csv_content(survey.first_point, layout->separator), layout->separator, &point);

    Heading header = {0}, out_of_order = {0};
    find_header(&survey, layout, &point, &header, &out_of_order);
    if (header.number)
        return lay_out_by_names(&survey, &header, &point, layout);
    if (out_of_order.number)
        return ftct_fail(FTCT_BAD_INPUT,
                         "%s, line %zu: '%.*s' names the axes in an order of its own, but is no "
                         "header; write a line with just one name for each column, such as x2,x1",
                         name, out_of_order.number, span_shown(out_of_order.text),
                         out_of_order.text.start);
    return lay_out_by_position(&survey, &point, layout);
}
