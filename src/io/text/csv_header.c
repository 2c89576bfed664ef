#include "src/io/text/csv_header.h"

#include <string.h>

#include "src/base/base.h"

enum { NO_AXIS = -1, MOST_NUMBERED = 99 };

/* Letters and digits, in lower case. Too long a word is cut, and then matches nothing. */
typedef struct {
    char text[16];
} Word;

typedef enum { NAMES_NOTHING, NAMES_BY_LETTER, NAMES_BY_NUMBER } Naming;

typedef struct {
    Naming naming;
    int number; /* 0 for x and 1 for y, or the number in x0, x1, ... */
    bool plain; /* else it is part of a longer name, such as probe_x */
} AxisName;

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* Bytes beyond ASCII belong to the words of other languages. */
static bool is_in_word(char c)
{
    return is_digit(c) || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (signed char)c < 0;
}

static void skip(Span *rest, size_t length)
{
    rest->start += length;
    rest->length -= length;
}

/* The marks between a name and its index, as in x_1, x[1], x_{1} or Points:1; or 0. */
static size_t index_marks(const Word *word, Span rest)
{
    if (strcmp(word->text, "x") != 0 && strcmp(word->text, "points") != 0)
        return 0;
    const size_t marks = MIN(strspn(rest.start, "_-.:[({"), rest.length);
    return marks < rest.length && is_digit(rest.start[marks]) ? marks : 0;
}

