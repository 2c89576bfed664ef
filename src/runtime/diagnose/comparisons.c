#include "src/runtime/diagnose/comparisons.h"

#include <string.h>

#include "src/base/base.h"

/* These have one entry a subspace. */
typedef struct {
    const ftct_scheme *scheme;
    double *used; /* 1 for those that the combination uses, else 0 */
    double *left; /* of those, after some rims are taken off */
    double *part; /* the subspaces of one comparison */
} Sets;

static int range_of(const ftct_scheme *scheme, int axis)
{
    return scheme->lmax.at[axis] - scheme->lmin.at[axis];
}

/* How much of a subspace lies on the rim of what is left. Where the scheme has every grid, that
 * goes by the share of its axes along which it is the last, which suits uneven schemes far better.
 */
static double share_on_rim(const Sets *sets, size_t subspace, int least_range)
{
    const ftct_scheme *scheme = sets->scheme;
    double sum = 0, most = 0;
    int axes = 0;
    for (int axis = 0; axis < scheme->dim; axis++) {
        if (range_of(scheme, axis) < least_range ||
            scheme->subspaces[subspace].at[axis] == scheme->lmin.at[axis])
            continue;
        const uint32_t parent = downset_parent(scheme, subspace, axis);
        const double fall =
            MAX(sets->left[subspace] - (parent == NO_SUBSPACE ? 0 : sets->left[parent]), 0);
        sum += fall;
        most = MAX(most, fall);
        axes++;
    }
    return scheme->grid_count == scheme->subspace_count ? sum / MAX(axes, 1) : most;
}

/* Moves the rim from `left` to `part`. Only axes of at least this range count. */
static void take_rim(const Sets *sets, int least_range)
{
    for (size_t subspace = 0; subspace < sets->scheme->subspace_count; subspace++)
        sets->part[subspace] = share_on_rim(sets, subspace, least_range);
    for (size_t subspace = 0; subspace < sets->scheme->subspace_count; subspace++)
        sets->left[subspace] -= sets->part[subspace];
}

static void take_finest_level(const Sets *sets, int axis)
{
    const ftct_scheme *scheme = sets->scheme;
    for (size_t subspace = 0; subspace < scheme->subspace_count; subspace++) {
        const bool finest = scheme->subspaces[subspace].at[axis] == scheme->lmax.at[axis];
        sets->part[subspace] = finest && range_of(scheme, axis) > 0 ? sets->used[subspace] : 0;
    }
}

/* The weights that sum `part`, which this uses up. False, with zeros, if a grid is lacking. */
static bool weigh_part(const Sets *sets, double *weights, size_t comparison)
{
    const ftct_scheme *scheme = sets->scheme;
    double *row = weights + comparison * scheme->grid_count;
    memset(row, 0, scheme->grid_count * sizeof *row);
    downset_coefficients(scheme, sets->part);
    for (size_t subspace = 0; subspace < scheme->subspace_count; subspace++)
        if (sets->part[subspace] != 0 && scheme->subspace_grids[subspace] == NOT_IN_SCHEME)
            return false;
    for (size_t grid = 0; grid < scheme->grid_count; grid++)
        row[grid] = sets->part[scheme->grid_subspaces[grid]];
    return true;
}

static Obstacle find_used(const Sets *sets)
{
    const ftct_scheme *scheme = sets->scheme;
    for (size_t grid = 0; grid < scheme->grid_count; grid++)
        sets->used[scheme->grid_subspaces[grid]] = scheme->coefficients[grid];
    downset_shares(scheme, sets->used);
    for (size_t subspace = 0; subspace < scheme->subspace_count; subspace++)
        if (sets->used[subspace] != 0 && sets->used[subspace] != 1)
            return OBSTACLE_EXTRAPOLATED;
    for (int axis = 0; axis < scheme->dim; axis++)
        if (range_of(scheme, axis) >= 2)
            return OBSTACLE_NONE;
    return OBSTACLE_FEW_LEVELS;
}

static Obstacle weigh_all(const Sets *sets, double *weights)
{
    const ftct_scheme *scheme = sets->scheme;
    const Obstacle obstacle = find_used(sets);
    if (obstacle != OBSTACLE_NONE)
        return obstacle;
    memcpy(weights + COMPARE_SOLUTION * scheme->grid_count, scheme->coefficients,
           scheme->grid_count * sizeof *weights);
    for (int axis = 0; axis < scheme->dim; axis++) {
        take_finest_level(sets, axis);
        (void)weigh_part(sets, weights, COMPARE_AXIS + (size_t)axis);
    }
    for (size_t comparison = 0; comparison < RIM_COMPARISONS; comparison++) {
        if (comparison != COMPARE_INNER)
            memcpy(sets->left, sets->used, scheme->subspace_count * sizeof *sets->left);
        take_rim(sets, comparison == COMPARE_RIM ? 1 : 2);
        if (!weigh_part(sets, weights, comparison))
            return OBSTACLE_NO_SPARES;
    }
    return OBSTACLE_NONE;
}

ftct_status comparisons_find(const ftct_scheme *scheme, double *weights, Obstacle *obstacle)
{
    const size_t count = scheme->subspace_count;
    double *room = NULL;
    FTCT_TRY(ALLOCATE(room, 3 * count));
    *obstacle = weigh_all(&(Sets){scheme, room, room + count, room + 2 * count}, weights);
    free(room);
    return FTCT_OK;
}
