#include "src/cli/plot/slice.h"

#include <ctype.h>
#include <string.h>

#include "src/base/base.h"
#include "src/base/text.h"

int slice_named_axis(Span name)
{
    name = span_trim(name);
    int number = 0;
    for (size_t i = name.length > 0 && tolower((unsigned char)*name.start) == 'x'; i < name.length;
         i++) {
        if (!isdigit((unsigned char)name.start[i]) || number > FTCT_MAX_DIM)
            return -1;
        number = 10 * number + name.start[i] - '0';
    }
    return number - 1;
}

static ftct_status malformed(const Slice *slice, const char *text)
{
    if (slice->dim == 0)
        return ftct_fail(FTCT_BAD_INPUT, "--slice: every axis is integrated; leave it out");
    return ftct_fail(
        FTCT_BAD_INPUT,
        "--slice: '%.200s' is no slice of %d axes; name those to hold, as in x%d=0.25, "
        "or give every axis a number or ':'",
        text, slice->dim, slice->axes[slice->dim - 1].number + 1);
}

static ftct_status hold(SliceAxis *axis, const char *value)
{
    if (axis->held)
        return ftct_fail(FTCT_BAD_INPUT, "--slice: x%d is held twice; give it once",
                         axis->number + 1);
    FTCT_TRY(parse_number("--slice", value, &axis->position));
    if (!axis->periodic && (axis->position < axis->lower || axis->position > axis->upper))
        return ftct_fail(
            FTCT_BAD_INPUT,
            "--slice: x%d = %s is outside that closed axis; give a value from %s to %s",
            axis->number + 1, number_text(axis->position).text, number_text(axis->lower).text,
            number_text(axis->upper).text);
    axis->held = true;
    return FTCT_OK;
}

static SliceAxis *find_axis(Slice *slice, int number)
{
    for (int i = 0; i < slice->dim; i++)
        if (slice->axes[i].number == number)
            return &slice->axes[i];
    return NULL;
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
        const char *equals = strchr(item, '=');
        if (named) {
            SliceAxis *axis =
                equals ? find_axis(slice, slice_named_axis((Span){item, (size_t)(equals - item)}))
                       : NULL;
            FTCT_TRY(axis ? hold(axis, equals + 1) : malformed(slice, text));
        } else if (strcmp(item, ":") != 0 && strcmp(item, "*") != 0) {
            FTCT_TRY(hold(&slice->axes[place], item));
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
    int places[FTCT_MAX_DIM];
    if (status == FTCT_OK && slice_free_axes(slice, places) == 0)
        return ftct_fail(FTCT_BAD_INPUT, "--slice: '%.200s' holds every axis; let one vary", text);
    return status;
}

int slice_free_axes(const Slice *slice, int *places)
{
    int count = 0;
    for (int i = 0; i < slice->dim; i++)
        if (!slice->axes[i].held)
            places[count++] = i;
    return count;
}

double slice_coordinate(const SliceAxis *axis, double share)
{
    return (1 - share) * axis->lower + share * axis->upper;
}

double slice_grid_size(const Slice *slice)
{
    double size = 1;
    for (int i = 0; i < slice->dim; i++)
        if (!slice->axes[i].held)
            size *= (double)slice->axes[i].cells + 1;
    return size;
}

ftct_status slice_grid_points(const Slice *slice, double **points)
{
    const size_t count = (size_t)slice_grid_size(slice);
    FTCT_TRY(ALLOCATE(*points, count * (size_t)slice->dim));
    double *x = *points;
    for (size_t point = 0; point < count; point++) {
        size_t rest = point;
        for (const SliceAxis *axis = slice->axes; axis < slice->axes + slice->dim; axis++) {
            if (axis->held) {
                *x++ = axis->position;
                continue;
            }
            *x++ = slice_coordinate(axis, (double)(rest % (axis->cells + 1)) / (double)axis->cells);
            rest /= axis->cells + 1;
        }
    }
    return FTCT_OK;
}
