#include "src/io/text/scheme_file.h"

#include <jansson.h>
#include <math.h>
#include <string.h>

#include "src/base/base.h"
#include "src/base/names.h"
#include "src/base/text.h"
#include "src/base/whole_file.h"
#include "src/io/text/text_file.h"

enum { SCHEME_FILE_LIMIT = 64 * 1000 * 1000, GRID_TEXT_LIMIT = 100 * 1000, NESTING_LIMIT = 32 };

void grid_list_clear(GridList *list)
{
    free(list->levels);
    free(list->coefficients);
    *list = (GridList){0};
}

static ftct_status make_room(GridList *list, size_t count)
{
    size_t capacity = list->capacity;
    FTCT_TRY(RESERVE(list->levels, capacity, count));
    return RESERVE(list->coefficients, list->capacity, count);
}

ftct_status grid_list_append(GridList *list, const GridList *more)
{
    FTCT_TRY(make_room(list, list->count + more->count));
    memcpy(list->levels + list->count, more->levels, more->count * sizeof *more->levels);
    memcpy(list->coefficients + list->count, more->coefficients,
           more->count * sizeof *more->coefficients);
    list->count += more->count;
    list->dim = more->dim;
    return FTCT_OK;
}

/* The length of the string that starts at `text`, or 1 if none does. */
static size_t token_length(const char *text)
{
    size_t length = 1;
    while (*text == '"' && text[length] && text[length] != '\n') {
        if (text[length] == '"')
            return length + 1;
        length += text[length] == '\\' && text[length + 1] ? 2 : 1;
    }
    return length;
}

static size_t comment_length(const char *text)
{
    if (*text != '#' && *text != '/')
        return 0;
    if (*text == '#' || text[1] == '/')
        return strcspn(text, "\n");
    if (text[1] != '*')
        return 0;
    const char *end = strstr(text + 2, "*/");
    return end ? (size_t)(end - text) + 2 : strlen(text);
}

/* People add comments, and leave a comma after the last item. Lines and columns stay in place. */
static void blank_what_json_forbids(char *text)
{
    char *comma = NULL;
    for (char *c = text; *c; c += token_length(c)) {
        for (size_t i = comment_length(c); i-- > 0;)
            if (c[i] != '\n')
                c[i] = ' ';
        if (comma && (*c == ']' || *c == '}'))
            *comma = ' ';
        if (*c != ' ' && *c != '\t' && *c != '\n')
            comma = *c == ',' ? c : NULL;
    }
}

/* A place in the text. Jansson is given one grid at a time, since its tree of a whole file would
 * take twenty times the file's size. */
typedef struct {
    const char *name, *text, *at;
} Cursor;

static void skip_blanks(Cursor *cursor)
{
    cursor->at += strspn(cursor->at, " \t\n");
}

static bool take(Cursor *cursor, char mark)
{
    skip_blanks(cursor);
    const bool found = *cursor->at == mark;
    cursor->at += found;
    return found;
}

/* Puts the cursor's line before the message of a failure. */
static ftct_status fail_here(const Cursor *cursor, ftct_status status)
{
    size_t line = 1;
    for (const char *c = cursor->text; c < cursor->at; c++)
        line += *c == '\n';
    return ftct_fail(status, "%s, line %zu: %s", cursor->name, line, ftct_message());
}

static ftct_status refuse_syntax(const Cursor *cursor, const char *cause)
{
    return fail_here(cursor, ftct_fail(FTCT_BAD_INPUT, "%s; mend the JSON there", cause));
}

/* The length of the value at the cursor. Jansson's own limit on nesting depends on its build. */
static ftct_status measure_value(const Cursor *cursor, size_t *length)
{
    const char *c = cursor->at;
    for (int depth = 0; *c && (depth > 0 || !strchr(",:]}", *c)); c += token_length(c)) {
        depth += (*c == '[' || *c == '{') - (*c == ']' || *c == '}');
        if (depth > NESTING_LIMIT)
            return fail_here(cursor, ftct_fail(FTCT_BAD_INPUT,
                                               "nested deeper than the limit of %d; check that it "
                                               "is a scheme",
                                               NESTING_LIMIT));
    }
    *length = (size_t)(c - cursor->at);
    return FTCT_OK;
}

/* Parses the value at the cursor, and gives its length. */
static ftct_status parse_value(Cursor *cursor, json_t **value, size_t *length)
{
    skip_blanks(cursor);
    FTCT_TRY(measure_value(cursor, length));
    if (*length > GRID_TEXT_LIMIT)
        return fail_here(cursor, ftct_fail(FTCT_BAD_INPUT,
                                           "one item is longer than the limit of %s; check that it "
                                           "is a scheme",
                                           byte_text(GRID_TEXT_LIMIT).text));
    json_error_t error;
    *value = json_loadb(cursor->at, *length,
                        JSON_DECODE_ANY | JSON_REJECT_DUPLICATES | JSON_DECODE_INT_AS_REAL, &error);
    if (*value)
        return FTCT_OK;
    cursor->at += MIN((size_t)MAX(error.position, 0), *length);
    return refuse_syntax(cursor, error.text);
}

/* DisCoTec's reader takes numbers in quotes too, as Boost writes them. */
static bool read_number(const json_t *item, double *number)
{
    *number = json_number_value(item);
    if (!json_is_string(item))
        return json_is_number(item);
    const Span text = {json_string_value(item), json_string_length(item)};
    return scan_number(span_trim(text), '.', number) == NUMBER_FINITE;
}

static const json_t *member(json_t *object, const char *name)
{
    for (void *at = json_object_iter(object); at; at = json_object_iter_next(object, at))
        if (names_equal(json_object_iter_key(at), name))
            return json_object_iter_value(at);
    return NULL;
}

