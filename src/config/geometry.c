/* From the options to the axes, the box and the scheme. */
#include <string.h>

#include "src/base/names.h"
#include "src/config/options.h"
#include "src/config/settings.h"

enum { DEFAULT_DIM = 3, DEFAULT_LEVEL = 18, DEFAULT_TRUNCATION = 4, DEFAULT_DROP_LAYERS = 2 };

/* The entries that define the scheme: a file, or a lower and an upper bound. Any may be NULL. */
typedef struct {
    const Entry *file;
    const Entry *lower; /* truncation or lmin */
    const Entry *upper; /* level or lmax */
    const Entry *axes;  /* the one that gives the dimension */
    int dim;
} Definition;

static int layer_of(const Entry *entry)
{
    return entry ? entry->origin.layer : -1;
}

static ftct_status choose_file_or_bounds(const ftct_options *options, Definition *definition)
{
    static const OptionId bounds[] = {OPTION_LEVEL, OPTION_TRUNCATION, OPTION_LMIN, OPTION_LMAX};
    const Entry *file = options_find(options, OPTION_SCHEME);
    const Entry *bound = NULL;
    for (size_t i = 0; i < COUNT_OF(bounds); i++)
        if (layer_of(options_find(options, bounds[i])) > layer_of(bound))
            bound = options_find(options, bounds[i]);
    if (file && layer_of(file) >= layer_of(bound)) {
        /* DisCoTec's files give lmin and lmax beside ctscheme. */
        if (bound && layer_of(file) == layer_of(bound) && !file->origin.in_file)
            return ftct_fail(FTCT_BAD_INPUT, "%s and %s both define the scheme; give only one",
                             file->what, bound->what);
        definition->file = file;
        return FTCT_OK;
    }
    FTCT_TRY(options_find_either(options, OPTION_TRUNCATION, OPTION_LMIN, &definition->lower));
    return options_find_either(options, OPTION_LEVEL, OPTION_LMAX, &definition->upper);
}

