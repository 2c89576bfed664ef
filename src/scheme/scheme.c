#include "src/scheme/scheme.h"

#include <math.h>

#include "src/base/base.h"
#include "src/scheme/downset.h"

/* Coefficients in files are integers, but may have been printed from floating point. */
static const double ROUNDING = 1e-9;

static ftct_status check_dim(int dim)
{
    if (dim < 1 || dim > FTCT_MAX_DIM)
        return ftct_fail(FTCT_BAD_INPUT, "a scheme cannot have %d dimensions; use 1 to %d", dim,
                         FTCT_MAX_DIM);
    return FTCT_OK;
}

static ftct_status check_limits(int dim, Level finest, int sum)
{
    for (int axis = 0; axis < dim; axis++)
        if (finest.at[axis] > FTCT_MAX_AXIS_LEVEL)
            return ftct_fail(FTCT_BAD_INPUT,
                             "level %d on axis %d is beyond the limit of %d; use lower levels",
                             finest.at[axis], axis + 1, FTCT_MAX_AXIS_LEVEL);
    if (sum > FTCT_MAX_LEVEL_SUM)
        return ftct_fail(FTCT_BAD_INPUT,
                         "a grid's levels sum to %d, beyond the limit of %d; use lower levels", sum,
                         FTCT_MAX_LEVEL_SUM);
    return FTCT_OK;
}

/* Flags the subspaces that need a grid in case of losses: one more layer for each that may be
 * dropped, and in an uneven scheme any other whose coefficient a dropped grid can change. */
static void flag_spares(const ftct_scheme *scheme, bool *needed)
{
    int varying_axes = 0;
    for (size_t subspace = 0; subspace < scheme->subspace_count; subspace++)
        needed[subspace] = scheme->depths[subspace] < scheme->drop_layers;
    for (int axis = 0; axis < scheme->dim; axis++) {
        varying_axes += scheme->lmax.at[axis] > scheme->lmin.at[axis];
        for (size_t subspace = scheme->subspace_count; subspace-- > 0;) {
            const uint32_t parent = downset_parent(scheme, subspace, axis);
            needed[subspace] |= parent != NO_SUBSPACE && needed[parent];
        }
    }
    for (size_t subspace = 0; subspace < scheme->subspace_count; subspace++)
        needed[subspace] |= scheme->depths[subspace] - varying_axes < scheme->drop_layers;
}

static ftct_status list_grids(ftct_scheme *scheme, const bool *needed, const double *coefficients)
{
    size_t count = 0;
    for (size_t subspace = 0; subspace < scheme->subspace_count; subspace++)
        count += needed[subspace];
    FTCT_TRY(ALLOCATE(scheme->grids, count));
    FTCT_TRY(ALLOCATE(scheme->coefficients, count));
    FTCT_TRY(ALLOCATE(scheme->grid_subspaces, count));
    FTCT_TRY(ALLOCATE(scheme->subspace_grids, scheme->subspace_count));

    for (uint32_t subspace = 0; subspace < scheme->subspace_count; subspace++) {
        scheme->subspace_grids[subspace] = needed[subspace] ? scheme->grid_count : NOT_IN_SCHEME;
        if (!needed[subspace])
            continue;
        scheme->grids[scheme->grid_count] = scheme->subspaces[subspace];
        scheme->coefficients[scheme->grid_count] = coefficients[subspace];
        scheme->grid_subspaces[scheme->grid_count++] = subspace;
    }
    return FTCT_OK;
}

/* `given` has a coefficient for each subspace, or is NULL for those that use every subspace. */
static ftct_status choose_grids(ftct_scheme *scheme, const double *given)
{
    const size_t count = scheme->subspace_count;
    const bool has_spares = scheme->drop_layers > 0;
    double *complete = NULL;
    bool *needed = NULL;
    ftct_status status = ALLOCATE(complete, count);
    if (status == FTCT_OK)
        status = ALLOCATE(needed, count);
    if (status == FTCT_OK) {
        for (size_t subspace = 0; subspace < count; subspace++)
            complete[subspace] = 1;
        downset_coefficients(scheme, complete);
        const double *coefficients = given ? given : complete;
        if (has_spares)
            flag_spares(scheme, needed);
        /* Other coefficients than these are read back through the complete ones. */
        const bool reads_complete = has_spares || scheme->extrapolation > 0;
        for (size_t subspace = 0; subspace < count; subspace++)
            needed[subspace] |=
                coefficients[subspace] != 0 || (reads_complete && complete[subspace] != 0);
        status = list_grids(scheme, needed, coefficients);
    }
    free(complete);
    free(needed);
    return status;
}

