#include "src/cli/plot/slice.h"

#include <math.h>
#include <string.h>

#include "src/base/base.h"
#include "src/base/parse.h"
#include "src/base/text.h"

static ftct_status malformed(const Slice *slice, const char *text)
{
    return ftct_fail(
        FTCT_BAD_INPUT,
        "--slice: '%.200s' is no slice of %d axes; name those to hold, as in x%d=0.25, "
        "or give every axis a number or ':'",
        text, slice->dim, slice->dim);
}

static ftct_status hold(Slice *slice, int axis, const char *value)
{
    if (slice->held[axis])
        return ftct_fail(FTCT_BAD_INPUT, "--slice: x%d is held twice; give it once", axis + 1);
    double *x = &slice->position[axis];
    FTCT_TRY(parse_number("--slice", value, x));
    if (!slice->periodic[axis] && (*x < slice->lower[axis] || *x > slice->upper[axis]))
        return ftct_fail(
            FTCT_BAD_INPUT,
            "--slice: x%d = %s is outside that closed axis; give a value from %s to %s", axis + 1,
            number_text(*x).text, number_text(slice->lower[axis]).text,
            number_text(slice->upper[axis]).text);
    slice->held[axis] = true;
    return FTCT_OK;
}

static ftct_status parse_items(const char *text, char *items, Slice *slice)
{
    const bool named = strchr(text, '=') != NULL;
    size_t commas = 0;
    for (const char *at = text; *at; at++)
        commas += *at == ',';
    if (!named && commas + 1 != (size_t)slice->dim)
        return malformed(slice, text);
    char *item = NULL;
    for (int place = 0; (item = strsep(&items, ",")); place++) {
        item += strspn(item, " ");
        char *equals = strchr(item, '=');
        if (named != (equals != NULL))
            return malformed(slice, text);
        if (named) {
            *equals = '\0';
            int64_t axis = 0;
            if (parse_integer("", item + (*item == 'x' || *item == 'X'), 1, slice->dim, &axis) !=
                FTCT_OK)
                return malformed(slice, text);
            FTCT_TRY(hold(slice, (int)axis - 1, equals + 1));
        } else if (strcmp(item, ":") != 0 && strcmp(item, "*") != 0) {
            FTCT_TRY(hold(slice, place, item));
        }
    }
    return FTCT_OK;
}

ftct_status slice_parse(const char *text, Slice *slice)
{
    if (!text)
        return FTCT_OK;
    char *items = NULL;
    FTCT_TRY(format_text(&items, "%s", text));
    const ftct_status status = parse_items(text, items, slice);
    free(items);
    int axes[FTCT_MAX_DIM];
    if (status == FTCT_OK && slice_free_axes(slice, axes) == 0)
        return ftct_fail(FTCT_BAD_INPUT, "--slice: '%.200s' holds every axis; let one vary", text);
    return status;
}

int slice_free_axes(const Slice *slice, int *axes)
{
    int count = 0;
    for (int axis = 0; axis < slice->dim; axis++)
        if (!slice->held[axis])
            axes[count++] = axis;
    return count;
}

double slice_coordinate(const Slice *slice, int axis, double share)
{
    return (1 - share) * slice->lower[axis] + share * slice->upper[axis];
}

double slice_grid_size(const Slice *slice, const int *level)
{
    double size = 1;
    for (int axis = 0; axis < slice->dim; axis++)
        if (!slice->held[axis])
            size *= ldexp(1, level[axis]) + 1;
    return size;
}

ftct_status slice_grid_points(const Slice *slice, const int *level, double **points)
{
    const size_t count = (size_t)slice_grid_size(slice, level);
    FTCT_TRY(ALLOCATE(*points, count * (size_t)slice->dim));
    double *x = *points;
    for (size_t point = 0; point < count; point++) {
        size_t rest = point;
        for (int axis = 0; axis < slice->dim; axis++) {
            if (slice->held[axis]) {
                *x++ = slice->position[axis];
                continue;
            }
            const size_t cells = (size_t)1 << level[axis];
            *x++ = slice_coordinate(slice, axis, (double)(rest % (cells + 1)) / (double)cells);
            rest /= cells + 1;
        }
    }
    return FTCT_OK;
}
