#include "src/io/text/csv_row.h"

#include <string.h>

#include "src/base/base.h"

static bool has(Span span, char c)
{
    return memchr(span.start, c, span.length) != NULL;
}

/* What spreadsheets write for a value that they lack is no comment. */
static bool is_missing_value(const char *text)
{
    static const char *const errors[] = {"#N/A",  "#DIV/0!", "#NAME?", "#NULL!",
                                         "#NUM!", "#REF!",   "#VALUE!"};
    for (size_t i = 0; i < COUNT_OF(errors); i++)
        if (strncmp(text, errors[i], strlen(errors[i])) == 0)
            return true;
    return false;
}

static bool is_separator(char c)
{
    return c != '\0' && strchr(",;|\t", c) != NULL;
}

/* As in "probe #1,0.5" or "probe #,x": words stand before it in its cell, and a further cell
 * follows at once or holds a number. */
static bool is_in_label(Span line, const char *mark)
{
    const char *cell = mark;
    while (cell > line.start && !is_separator(cell[-1]))
        cell--;
    if (cell + strspn(cell, "0123456789+-.eEdD \"") == mark)
        return false;
    for (const char *c = mark + 1; c < line.start + line.length; c++)
        if (is_separator(*c) &&
            (c == mark + 1 || strspn(c + 1 + strspn(c + 1, " \""), "0123456789+-.") > 0))
            return true;
    return false;
}

/* Or the line's end. */
static const char *comment_start(Span line)
{
    const char *end = line.start + line.length;
    if (line.length == 0 || line.start[0] == '%' || strncmp(line.start, "//", 2) == 0)
        return line.start;
    if (!has(line, '#'))
        return end;
    bool quoted = false;
    int labels = 0;
    for (const char *c = line.start; c < end; c++) {
        quoted ^= *c == '"';
        const bool may_start = *c == '#' && !quoted && (c == line.start || strchr(" \t", c[-1]));
        if (may_start && !is_missing_value(c) &&
            (++labels > CSV_MOST_CELLS || !is_in_label(line, c)))
            return c;
    }
    return end;
}

Span csv_content(Span line, char separator)
{
    Span content = span_trim(line);
    content = span_trim((Span){content.start, (size_t)(comment_start(content) - content.start)});
    if (separator != '\t' || content.length == 0)
        return content;
    return (Span){line.start, (size_t)(content.start - line.start) + content.length};
}

/* At a separator outside quotes, or at `end`. */
static const char *cell_end(const char *c, const char *end, char separator)
{
    const char stops[] = {'"', '\n', separator, (char)(separator == CSV_BLANKS ? '\t' : 0), '\0'};
    for (;;) {
        c += strcspn(c, stops);
        if (c >= end || *c != '"')
            return MIN(c, end);
        c = memchr(c + 1, '"', (size_t)(end - c) - 1);
        if (!c)
            return end;
        c++;
    }
}

static Span unquoted(Span cell)
{
    cell = span_trim(cell);
    if (cell.length >= 2 && cell.start[0] == '"' && cell.start[cell.length - 1] == '"')
        return span_trim((Span){cell.start + 1, cell.length - 2});
    return cell;
}

void csv_split(Span line, char separator, CsvRow *row)
{
    row->count = 0;
    const char *end = line.start + line.length;
    size_t column = 0;
    for (const char *c = line.start; c < end; c++) {
        const char *start = c;
        c = cell_end(c, end, separator);
        if (c == start && separator == CSV_BLANKS)
            continue;
        const Span cell = unquoted((Span){start, (size_t)(c - start)});
        if (column < CSV_MOST_CELLS)
            row->cells[column] = cell;
        column++;
        if (cell.length > 0)
            row->count = column;
    }
}

static bool splits(Span line, char separator, CsvRow *row)
{
    csv_split(line, separator, row);
    return has(line, separator) && row->count > 0 &&
           (row->count > 1 || !has(row->cells[0], separator));
}

char csv_guess_separator(Span line)
{
    CsvRow row;
    if (splits(line, ';', &row))
        return ';';
    if (splits(line, '|', &row))
        return '|';
    if (!splits(line, ',', &row))
        return CSV_BLANKS;
    /* Cut at its commas, "0,5 0,25" leaves "5 0". */
    for (size_t i = 0; i < MIN(row.count, CSV_MOST_CELLS); i++) {
        const Span cell = row.cells[i];
        if (separated_without_commas(cell) &&
            strspn(cell.start, "0123456789+-.eEdD \t") >= cell.length)
            return CSV_BLANKS;
    }
    return ',';
}

/* A number, or one with a slip in it, such as 0.2x or O.5; but not a name such as x1. */
static bool resembles_number(Span word)
{
    double number = 0;
    if (scan_number(word, '.', &number) != NUMBER_MALFORMED || is_missing_value(word.start))
        return true;
    size_t digits = 0;
    bool has_fraction = false;
    for (size_t i = 0; i < word.length; i++)
        if (word.start[i] >= '0' && word.start[i] <= '9') {
            digits++;
            has_fraction |= i > 0 && word.start[i - 1] == '.';
        }
    return digits > 0 && (has_fraction || strchr("0123456789+-.", word.start[0]));
}

bool csv_meant_as_numbers(Span line, size_t columns)
{
    size_t words = 0;
    size_t numbers = 0;
    const char *end = line.start + line.length;
    for (const char *c = line.start; c < end; c++) {
        const Span word = {c, MIN(strcspn(c, " \t,;|\"\n"), (size_t)(end - c))};
        c += word.length;
        if (word.length == 0)
            continue;
        numbers += resembles_number(word);
        if (++words == 1 && numbers == 1)
            return true;
    }
    return numbers > 0 && (words == columns || 2 * numbers > words);
}
