#include "src/config/scheme_options.h"

#include <stdio.h>

#include "src/base/names.h"
#include "src/base/text.h"
#include "src/config/axes.h"
#include "src/config/dimension.h"
#include "src/config/settings.h"

enum { DEFAULT_LEVEL = 18, DEFAULT_TRUNCATION = 4, DEFAULT_DROP_LAYERS = 2 };

/* All that the options say about the scheme. */
typedef struct {
    Definition definition;
    Domain domain;
    const Entry *passive[MAX_DIM]; /* the entry that makes an axis passive, or NULL */
} Outline;

static ftct_status read_outline(const ftct_options *options, Outline *outline)
{
    FTCT_TRY(dimension_define(options, &outline->definition));
    FTCT_TRY(ftct_options_dim(options, &outline->definition.dim));
    FTCT_TRY(options_domain(options, &outline->domain));
    return options_passive_axes(options, &outline->domain, outline->passive);
}

static int drop_layers_of(const ftct_options *options, int otherwise)
{
    return options_policy(options).recovery == RECOVERY_RECOMBINE
               ? (int)options_integer(options, OPTION_DROP_LAYERS, otherwise)
               : 0;
}

static Level level_of(const Entry *entry, int dim)
{
    Level level = {{0}};
    for (int axis = 0; axis < MIN(dim, MAX_DIM); axis++) {
        if (!entry)
            level.at[axis] = DEFAULT_TRUNCATION;
        else if (entry->id == OPTION_TRUNCATION)
            level.at[axis] = (uint8_t)entry->value.integer;
        else
            level.at[axis] = (uint8_t)entry->value.integers[dimension_place(entry, axis)];
    }
    return level;
}

typedef struct {
    char text[sizeof "--truncation " + sizeof(LevelText)];
} FlagText;

/* The flag that sets these least levels, of the kind that is in use, since the other would clash
 * with it. They must be equal unless that is lmin. */
static FlagText flag_for_lmin(const Definition *definition, Level lmin)
{
    FlagText flag;
    const bool is_list = definition->lower && definition->lower->id == OPTION_LMIN;
    (void)snprintf(flag.text, sizeof flag.text, "--%s %s", is_list ? "lmin" : "truncation",
                   level_text(lmin, is_list ? definition->dim : 1).text);
    return flag;
}

