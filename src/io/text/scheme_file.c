#include "src/io/text/scheme_file.h"

#include <jansson.h>
#include <math.h>
#include <string.h>

#include "src/base/base.h"
#include "src/base/names.h"
#include "src/base/text.h"
#include "src/base/whole_file.h"
#include "src/io/text/text_file.h"

enum { SCHEME_FILE_LIMIT = 64 * 1000 * 1000, NESTING_LIMIT = 32 };

void grid_list_clear(GridList *list)
{
    free(list->levels);
    free(list->coefficients);
    *list = (GridList){0};
}

static ftct_status make_room(GridList *list, size_t count)
{
    size_t capacity = list->count;
    FTCT_TRY(RESERVE(list->levels, capacity, count));
    capacity = list->count;
    return RESERVE(list->coefficients, capacity, count);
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
    if (*text == '#' || strncmp(text, "//", 2) == 0)
        return strcspn(text, "\n");
    if (strncmp(text, "/*", 2) != 0)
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
        if (!strchr(" \t\n", *c))
            comma = *c == ',' ? c : NULL;
    }
}

/* The line of the opening bracket number `index`, from 0, among those at this depth, from 1; or 0.
 * Jansson keeps no lines, and its own limit on nesting depends on its build. */
static size_t line_of_opening(const char *text, int depth, size_t index)
{
    size_t line = 1;
    for (const char *c = text; *c; c += token_length(c)) {
        line += *c == '\n';
        depth += *c == ']' || *c == '}';
        if ((*c == '[' || *c == '{') && --depth == 0 && index-- == 0)
            return line;
    }
    return 0;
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

static ftct_status read_grids(const char *name, const char *text, json_t *root, GridList *list)
{
    /* The report of `ftct scheme --json` serves too. */
    const json_t *grids = json_is_object(root) ? member(root, "grids") : root;
    if (json_array_size(grids) == 0)
        return ftct_fail(FTCT_BAD_INPUT,
                         "%s, line 1: the scheme is empty or no list of grids; write "
                         "[{\"level\": [3, 4], \"coeff\": 1}, ...]",
                         name);
    FTCT_TRY(make_room(list, json_array_size(grids)));
    for (size_t i = 0; i < json_array_size(grids); i++) {
        if (read_grid(json_array_get(grids, i), list) == FTCT_OK)
            continue;
        const size_t line = line_of_opening(text, 2, i);
        if (grids == root && line)
            return ftct_fail(FTCT_BAD_INPUT, "%s, line %zu: grid %zu %s", name, line, i + 1,
                             ftct_message());
        return ftct_fail(FTCT_BAD_INPUT, "%s: grid %zu %s", name, i + 1, ftct_message());
    }
    return FTCT_OK;
}

static ftct_status read_text(const char *name, const char *text, GridList *list)
{
    const size_t too_deep = line_of_opening(text, NESTING_LIMIT + 1, 0);
    if (too_deep)
        return ftct_fail(FTCT_BAD_INPUT,
                         "%s, line %zu: nested deeper than the limit of %d; check that it is a "
                         "scheme",
                         name, too_deep, NESTING_LIMIT);
    if (!text[strspn(text, " \t\n")])
        return ftct_fail(FTCT_BAD_INPUT, "%s is empty; list the scheme's grids in it", name);
    json_error_t error;
    json_t *root = json_loads(text, JSON_REJECT_DUPLICATES | JSON_DECODE_INT_AS_REAL, &error);
    if (!root)
        return ftct_fail(FTCT_BAD_INPUT, "%s, line %d, column %d: %s; mend the JSON there", name,
                         error.line, error.column, error.text);
    const ftct_status status = read_grids(name, text, root, list);
    json_decref(root);
    return status;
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