static ftct_status read_level(const json_t *levels, GridList *list, Level *level)
{
    const size_t dim = json_array_size(levels);
    if (dim == 0 || dim > MAX_DIM)
        return ftct_fail(FTCT_BAD_INPUT,
                         "has no \"level\" of 1 to %d axes; write one such as \"level\": [3, 4]",
                         MAX_DIM);
    if (list->dim && dim != (size_t)list->dim)
        return ftct_fail(FTCT_BAD_INPUT, "has %zu levels, and those before it %d; make them agree",
                         dim, list->dim);
    list->dim = (int)dim;
    *level = (Level){{0}};
    for (size_t axis = 0; axis < dim; axis++) {
        double value = 0;
        if (!read_number(json_array_get(levels, axis), &value) || value != floor(value) ||
            value < 0 || value > FTCT_MAX_AXIS_LEVEL)
            return ftct_fail(FTCT_BAD_INPUT,
                             "has a bad level on axis %zu; give a whole number from 0 to the limit "
                             "of %d",
                             axis + 1, FTCT_MAX_AXIS_LEVEL);
        level->at[axis] = (uint8_t)value;
    }
    return FTCT_OK;
}

static ftct_status read_grid(json_t *grid, GridList *list)
{
    FTCT_TRY(read_level(member(grid, "level"), list, &list->levels[list->count]));
    if (!read_number(member(grid, "coeff"), &list->coefficients[list->count]))
        return ftct_fail(FTCT_BAD_INPUT,
                         "has no numeric \"coeff\"; write one such as \"coeff\": -1");
    list->count++;
    return FTCT_OK;
}

static ftct_status read_item(Cursor *cursor, GridList *list)
{
    json_t *grid = NULL;
    size_t length = 0;
    FTCT_TRY(make_room(list, list->count + 1));
    FTCT_TRY(parse_value(cursor, &grid, &length));
    const ftct_status status = read_grid(grid, list);
    json_decref(grid);
    if (status != FTCT_OK)
        return fail_here(cursor, ftct_fail(status, "grid %zu %s", list->count + 1, ftct_message()));
    cursor->at += length;
    return FTCT_OK;
}

static ftct_status refuse_no_grids(const Cursor *cursor)
{
    return fail_here(cursor, ftct_fail(FTCT_BAD_INPUT, "the scheme is empty or no list of grids; "
                                                       "write [{\"level\": [3, 4], \"coeff\": 1}, "
                                                       "...]"));
}

static ftct_status read_list(Cursor *cursor, GridList *list)
{
    if (!take(cursor, '[') || take(cursor, ']'))
        return refuse_no_grids(cursor);
    do
        FTCT_TRY(read_item(cursor, list));
    while (take(cursor, ','));
    return take(cursor, ']') ? FTCT_OK : refuse_syntax(cursor, "',' or ']' expected");
}

/* Reads the member "grids", and passes over any other. */
static ftct_status read_member(Cursor *cursor, GridList *list)
{
    json_t *key = NULL;
    size_t length = 0;
    FTCT_TRY(parse_value(cursor, &key, &length));
    const bool is_grids = json_is_string(key) && names_equal(json_string_value(key), "grids");
    json_decref(key);
    cursor->at += length;
    if (!take(cursor, ':'))
        return refuse_syntax(cursor, "':' expected");
    if (is_grids)
        return list->count ? refuse_syntax(cursor, "duplicate \"grids\"") : read_list(cursor, list);
    FTCT_TRY(measure_value(cursor, &length));
    cursor->at += length;
    return FTCT_OK;
}

/* The report of `ftct scheme --json` serves too. */
static ftct_status read_report(Cursor *cursor, GridList *list)
{
    do
        FTCT_TRY(read_member(cursor, list));
    while (take(cursor, ','));
    if (!take(cursor, '}'))
        return refuse_syntax(cursor, "',' or '}' expected");
    return list->count > 0 ? FTCT_OK : refuse_no_grids(cursor);
}

static ftct_status read_text(const char *name, const char *text, GridList *list)
{
    Cursor cursor = {name, text, text};
    skip_blanks(&cursor);
    if (!*cursor.at)
        return ftct_fail(FTCT_BAD_INPUT, "%s is empty; list the scheme's grids in it", name);
    FTCT_TRY(take(&cursor, '{') ? read_report(&cursor, list) : read_list(&cursor, list));
    skip_blanks(&cursor);
    return *cursor.at ? refuse_syntax(&cursor, "the end of the file expected") : FTCT_OK;
}

ftct_status scheme_file_read(const char *path, GridList *list)
{
    char *text = NULL;
    FTCT_TRY(text_file_read(path, SCHEME_FILE_LIMIT, &text));
    blank_what_json_forbids(text);
    const ftct_status status = read_text(text_file_name(path), text, list);
    free(text);
    return status;
}

ftct_status ftct_scheme_write(const ftct_scheme *scheme, const char *path)
{
    WholeFile file;
    FTCT_TRY(whole_file_begin(&file, path));
    const char *before = "[";
    for (size_t grid = 0; grid < scheme->grid_count; grid++) {
        if (scheme->coefficients[grid] == 0)
            continue; /* DisCoTec would compute a spare grid in vain, and we add them again */
        (void)fprintf(file.stream, "%s\n  {\"coeff\": %s, \"level\": [%s]}", before,
                      number_text(scheme->coefficients[grid]).text,
                      level_text(scheme->grids[grid], scheme->dim).text);
        before = ",";
    }
    (void)fputs("\n]\n", file.stream); /* whole_file_end checks the stream */
    return whole_file_end(&file, FTCT_OK, true);
}