/* The greatest levels of the grids whose levels sum to the option "level". */
static ftct_status lmax_from_level(const Outline *outline, Level lmin, Level *lmax)
{
    const Definition *definition = &outline->definition;
    const int dim = definition->dim;
    int active_axes = 0;
    for (int axis = 0; axis < dim; axis++)
        active_axes += !outline->passive[axis];
    *lmax = lmin;
    if (active_axes == 0)
        return FTCT_OK;
    const int level = definition->upper ? (int)definition->upper->value.integer : DEFAULT_LEVEL;
    const char *what = definition->upper ? definition->upper->what : "the default --level";
    const int least = level_sum(lmin);
    Level fitting = lmin;
    for (int axis = 0; axis < dim; axis++)
        fitting.at[axis] = (uint8_t)MIN(lmin.at[axis], level / dim);
    const FlagText lower = flag_for_lmin(definition, fitting);
    if (level < least && least > FTCT_MAX_LEVEL_SUM)
        return ftct_fail(FTCT_BAD_INPUT,
                         "the scheme is empty: its least levels %s sum to %d, beyond the limit of "
                         "%d; give %s or less",
                         level_text(lmin, dim).text, least, FTCT_MAX_LEVEL_SUM, lower.text);
    if (level < least)
        return ftct_fail(FTCT_BAD_INPUT,
                         "the scheme is empty: %s %d is below %d, the sum of the least levels %s; "
                         "give --level %d or more, or %s or less",
                         what, level, least, level_text(lmin, dim).text, least, lower.text);
    int finest = 0;
    for (int axis = 0; axis < dim; axis++) {
        if (!outline->passive[axis])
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

/* A passive axis keeps its least level. DisCoTec's files may still let it vary, and a resolution
 * makes its levels meaningless. */
static ftct_status hold_passive_axes(const Outline *outline, Level lmin, Level *lmax)
{
    const Entry *upper = outline->definition.upper;
    for (int axis = 0; axis < outline->definition.dim; axis++) {
        const Entry *passive = outline->passive[axis];
        if (!passive || passive->id == OPTION_HIERARCHIZATION_DIMS ||
            lmax->at[axis] == lmin.at[axis])
            continue;
        if (passive->id == OPTION_PASSIVE_AXES && entry_layer(passive) <= entry_layer(upper))
            return ftct_fail(FTCT_BAD_INPUT,
                             "%s makes x%d passive, but its levels run from %d to %d; give it the "
                             "same level in lmin and lmax",
                             passive->what, axis + 1, lmin.at[axis], lmax->at[axis]);
        lmax->at[axis] = lmin.at[axis];
    }
    return FTCT_OK;
}

static ftct_status read_bounds(const Outline *outline, Level *lmin, Level *lmax)
{
    const Entry *lower = outline->definition.lower;
    const Entry *upper = outline->definition.upper;
    const int dim = outline->definition.dim;
    if (lower && lower->id == OPTION_LMIN && !upper)
        return ftct_fail(FTCT_BAD_INPUT, "%s needs an upper bound; give lmax too", lower->what);
    if (upper && upper->id == OPTION_LMAX && !lower)
        return ftct_fail(FTCT_BAD_INPUT, "%s needs a lower bound; give lmin too", upper->what);
    *lmin = level_of(lower, dim);
    if (!upper || upper->id == OPTION_LEVEL)
        return lmax_from_level(outline, *lmin, lmax);
    *lmax = level_of(upper, dim);
    if (!level_within(*lmin, *lmax))
        return ftct_fail(FTCT_BAD_INPUT,
                         "the scheme is empty: %s %s is below the least levels %s on some axis; "
                         "raise lmax or lower lmin",
                         upper->what, level_text(*lmax, dim).text, level_text(*lmin, dim).text);
    return hold_passive_axes(outline, *lmin, lmax);
}

/* The classical rule gives every axis that varies the range of the shortest. */
static Level classical_lmin(int dim, Level lmin, Level lmax)
{
    int shortest = FTCT_MAX_AXIS_LEVEL;
    for (int axis = 0; axis < dim; axis++)
        if (lmax.at[axis] > lmin.at[axis])
            shortest = MIN(shortest, lmax.at[axis] - lmin.at[axis]);
    for (int axis = 0; axis < dim; axis++)
        lmin.at[axis] = (uint8_t)MAX(lmin.at[axis], lmax.at[axis] - shortest);
    return lmin;
}

static ftct_status scheme_from_bounds(const ftct_options *options, const Outline *outline,
                                      int drop_layers, ftct_scheme **scheme)
{
    const int dim = outline->definition.dim;
    Level lmin = {{0}}, lmax = {{0}};
    FTCT_TRY(read_bounds(outline, &lmin, &lmax));
    if (options_integer(options, OPTION_RANGE_RULE, RANGE_ADAPTIVE) == RANGE_CLASSICAL)
        lmin = classical_lmin(dim, lmin, lmax);
    return scheme_from_range(dim, lmin, lmax, drop_layers, scheme);
}

/* Only the user's own upper bound is a limit, and not the one that a solver proposes. */
static ftct_status read_limits(const ftct_options *options, const Outline *outline,
                               LevelLimits *limits)
{
    const Definition *definition = &outline->definition;
    *limits = (LevelLimits){.lmin = level_of(definition->lower, definition->dim),
                            .top = FTCT_MAX_LEVEL_SUM,
                            .drop_layers = drop_layers_of(options, ALL_LAYERS)};
    if (entry_layer(definition->upper) <= LAYER_PROPOSED) {
        for (int axis = 0; axis < definition->dim; axis++)
            limits->lmax.at[axis] =
                outline->passive[axis] ? limits->lmin.at[axis] : FTCT_MAX_AXIS_LEVEL;
        return FTCT_OK;
    }
    FTCT_TRY(read_bounds(outline, &limits->lmin, &limits->lmax));
    int height = 0;
    for (int axis = 0; axis < definition->dim; axis++)
        height = MAX(height, limits->lmax.at[axis] - limits->lmin.at[axis]);
    limits->top = MIN(level_sum(limits->lmin) + height, FTCT_MAX_LEVEL_SUM);
    return FTCT_OK;
}

ftct_status options_level_limits(const ftct_options *options, LevelLimits *limits)
{
    Outline outline;
    FTCT_TRY(read_outline(options, &outline));
    return read_limits(options, &outline, limits);
}

bool level_limits_allow(const LevelLimits *limits, Level level)
{
    return level_within(level, limits->lmax) && level_sum(level) <= limits->top;
}

static ftct_status check_tolerance(const ftct_options *options, const Outline *outline)
{
    if (outline->definition.file)
        return ftct_fail(FTCT_BAD_INPUT,
                         "--tolerance chooses the grids, so it does not go with --scheme; "
                         "leave out one of them");
    if (options_integer(options, OPTION_EXTRAPOLATE, 0) > 0)
        return ftct_fail(FTCT_BAD_INPUT,
                         "--tolerance does not go with --extrapolate, whose error has no "
                         "estimate; give --extrapolate 0");
    if (options_integer(options, OPTION_ESTIMATE_POINTS, 1) == 0)
        return ftct_fail(FTCT_BAD_INPUT,
                         "--tolerance needs the error estimate; leave out --estimate-points 0");
    return FTCT_OK;
}

/* The least that has an error estimate, with a grid for every level. */
static ftct_status first_scheme_to_try(const ftct_options *options, const Outline *outline,
                                       ftct_scheme **scheme)
{
    LevelLimits limits;
    FTCT_TRY(check_tolerance(options, outline));
    FTCT_TRY(read_limits(options, outline, &limits));
    bool has_room = false;
    for (int axis = 0; axis < outline->definition.dim; axis++) {
        has_room |= limits.lmax.at[axis] >= limits.lmin.at[axis] + 2;
        limits.lmax.at[axis] = (uint8_t)MIN(limits.lmax.at[axis], limits.lmin.at[axis] + 2);
    }
    if (!has_room)
        return ftct_fail(FTCT_BAD_INPUT,
                         "--tolerance compares three levels of an axis, and no axis has "
                         "so many; raise --lmax or --level, or leave them out");
    FTCT_TRY(
        scheme_from_range(outline->definition.dim, limits.lmin, limits.lmax, ALL_LAYERS, scheme));
    (*scheme)->drop_layers = limits.drop_layers;
    return FTCT_OK;
}

static bool is_scheme_file(const Entry *entry, const Definition *definition)
{
    return entry->id == OPTION_SCHEME && entry_layer(entry) == entry_layer(definition->file);
}

static ftct_status scheme_from_files(const ftct_options *options, const Definition *definition,
                                     int drop_layers, ftct_scheme **scheme)
{
    GridList all = {0};
    char names[MESSAGE_SIZE / 2] = "";
    ftct_status status = FTCT_OK;
    for (size_t i = 0; i < options->entry_count && status == FTCT_OK; i++) {
        const Entry *entry = &options->entries[i];
        if (!is_scheme_file(entry, definition))
            continue;
        list_append(names, sizeof names, entry->text);
        status = dimension_check_list(definition, entry);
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

static ftct_status refuse_empty_axis(const Outline *outline, Level lmin, int empty)
{
    for (int axis = 0; axis < outline->domain.dim; axis++)
        if (axis_points(outline->domain.axes[axis], lmin.at[axis]) == 0)
            lmin.at[axis] = 1;
    const Definition *definition = &outline->definition;
    if (!definition->lower || definition->lower->id != OPTION_LMIN)
        lmin.at[0] = 1;
    return ftct_fail(FTCT_BAD_INPUT,
                     "x%d is zero at both ends, so it has no points at level 0; give %s", empty + 1,
                     definition->file ? "a scheme that starts at level 1 there"
                                      : flag_for_lmin(definition, lmin).text);
}

static ftct_status check_axes(const Outline *outline, const ftct_scheme *scheme)
{
    // NOLINTNEXTLINE(clang-analyzer-core.NullDereference): it takes ftct_fail for a success
    for (int axis = 0; axis < scheme->dim; axis++) {
        const Entry *passive = outline->passive[axis];
        const int least = scheme->lmin.at[axis], most = scheme->lmax.at[axis];
        if (axis_points(outline->domain.axes[axis], least) == 0)
            return refuse_empty_axis(outline, scheme->lmin, axis);
        if (passive && passive->id != OPTION_HIERARCHIZATION_DIMS && most > least)
            return ftct_fail(FTCT_BAD_INPUT,
                             "%s makes x%d passive, but its levels run from %d to %d; give it the "
                             "same level in every grid of the scheme",
                             passive->what, axis + 1, least, most);
    }
    return FTCT_OK;
}

/* Replaces the base scheme, or frees it. */
static ftct_status extrapolate(const Outline *outline, int order, ftct_scheme **scheme)
{
    ftct_scheme *base = *scheme;
    Level refinement = {{0}};
    for (int axis = 0; axis < base->dim; axis++)
        refinement.at[axis] = !outline->passive[axis] || base->lmax.at[axis] > base->lmin.at[axis];
    const ftct_status status = scheme_extrapolated(base, order, refinement, scheme);
    ftct_scheme_free(base);
    return status == FTCT_OK
               ? FTCT_OK
               : ftct_fail(status, "with the finer grids of --extrapolate, %s", ftct_message());
}

ftct_status ftct_scheme_create(const ftct_options *options, ftct_scheme **scheme)
{
    *scheme = NULL;
    Outline outline;
    FTCT_TRY(read_outline(options, &outline));
    const int drop_layers = drop_layers_of(options, DEFAULT_DROP_LAYERS);
    if (options_find(options, OPTION_TOLERANCE))
        FTCT_TRY(first_scheme_to_try(options, &outline, scheme));
    else if (outline.definition.file)
        FTCT_TRY(scheme_from_files(options, &outline.definition, drop_layers, scheme));
    else
        FTCT_TRY(scheme_from_bounds(options, &outline, drop_layers, scheme));
    const ftct_status status = check_axes(&outline, *scheme);
    if (status != FTCT_OK) {
        ftct_scheme_free(*scheme);
        *scheme = NULL;
        return status;
    }
    const int order = (int)options_integer(options, OPTION_EXTRAPOLATE, 0);
    return order > 0 ? extrapolate(&outline, order, scheme) : FTCT_OK;
}

bool note_on_range_rule(const ftct_options *options, char *note, size_t size)
{
    Outline outline;
    Level lmin = {{0}}, lmax = {{0}};
    if (!options->is_discotecs || options_find(options, OPTION_RANGE_RULE) ||
        options_find(options, OPTION_TOLERANCE) || read_outline(options, &outline) != FTCT_OK ||
        outline.definition.file || read_bounds(&outline, &lmin, &lmax) != FTCT_OK)
        return false;
    const int dim = outline.definition.dim;
    const Level raised = classical_lmin(dim, lmin, lmax);
    (void)snprintf(
        note, size,
        "lmax - lmin differs between the axes, so the adaptive rule was used, as in most "
        "of DisCoTec's drivers. Its SeLaLib driver would raise lmin from %s to %s; "
        "--range-rule classical does the same",
        level_text(lmin, dim).text, level_text(raised, dim).text);
    return !level_equal(raised, lmin);
}

bool note_on_varying_passive_axes(const ftct_options *options, char *note, size_t size)
{
    Outline outline;
    ftct_scheme *scheme = NULL;
    if (!options_find(options, OPTION_HIERARCHIZATION_DIMS) ||
        read_outline(options, &outline) != FTCT_OK ||
        ftct_scheme_create(options, &scheme) != FTCT_OK)
        return false;
    char axes[MAX_DIM * sizeof(ColumnName)] = "";
    for (int axis = 0; axis < scheme->dim; axis++)
        if (outline.passive[axis] && scheme->lmax.at[axis] > scheme->lmin.at[axis])
            list_append(axes, sizeof axes, axis_name(axis).text);
    ftct_scheme_free(scheme);
    (void)snprintf(note, size,
                   "hierarchization_dims is 0 for %s, where the grids differ in level. Combining "
                   "them needs a hierarchy, so ftct uses one there, unlike DisCoTec; give such an "
                   "axis the same level in lmin and lmax to make it passive",
                   axes);
    return *axes != '\0';
}

bool note_on_other_centres(const ftct_options *options, char *note, size_t size)
{
    Definition definition;
    if (dimension_define(options, &definition) != FTCT_OK || !definition.file)
        return false;
    int files = 0;
    for (size_t i = 0; i < options->entry_count; i++)
        files += is_scheme_file(&options->entries[i], &definition);
    (void)snprintf(
        note, size,
        "numSystems is %d, but only %d scheme file%s named, so the grids of the other "
        "centres may be missing; give every centre's ctscheme with a --scheme of its own",
        options->centres, files, files == 1 ? " is" : "s are");
    return files < options->centres;
}
