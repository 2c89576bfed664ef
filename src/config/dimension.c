#include "src/config/dimension.h"

enum { DEFAULT_DIM = 3 };

static ftct_status choose_file_or_bounds(const ftct_options *options, Definition *definition)
{
    static const OptionId bounds[] = {OPTION_LEVEL, OPTION_TRUNCATION, OPTION_LMIN, OPTION_LMAX};
    const Entry *file = options_find(options, OPTION_SCHEME);
    const Entry *bound = NULL;
    for (size_t i = 0; i < COUNT_OF(bounds); i++)
        if (entry_layer(options_find(options, bounds[i])) > entry_layer(bound))
            bound = options_find(options, bounds[i]);
    if (file && entry_layer(file) >= entry_layer(bound)) {
        /* DisCoTec's files give lmin and lmax beside ctscheme. */
        if (bound && entry_layer(file) == entry_layer(bound) && !file->origin.in_file)
            return ftct_fail(FTCT_BAD_INPUT, "%s and %s both define the scheme; give only one",
                             file->what, bound->what);
        definition->file = file;
        return FTCT_OK;
    }
    FTCT_TRY(options_find_either(options, OPTION_TRUNCATION, OPTION_LMIN, &definition->lower));
    return options_find_either(options, OPTION_LEVEL, OPTION_LMAX, &definition->upper);
}

ftct_status dimension_define(const ftct_options *options, Definition *definition)
{
    *definition = (Definition){.axes = options_find(options, OPTION_DIM)};
    definition->dim = (int)options_integer(options, OPTION_DIM, DEFAULT_DIM);
    FTCT_TRY(choose_file_or_bounds(options, definition));
    const Entry *lists[] = {definition->file, definition->lower, definition->upper};
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        if (lists[i] && lists[i]->value.axes &&
            entry_layer(lists[i]) > entry_layer(definition->axes)) {
            definition->axes = lists[i];
            definition->dim = (int)lists[i]->value.axes;
        }
    return FTCT_OK;
}

static bool same_on_all_axes(const Entry *entry)
{
    const OptionValue *value = &entry->value;
    for (size_t axis = 1; axis < value->axes; axis++)
        if (entry->id == OPTION_DOMAIN ? value->ends[axis][0] != value->ends[0][0] ||
                                             value->ends[axis][1] != value->ends[0][1]
                                       : value->integers[axis] != value->integers[0])
            return false;
    return true;
}

ftct_status dimension_check_list(const Definition *definition, const Entry *list)
{
    const size_t axes = list->value.axes;
    if (axes == (size_t)definition->dim ||
        (list->id != OPTION_SCHEME && entry_layer(list) < entry_layer(definition->axes) &&
         same_on_all_axes(list)))
        return FTCT_OK;
    return ftct_fail(
        FTCT_BAD_INPUT,
        "%s: '%.200s' is for %zu ax%ss, but the dimension is %d (from %s); make the two "
        "agree",
        list->what, list->text, axes, axes == 1 ? "i" : "e", definition->dim,
        definition->axes ? definition->axes->what : "the default --dim");
}

size_t dimension_place(const Entry *list, int axis)
{
    return MIN((size_t)axis, list->value.axes - 1);
}

ftct_status ftct_options_dim(const ftct_options *options, int *dim)
{
    Definition definition;
    FTCT_TRY(dimension_define(options, &definition));
    *dim = definition.dim;
    const Entry *lists[] = {definition.file, definition.lower, definition.upper};
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        if (lists[i] && lists[i]->value.axes)
            FTCT_TRY(dimension_check_list(&definition, lists[i]));
    return FTCT_OK;
}