static ftct_status begin_scheme(int dim, Level lmin, int drop_layers, ftct_scheme **scheme)
{
    FTCT_TRY(ALLOCATE(*scheme, 1));
    **scheme = (ftct_scheme){.dim = dim, .lmin = lmin, .lmax = lmin, .drop_layers = drop_layers};
    return FTCT_OK;
}

static ftct_status end_scheme(ftct_status status, ftct_scheme **scheme)
{
    if (status != FTCT_OK) {
        ftct_scheme_free(*scheme);
        *scheme = NULL;
    }
    return status;
}

ftct_status scheme_from_range(int dim, Level lmin, Level lmax, int drop_layers,
                              ftct_scheme **scheme)
{
    *scheme = NULL;
    FTCT_TRY(check_dim(dim));
    if (!level_within(lmin, lmax))
        return ftct_fail(FTCT_BAD_INPUT,
                         "the scheme is empty: lmin %s exceeds lmax %s; lower lmin or raise lmax",
                         level_text(lmin, dim).text, level_text(lmax, dim).text);
    int height = 0;
    for (int axis = 0; axis < dim; axis++)
        height = MAX(height, lmax.at[axis] - lmin.at[axis]);
    const int top = level_sum(lmin) + height;
    FTCT_TRY(check_limits(dim, lmax, top));

    FTCT_TRY(begin_scheme(dim, lmin, drop_layers, scheme));
    (*scheme)->lmax = lmax;
    (*scheme)->top = top;
    ftct_status status = downset_from_range(*scheme);
    if (status == FTCT_OK)
        status = choose_grids(*scheme, NULL);
    return end_scheme(status, scheme);
}

static ftct_status check_grids(int dim, size_t count, const Level *grids,
                               const double *coefficients)
{
    FTCT_TRY(check_dim(dim));
    if (count == 0)
        return ftct_fail(FTCT_BAD_INPUT, "the scheme is empty; list at least one grid");
    double sum = 0;
    for (size_t grid = 0; grid < count; grid++) {
        FTCT_TRY(check_limits(dim, grids[grid], level_sum(grids[grid])));
        sum += coefficients[grid];
    }
    if (!(fabs(sum - 1) <= ROUNDING))
        return ftct_fail(FTCT_BAD_INPUT,
                         "the scheme is partial: its coefficients sum to %g, not 1; give each of "
                         "its parts with a --scheme of its own",
                         sum);
    return FTCT_OK;
}

/* Adds up the coefficients of each subspace, and checks that it counts once or not at all. */
static ftct_status merge_grids(const ftct_scheme *scheme, size_t count, const Level *grids,
                               const double *coefficients, double *merged)
{
    for (size_t grid = 0; grid < count; grid++)
        if (coefficients[grid] != 0)
            merged[scheme_subspace_index(scheme, grids[grid])] += coefficients[grid];
    downset_shares(scheme, merged);
    for (size_t subspace = 0; subspace < scheme->subspace_count; subspace++) {
        const double share = merged[subspace];
        merged[subspace] = share > 0.5;
        if (!(fabs(share - merged[subspace]) <= ROUNDING))
            return ftct_fail(FTCT_BAD_INPUT,
                             "the scheme is not valid: the coefficients of level %s and of all "
                             "finer ones sum to %g, not 0 or 1; correct them, or add the parts "
                             "that are missing",
                             level_text(scheme->subspaces[subspace], scheme->dim).text, share);
    }
    downset_coefficients(scheme, merged);
    return FTCT_OK;
}

static ftct_status span_grids(ftct_scheme *scheme, size_t count, const Level *grids,
                              const double *coefficients)
{
    Level *peaks = NULL;
    FTCT_TRY(ALLOCATE(peaks, count));
    size_t peak_count = 0;
    for (size_t grid = 0; grid < count; grid++)
        if (coefficients[grid] != 0)
            peaks[peak_count++] = grids[grid];
    const ftct_status status = downset_below(scheme, peak_count, peaks);
    free(peaks);
    return status;
}

ftct_status scheme_from_grids(int dim, size_t count, const Level *grids, const double *coefficients,
                              int drop_layers, ftct_scheme **scheme)
{
    *scheme = NULL;
    FTCT_TRY(check_grids(dim, count, grids, coefficients));
    Level lmin = grids[0];
    for (size_t grid = 1; grid < count; grid++)
        for (int axis = 0; axis < dim; axis++)
            lmin.at[axis] = MIN(lmin.at[axis], grids[grid].at[axis]);

    FTCT_TRY(begin_scheme(dim, lmin, drop_layers, scheme));
    double *merged = NULL;
    ftct_status status = span_grids(*scheme, count, grids, coefficients);
    if (status == FTCT_OK)
        status = ALLOCATE(merged, (*scheme)->subspace_count);
    if (status == FTCT_OK)
        status = merge_grids(*scheme, count, grids, coefficients, merged);
    if (status == FTCT_OK)
        status = choose_grids(*scheme, merged);
    free(merged);
    return end_scheme(status, scheme);
}

