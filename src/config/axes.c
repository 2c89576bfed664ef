#include "src/config/axes.h"

#include "src/config/dimension.h"

/* The axes that "passive-axes" or DisCoTec's "hierarchization_dims" names, in the order given. */
typedef struct {
    const Entry *entry; /* or NULL */
    size_t count;
    int axes[MAX_DIM];
} NamedAxes;

static ftct_status find_named_axes(const ftct_options *options, const Definition *definition,
                                   NamedAxes *named)
{
    *named = (NamedAxes){0};
    FTCT_TRY(options_find_either(options, OPTION_PASSIVE_AXES, OPTION_HIERARCHIZATION_DIMS,
                                 &named->entry));
    const Entry *entry = named->entry;
    if (entry && entry->id == OPTION_HIERARCHIZATION_DIMS) {
        FTCT_TRY(dimension_check_list(definition, entry));
        for (int axis = 0; axis < definition->dim; axis++)
            if (entry->value.integers[dimension_place(entry, axis)] == 0)
                named->axes[named->count++] = axis;
        return FTCT_OK;
    }
    for (size_t i = 0; entry && i < entry->value.axes; i++) {
        const int axis = (int)entry->value.integers[i];
        if (axis >= definition->dim)
            return ftct_fail(FTCT_BAD_INPUT, "%s: there is no axis x%d; name some of x1 to x%d",
                             entry->what, axis + 1, definition->dim);
        named->axes[named->count++] = axis;
    }
    return FTCT_OK;
}

/* A list for all axes must leave alone those that "passive-axes" leaves out. */
static ftct_status check_only_named_have_points(const Entry *resolution, const NamedAxes *named,
                                                const Domain *domain)
{
    if (!named->entry || named->entry->id != OPTION_PASSIVE_AXES ||
        entry_layer(named->entry) < entry_layer(resolution))
        return FTCT_OK;
    bool is_named[MAX_DIM] = {false};
    for (size_t i = 0; i < named->count; i++)
        is_named[named->axes[i]] = true;
    for (int axis = 0; axis < domain->dim; axis++)
        if (domain->axes[axis].passive_points > 0 && !is_named[axis])
            return ftct_fail(FTCT_BAD_INPUT,
                             "%s gives x%d a number of points, but %s does not name that axis; "
                             "write 0 for it, or make it passive too",
                             resolution->what, axis + 1, named->entry->what);
    return FTCT_OK;
}

/* The list has a value for each passive axis or for each axis, or one value for all of them. */
static ftct_status give_points(const Entry *resolution, const NamedAxes *named,
                               const Definition *definition, Domain *domain)
{
    const size_t values = resolution->value.axes;
    const int64_t *points = resolution->value.integers;
    const bool for_named = named->count > 0 && (values == named->count || values == 1);
    if (!for_named && values > 1 && dimension_check_list(definition, resolution) != FTCT_OK)
        return ftct_fail(FTCT_BAD_INPUT,
                         "%s: '%.200s' has %zu values; give one for each of the %d axes, with 0 "
                         "where the level decides, or one for each axis of --passive-axes",
                         resolution->what, resolution->text, values, domain->dim);
    for (int i = 0; i < (for_named ? (int)named->count : domain->dim); i++) {
        const int number = for_named ? named->axes[i] : i;
        Axis *axis = &domain->axes[number];
        axis->passive_points = (int32_t)points[dimension_place(resolution, i)];
        if (axis_cells(*axis, 0) == 0)
            return ftct_fail(FTCT_BAD_INPUT,
                             "%s gives x%d one point, but a closed axis has two ends; give it "
                             "more, or make it periodic",
                             resolution->what, number + 1);
    }
    return check_only_named_have_points(resolution, named, domain);
}

int ftct_options_fields(const ftct_options *options)
{
    return (int)options_integer(options, OPTION_FIELDS, 1);
}

ftct_status options_domain(const ftct_options *options, Domain *domain)
{
    Definition definition;
    FTCT_TRY(dimension_define(options, &definition));
    const Entry *boundary = options_find(options, OPTION_BOUNDARY);
    const Entry *box = options_find(options, OPTION_DOMAIN);
    if (boundary && boundary->value.axes > 1)
        FTCT_TRY(dimension_check_list(&definition, boundary));
    if (box && box->value.axes > 1)
        FTCT_TRY(dimension_check_list(&definition, box));
    /* Linear interpolation would bring back the kind of error that extrapolation cancels. */
    const bool extrapolates = options_integer(options, OPTION_EXTRAPOLATE, 0) > 0;
    const int order_choice = (int)options_integer(options, OPTION_ORDER, extrapolates);
    *domain = (Domain){.dim = definition.dim,
                       .fields = ftct_options_fields(options),
                       .order = LINEAR_ORDER + 2 * order_choice};
    for (int axis = 0; axis < domain->dim; axis++) {
        domain->axes[axis].boundary =
            boundary ? (Boundary)boundary->value.integers[dimension_place(boundary, axis)]
                     : BOUNDARY_PERIODIC;
        domain->lower[axis] = box ? box->value.ends[dimension_place(box, axis)][0] : 0;
        domain->upper[axis] = box ? box->value.ends[dimension_place(box, axis)][1] : 1;
    }
    NamedAxes named;
    FTCT_TRY(find_named_axes(options, &definition, &named));
    const Entry *resolution = options_find(options, OPTION_RESOLUTION);
    return resolution ? give_points(resolution, &named, &definition, domain) : FTCT_OK;
}

ftct_status options_passive_axes(const ftct_options *options, const Domain *domain,
                                 const Entry *passive[MAX_DIM])
{
    Definition definition;
    NamedAxes named;
    FTCT_TRY(dimension_define(options, &definition));
    FTCT_TRY(find_named_axes(options, &definition, &named));
    for (int axis = 0; axis < MAX_DIM; axis++)
        passive[axis] = NULL;
    for (size_t i = 0; i < named.count; i++)
        passive[named.axes[i]] = named.entry;
    for (int axis = 0; axis < domain->dim; axis++)
        if (domain->axes[axis].passive_points > 0)
            passive[axis] = options_find(options, OPTION_RESOLUTION);
    return FTCT_OK;
}

static ftct_status domain_with_axis(const ftct_options *options, int axis, Domain *domain)
{
    FTCT_TRY(options_domain(options, domain));
    if (axis < 0 || axis >= domain->dim)
        return ftct_fail(FTCT_BAD_INPUT, "there is no axis %d; count from 0 to %d", axis,
                         domain->dim - 1);
    return FTCT_OK;
}

ftct_status ftct_options_axis(const ftct_options *options, int axis, double *lower, double *upper,
                              bool *periodic)
{
    Domain domain;
    FTCT_TRY(domain_with_axis(options, axis, &domain));
    if (lower)
        *lower = domain.lower[axis];
    if (upper)
        *upper = domain.upper[axis];
    if (periodic)
        *periodic = axis_periodic(domain.axes[axis]);
    return FTCT_OK;
}

ftct_status ftct_options_boundary(const ftct_options *options, int axis, ftct_axis_kind *kind)
{
    Domain domain;
    FTCT_TRY(domain_with_axis(options, axis, &domain));
    *kind = domain_boundary(&domain, axis);
    return FTCT_OK;
}

ftct_status ftct_options_resolution(const ftct_options *options, int axis, int64_t *points)
{
    Domain domain;
    FTCT_TRY(domain_with_axis(options, axis, &domain));
    *points = domain.axes[axis].passive_points;
    return FTCT_OK;
}