static bool next_word(Span *rest, Word *word)
{
    while (rest->length > 0 && !is_in_word(*rest->start))
        skip(rest, 1);
    *word = (Word){""};
    for (size_t length = 0; rest->length > 0 && is_in_word(*rest->start); length++) {
        const char c = *rest->start;
        if (length + 1 < sizeof word->text)
            word->text[length] = (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
        skip(rest, 1);
        skip(rest, index_marks(word, *rest));
    }
    return word->text[0] != '\0';
}

static bool is_among(const Word *word, const char *const *words, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (strcmp(word->text, words[i]) == 0)
            return true;
    return false;
}

static AxisName axis_of_word(const Word *word)
{
    static const char *const letters[] = {"x", "y", "z", "points0", "points1", "points2"};
    for (size_t i = 0; i < COUNT_OF(letters); i++)
        if (strcmp(word->text, letters[i]) == 0)
            return (AxisName){NAMES_BY_LETTER, (int)(i % CSV_LETTER_AXES), true};
    const char *digits = word->text + 1;
    const size_t count = strspn(digits, "0123456789");
    if (word->text[0] == 'x' && count >= 1 && count <= 2 && !digits[count])
        return (AxisName){NAMES_BY_NUMBER, (int)strtol(digits, NULL, 10), true};
    return (AxisName){NAMES_NOTHING, 0, false};
}

/* Without a unit, as in "z [m]", "z (m)", "z/m" or "z in m". */
static Span without_unit(Span cell)
{
    for (size_t i = 1; i + 1 < cell.length; i++) {
        const char *c = cell.start + i;
        const bool is_index = is_digit(c[1]) && c[-1] != ' ';
        if ((strchr("[(/", *c) && !is_index) || (i + 4 < cell.length && !memcmp(c, " in ", 4)))
            return span_trim((Span){cell.start, i});
    }
    return cell;
}

static AxisName axis_of_cell(Span cell)
{
    static const char *const fillers[] = {"axis",        "coord",    "coords", "coordinate",
                                          "coordinates", "location", "point",  "points",
                                          "pos",         "position"};
    Span rest = without_unit(cell);
    const bool has_blank = memchr(rest.start, ' ', rest.length) != NULL;
    AxisName name = {0};
    size_t names = 0;
    size_t others = 0;
    for (Word word; next_word(&rest, &word);) {
        if (axis_of_word(&word).naming != NAMES_NOTHING) {
            name = axis_of_word(&word);
            names++;
        } else if (!is_among(&word, fillers, COUNT_OF(fillers))) {
            others++;
        }
    }
    name.plain = others == 0;
    const bool is_prose = has_blank && others > 0;
    return names == 1 && !is_prose ? name : (AxisName){0};
}

bool csv_names_axis(Span cell)
{
    return axis_of_cell(cell).naming != NAMES_NOTHING;
}

size_t csv_count_axis_names(const CsvRow *header)
{
    size_t count = 0;
    for (size_t column = 0; column < MIN(header->count, CSV_MOST_CELLS); column++)
        count += csv_names_axis(header->cells[column]);
    return count;
}

void csv_split_header(Span line, char separator, CsvRow *header)
{
    csv_split(line, separator, header);
    if (separator != CSV_BLANKS || header->count > CSV_MOST_CELLS)
        return;
    size_t kept = 0;
    for (size_t column = 0; column < header->count; column++) {
        const Span cell = header->cells[column];
        if (kept == 0 || cell.length == 0 || !strchr("[(", cell.start[0]))
            header->cells[kept++] = cell;
    }
    header->count = kept;
}

/* One way of naming counts, so that y is a value beside x1 and x2, as is u_z beside x and y. */
static AxisName strongest_naming(const CsvRow *header)
{
    AxisName strongest = {0};
    for (size_t column = 0; column < header->count; column++) {
        const AxisName name = axis_of_cell(header->cells[column]);
        if (name.plain != strongest.plain ? name.plain : name.naming > strongest.naming)
            strongest = name;
    }
    return strongest;
}

/* The axis of each column, from 0, or NO_AXIS. */
static void number_columns(const CsvRow *header, AxisName kind, int *axes)
{
    int first = kind.naming == NAMES_BY_NUMBER;
    for (size_t column = 0; column < header->count; column++) {
        const AxisName name = axis_of_cell(header->cells[column]);
        const bool counts = name.naming == kind.naming && name.plain == kind.plain;
        axes[column] = counts ? name.number : NO_AXIS;
        if (axes[column] == 0)
            first = 0;
    }
    for (size_t column = 0; column < header->count; column++)
        if (axes[column] != NO_AXIS)
            axes[column] -= first;
}

/* What people call the axes that follow x, y and z: above all the velocities of a phase space. */
static bool names_a_further_axis(Span cell, int axis)
{
    static const char *const velocities[] = {"v",  "vx",  "vy",       "vz", "v1", "v2",
                                             "v3", "vel", "velocity", "px", "py", "pz"};
    static const char *const fourths[] = {"w", "t"};
    Word word;
    return next_word(&cell, &word) &&
           (is_among(&word, velocities, COUNT_OF(velocities)) ||
            (axis >= CSV_LETTER_AXES && is_among(&word, fourths, COUNT_OF(fourths))));
}

/* A header such as x,y,vx,vy, whose letters stand in their own places. */
static bool is_phase_space(const CsvRow *header, const int *axes, const CsvCoordinates *wanted,
                           CsvColumns *columns)
{
    const size_t index_columns = header->cells[0].length == 0;
    if (header->count != index_columns + wanted->count)
        return false;
    for (size_t i = 0; i < wanted->count; i++) {
        const size_t column = index_columns + i;
        columns->of[i] = column;
        if (axes[column] == NO_AXIS ? !names_a_further_axis(header->cells[column], wanted->axes[i])
                                    : axes[column] != wanted->axes[i])
            return false;
    }
    return true;
}

static ftct_status find_column(const CsvRow *header, const int *axes, int axis, size_t *found)
{
    size_t matches = 0;
    for (size_t column = 0; column < header->count; column++)
        if (axes[column] == axis) {
            *found = column;
            matches++;
        }
    if (matches == 0)
        return ftct_fail(FTCT_BAD_INPUT,
                         "the header lacks x%d; add that column, or name it x%d if it is there",
                         axis + 1, axis + 1);
    if (matches > 1)
        return ftct_fail(FTCT_BAD_INPUT,
                         "the header names x%d in %zu columns, such as '%.*s'; rename all but one",
                         axis + 1, matches, span_shown(header->cells[*found]),
                         header->cells[*found].start);
    return FTCT_OK;
}

static bool is_wanted(const CsvCoordinates *wanted, int axis)
{
    for (size_t i = 0; i < wanted->count; i++)
        if (wanted->axes[i] == axis)
            return true;
    return false;
}

ftct_status csv_find_columns(const CsvRow *header, const CsvCoordinates *wanted,
                             CsvColumns *columns)
{
    *columns = (CsvColumns){0};
    const AxisName kind = strongest_naming(header);
    const bool by_letter = kind.naming == NAMES_BY_LETTER;
    int axes[CSV_MOST_CELLS] = {0};
    number_columns(header, kind, axes);
    if (by_letter && is_phase_space(header, axes, wanted, columns))
        return FTCT_OK;
    for (size_t i = 0; i < wanted->count; i++)
        FTCT_TRY(find_column(header, axes, wanted->axes[i], &columns->of[i]));
    for (size_t column = 0; column < header->count; column++) {
        if (axes[column] == NO_AXIS || is_wanted(wanted, axes[column]))
            continue;
        if (!by_letter || columns->zero_count == CSV_LETTER_AXES)
            return ftct_fail(FTCT_BAD_INPUT,
                             "the header names the axis '%.*s', which a point does not have here; "
                             "remove that column, or check that these are the right points",
                             span_shown(header->cells[column]), header->cells[column].start);
        columns->zeros[columns->zero_count++] = column;
    }
    return FTCT_OK;
}

bool csv_names_axes_out_of_order(Span text)
{
    bool seen[NAMES_BY_NUMBER + 1][MOST_NUMBERED + 1] = {{false}};
    int latest[NAMES_BY_NUMBER + 1] = {0};
    for (Word word; next_word(&text, &word);) {
        const AxisName name = axis_of_word(&word);
        if (name.naming == NAMES_NOTHING || seen[name.naming][name.number])
            continue;
        if (name.number < latest[name.naming])
            return true;
        seen[name.naming][name.number] = true;
        latest[name.naming] = name.number;
    }
    return false;
}