ftct_status scheme_below(int dim, Level lmin, size_t count, const Level *peaks,
                         ftct_scheme **scheme)
{
    FTCT_TRY(begin_scheme(dim, lmin, ALL_LAYERS, scheme));
    ftct_status status = downset_below(*scheme, count, peaks);
    if (status == FTCT_OK)
        status = choose_grids(*scheme, NULL);
    return end_scheme(status, scheme);
}

static ftct_status span_refined_grids(ftct_scheme *scheme, const ftct_scheme *base,
                                      Level refinement)
{
    Level *refined = NULL;
    FTCT_TRY(ALLOCATE(refined, base->grid_count));
    for (size_t grid = 0; grid < base->grid_count; grid++)
        for (int axis = 0; axis < base->dim; axis++)
            refined[grid].at[axis] = (uint8_t)(base->grids[grid].at[axis] + refinement.at[axis]);
    ftct_status status = check_grids(base->dim, base->grid_count, refined, base->coefficients);
    if (status == FTCT_OK)
        status = span_grids(scheme, base->grid_count, refined, base->coefficients);
    free(refined);
    return status;
}

/* Axis by axis, each grid u becomes (2^order times the next finer one - u) / (2^order - 1).
 * Dividing last keeps the sums whole, so that what cancels is exactly 0. */
static void extrapolate_coefficients(const ftct_scheme *scheme, Level refinement, double *values)
{
    const double gain = ldexp(1, scheme->extrapolation);
    for (int axis = 0; axis < scheme->dim; axis++)
        for (size_t subspace = 0; refinement.at[axis] && subspace < scheme->subspace_count;
             subspace++) {
            const uint32_t parent = downset_parent(scheme, subspace, axis);
            if (parent != NO_SUBSPACE)
                values[parent] += gain * values[subspace];
            values[subspace] = 0 - values[subspace]; /* never -0 */
        }
    const double divisor = pow(gain - 1, level_sum(refinement));
    for (size_t subspace = 0; subspace < scheme->subspace_count; subspace++)
        values[subspace] /= divisor;
}

ftct_status scheme_extrapolated(const ftct_scheme *base, int order, Level refinement,
                                ftct_scheme **scheme)
{
    FTCT_TRY(begin_scheme(base->dim, base->lmin, 0, scheme));
    (*scheme)->extrapolation = order;
    double *coefficients = NULL;
    ftct_status status = span_refined_grids(*scheme, base, refinement);
    if (status == FTCT_OK)
        status = ALLOCATE(coefficients, (*scheme)->subspace_count);
    if (status == FTCT_OK) {
        for (size_t grid = 0; grid < base->grid_count; grid++)
            if (base->coefficients[grid] != 0)
                coefficients[scheme_subspace_index(*scheme, base->grids[grid])] =
                    base->coefficients[grid];
        extrapolate_coefficients(*scheme, refinement, coefficients);
        status = choose_grids(*scheme, coefficients);
    }
    free(coefficients);
    return end_scheme(status, scheme);
}

void ftct_scheme_free(ftct_scheme *scheme)
{
    if (!scheme)
        return;
    free(scheme->grids);
    free(scheme->coefficients);
    free(scheme->grid_subspaces);
    free(scheme->subspaces);
    free(scheme->subspace_grids);
    free(scheme->parents);
    free(scheme->depths);
    free(scheme->slots);
    free(scheme);
}

size_t scheme_grid_index(const ftct_scheme *scheme, Level level)
{
    const size_t subspace = scheme_subspace_index(scheme, level);
    return subspace == NOT_IN_SCHEME ? NOT_IN_SCHEME : scheme->subspace_grids[subspace];
}

int ftct_scheme_dim(const ftct_scheme *scheme)
{
    return scheme->dim;
}

size_t ftct_scheme_grid_count(const ftct_scheme *scheme)
{
    return scheme->grid_count;
}

int ftct_scheme_level(const ftct_scheme *scheme, size_t grid, int axis)
{
    return scheme->grids[grid].at[axis];
}

double ftct_scheme_coefficient(const ftct_scheme *scheme, size_t grid)
{
    return scheme->coefficients[grid];
}

bool ftct_scheme_find(const ftct_scheme *scheme, const int *level, size_t *grid)
{
    Level wanted = {{0}};
    for (int axis = 0; axis < scheme->dim; axis++) {
        if (level[axis] < 0 || level[axis] > FTCT_MAX_AXIS_LEVEL)
            return false;
        wanted.at[axis] = (uint8_t)level[axis];
    }
    const size_t found = scheme_grid_index(scheme, wanted);
    if (found != NOT_IN_SCHEME)
        *grid = found;
    return found != NOT_IN_SCHEME;
}