static ftct_status define(const ftct_options *options, Definition *definition)
{
    *definition = (Definition){.axes = options_find(options, OPTION_DIM)};
    definition->dim = (int)options_integer(options, OPTION_DIM, DEFAULT_DIM);
    FTCT_TRY(choose_file_or_bounds(options, definition));
    const Entry *lists[] = {definition->file, definition->lower, definition->upper};
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        if (lists[i] && lists[i]->value.axes && layer_of(lists[i]) > layer_of(definition->axes)) {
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

/* A list must have a value for each axis. One of equal values follows a dimension that overrides
 * it, so that `--dim 4` works on a file with "lmin = 3 3". */
static ftct_status check_length(const Definition *definition, const Entry *list)
{
    const size_t axes = list->value.axes;
    if (axes == (size_t)definition->dim ||
        (list->id != OPTION_SCHEME && layer_of(list) < layer_of(definition->axes) &&
         same_on_all_axes(list)))
        return FTCT_OK;
    return ftct_fail(
        FTCT_BAD_INPUT,
        "%s: '%.200s' is for %zu ax%ss, but the dimension is %d (from %s); make the two "
        "agree",
        list->what, list->text, axes, axes == 1 ? "i" : "e", definition->dim,
        definition->axes ? definition->axes->what : "the default --dim");
}

static size_t place_of(const Entry *list, int axis)
{
    return MIN((size_t)axis, list->value.axes - 1);
}

ftct_status ftct_options_dim(const ftct_options *options, int *dim)
{
    Definition definition;
    FTCT_TRY(define(options, &definition));
    *dim = definition.dim;
    const Entry *lists[] = {definition.file, definition.lower, definition.upper};
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        if (lists[i] && lists[i]->value.axes)
            FTCT_TRY(check_length(&definition, lists[i]));
    return FTCT_OK;
}

int ftct_options_fields(const ftct_options *options)
{
    return (int)options_integer(options, OPTION_FIELDS, 1);
}

ftct_status options_domain(const ftct_options *options, Domain *domain)
{
    Definition definition;
    FTCT_TRY(define(options, &definition));
    const Entry *boundary = options_find(options, OPTION_BOUNDARY);
    const Entry *box = options_find(options, OPTION_DOMAIN);
    if (boundary && boundary->value.axes > 1)
        FTCT_TRY(check_length(&definition, boundary));
    if (box && box->value.axes > 1)
        FTCT_TRY(check_length(&definition, box));
    *domain = (Domain){.dim = definition.dim, .fields = ftct_options_fields(options)};
    for (int axis = 0; axis < domain->dim; axis++) {
        domain->periodic[axis] =
            !boundary || boundary->value.integers[place_of(boundary, axis)] != FACES_CLOSED;
        domain->lower[axis] = box ? box->value.ends[place_of(box, axis)][0] : 0;
        domain->upper[axis] = box ? box->value.ends[place_of(box, axis)][1] : 1;
    }
    return FTCT_OK;
}

ftct_status ftct_options_axis(const ftct_options *options, int axis, double *lower, double *upper,
                              bool *periodic)
{
    Domain domain;
    FTCT_TRY(options_domain(options, &domain));
    if (axis < 0 || axis >= domain.dim)
        return ftct_fail(FTCT_BAD_INPUT, "there is no axis %d; count from 0 to %d", axis,
                         domain.dim - 1);
    if (lower)
        *lower = domain.lower[axis];
    if (upper)
        *upper = domain.upper[axis];
    if (periodic)
        *periodic = domain.periodic[axis];
    return FTCT_OK;
}

static Level level_of(const Entry *entry, int dim)
{
    Level level = {{0}};
    for (int axis = 0; axis < dim; axis++) {
        if (!entry)
            level.at[axis] = DEFAULT_TRUNCATION;
        else if (entry->id == OPTION_TRUNCATION)
            level.at[axis] = (uint8_t)entry->value.integer;
        else
            level.at[axis] = (uint8_t)entry->value.integers[place_of(entry, axis)];
    }
    return level;
}

/* The greatest levels of the grids whose levels sum to the option "level". */
static ftct_status lmax_from_level(const Definition *definition, Level lmin, Level *lmax)
{
    const int dim = definition->dim;
    const int level = definition->upper ? (int)definition->upper->value.integer : DEFAULT_LEVEL;
    const char *what = definition->upper ? definition->upper->what : "the default --level";
    const int least = level_sum(lmin);
    if (level < least && least > FTCT_MAX_LEVEL_SUM)
        return ftct_fail(FTCT_BAD_INPUT,
                         "the scheme is empty: its least levels %s sum to %d, beyond the limit of "
                         "%d; give --truncation %d or less",
                         level_text(lmin, dim).text, least, FTCT_MAX_LEVEL_SUM, level / dim);
    if (level < least)
        return ftct_fail(FTCT_BAD_INPUT,
                         "the scheme is empty: %s %d is below %d, the sum of the least levels %s; "
                         "give --level %d or more, or --truncation %d or less",
                         what, level, least, level_text(lmin, dim).text, least, level / dim);
    int finest = 0;
    *lmax = lmin;
    for (int axis = 0; axis < dim; axis++) {
        lmax->at[axis] = (uint8_t)(lmin.at[axis] + level - least);
        finest = MAX(finest, lmax->at[axis]);
    }
    if (finest > FTCT_MAX_AXIS_LEVEL)
        return ftct_fail(
            FTCT_BAD_INPUT,
            "%s %d gives one axis level %d, beyond the limit of %d; give --level %d or "
            "less",
            what, level, finest, FTCT_MAX_AXIS_LEVEL, level - finest + FTCT_MAX_AXIS_LEVEL);
    return FTCT_OK;
}

static ftct_status scheme_from_bounds(const Definition *definition, int drop_layers,
                                      ftct_scheme **scheme)
{
    const Entry *lower = definition->lower;
    const Entry *upper = definition->upper;
    const int dim = definition->dim;
    if (lower && lower->id == OPTION_LMIN && !upper)
        return ftct_fail(FTCT_BAD_INPUT, "%s needs an upper bound; give lmax too", lower->what);
    if (upper && upper->id == OPTION_LMAX && !lower)
        return ftct_fail(FTCT_BAD_INPUT, "%s needs a lower bound; give lmin too", upper->what);
    const Level lmin = level_of(lower, dim);
    Level lmax = {{0}};
    if (!upper || upper->id == OPTION_LEVEL) {
        FTCT_TRY(lmax_from_level(definition, lmin, &lmax));
        return scheme_from_range(dim, lmin, lmax, drop_layers, scheme);
    }
    lmax = level_of(upper, dim);
    if (!level_within(lmin, lmax))
        return ftct_fail(FTCT_BAD_INPUT,
                         "the scheme is empty: %s %s is below the least levels %s on some axis; "
                         "raise lmax or lower lmin",
                         upper->what, level_text(lmax, dim).text, level_text(lmin, dim).text);
    return scheme_from_range(dim, lmin, lmax, drop_layers, scheme);
}

static ftct_status scheme_from_files(const ftct_options *options, const Definition *definition,
                                     int drop_layers, ftct_scheme **scheme)
{
    GridList all = {0};
    char names[MESSAGE_SIZE / 2] = "";
    ftct_status status = FTCT_OK;
    for (size_t i = 0; i < options->entry_count && status == FTCT_OK; i++) {
        const Entry *entry = &options->entries[i];
        if (entry->id != OPTION_SCHEME || layer_of(entry) != layer_of(definition->file))
            continue;
        list_append(names, sizeof names, entry->text);
        status = check_length(definition, entry);
        if (status == FTCT_OK)
            status = grid_list_append(&all, &entry->value.grids);
    }
    if (status == FTCT_OK) {
        status = scheme_from_grids(all.dim, all.count, all.levels, all.coefficients, drop_layers,
                                   scheme);
        if (status != FTCT_OK)
            ftct_fail(status, "%s: %s", names, ftct_message());
    }
    grid_list_clear(&all);
    return status;
}

ftct_status ftct_scheme_create(const ftct_options *options, ftct_scheme **scheme)
{
    *scheme = NULL;
    Definition definition;
    FTCT_TRY(define(options, &definition));
    FTCT_TRY(ftct_options_dim(options, &definition.dim));
    const int drop_layers =
        options_policy(options).recovery == RECOVERY_RECOMBINE
            ? (int)options_integer(options, OPTION_DROP_LAYERS, DEFAULT_DROP_LAYERS)
            : 0;
    return definition.file ? scheme_from_files(options, &definition, drop_layers, scheme)
                           : scheme_from_bounds(&definition, drop_layers, scheme);
}
