#include "src/scheme/downset.h"

#include <string.h>

#include "src/base/base.h"

/* The slot that holds `level`, or the empty one where it belongs. */
static size_t find_slot(const ftct_scheme *scheme, Level level)
{
    uint64_t words[2] = {0};
    _Static_assert(sizeof level <= sizeof words, "a level must fit the hash's words");
    memcpy(words, &level, sizeof level);
    uint64_t hash = words[0] * 0x9e3779b97f4a7c15U + words[1] * 0xc2b2ae3d27d4eb4fU;
    hash = (hash ^ hash >> 29) * 0xbf58476d1ce4e5b9U;

    const size_t mask = scheme->slot_count - 1;
    size_t slot = (hash >> 32) & mask;
    while (scheme->slots[slot] != NO_SUBSPACE &&
           !level_equal(scheme->subspaces[scheme->slots[slot]], level))
        slot = (slot + 1) & mask;
    return slot;
}

size_t scheme_subspace_index(const ftct_scheme *scheme, Level level)
{
    const uint32_t subspace = scheme->slots[find_slot(scheme, level)];
    return subspace == NO_SUBSPACE ? NOT_IN_SCHEME : subspace;
}

/* Makes the hash table anew, with room for `capacity` subspaces. */
static ftct_status index_subspaces(ftct_scheme *scheme, size_t capacity)
{
    for (scheme->slot_count = 2; scheme->slot_count < 2 * capacity;)
        scheme->slot_count *= 2;
    free(scheme->slots);
    FTCT_TRY(ALLOCATE(scheme->slots, scheme->slot_count));
    memset(scheme->slots, 0xff, scheme->slot_count * sizeof *scheme->slots);
    for (uint32_t subspace = 0; subspace < scheme->subspace_count; subspace++)
        scheme->slots[find_slot(scheme, scheme->subspaces[subspace])] = subspace;
    return FTCT_OK;
}

static int finest_first(const void *left, const void *right)
{
    const int order = level_sum(*(const Level *)right) - level_sum(*(const Level *)left);
    return order ? order : memcmp(left, right, sizeof(Level));
}

static ftct_status link_subspaces(ftct_scheme *scheme)
{
    const size_t count = scheme->subspace_count;
    qsort(scheme->subspaces, count, sizeof *scheme->subspaces, finest_first);
    scheme->top = level_sum(scheme->subspaces[0]);
    FTCT_TRY(index_subspaces(scheme, count));
    FTCT_TRY(ALLOCATE(scheme->parents, count * (size_t)scheme->dim));
    FTCT_TRY(ALLOCATE(scheme->depths, count));

    for (size_t subspace = 0; subspace < count; subspace++) {
        const bool on_top = level_sum(scheme->subspaces[subspace]) == scheme->top;
        for (int axis = 0; axis < scheme->dim; axis++) {
            Level finer = scheme->subspaces[subspace];
            finer.at[axis]++;
            const uint32_t parent = on_top ? NO_SUBSPACE : scheme->slots[find_slot(scheme, finer)];
            scheme->parents[(size_t)axis * count + subspace] = parent;
            if (parent != NO_SUBSPACE && scheme->depths[parent] >= scheme->depths[subspace])
                scheme->depths[subspace] = (uint8_t)(scheme->depths[parent] + 1);
        }
    }
    return FTCT_OK;
}

static ftct_status refuse_size(void)
{
    return ftct_fail(FTCT_BAD_INPUT,
                     "the scheme has more than %d subspaces, which is the limit; raise its "
                     "coarsest levels or lower its finest",
                     MAX_SUBSPACES);
}

static double count_range(const ftct_scheme *scheme)
{
    const int height = scheme->top - level_sum(scheme->lmin);
    double in_layer[FTCT_MAX_AXIS_LEVEL + 1] = {1};
    for (int axis = 0; axis < scheme->dim; axis++)
        for (int layer = height; layer > 0; layer--)
            for (int rise = MIN(layer, scheme->lmax.at[axis] - scheme->lmin.at[axis]); rise; rise--)
                in_layer[layer] += in_layer[layer - rise];

    double count = 0;
    for (int layer = 0; layer <= height; layer++)
        count += in_layer[layer];
    return count;
}

ftct_status downset_from_range(ftct_scheme *scheme)
{
    const double count = count_range(scheme);
    if (count > MAX_SUBSPACES)
        return refuse_size();
    scheme->subspace_count = (size_t)count;
    FTCT_TRY(ALLOCATE(scheme->subspaces, scheme->subspace_count));

    Level level = scheme->lmin;
    for (size_t subspace = 0; subspace < scheme->subspace_count; subspace++) {
        scheme->subspaces[subspace] = level;
        for (int axis = scheme->dim - 1; axis >= 0; axis--) {
            if (++level.at[axis] <= scheme->lmax.at[axis] && level_sum(level) <= scheme->top)
                break;
            level.at[axis] = scheme->lmin.at[axis];
        }
    }
    return link_subspaces(scheme);
}

static ftct_status include(ftct_scheme *scheme, Level level)
{
    if (scheme_subspace_index(scheme, level) != NOT_IN_SCHEME)
        return FTCT_OK;
    if (scheme->subspace_count == MAX_SUBSPACES)
        return refuse_size();
    if (2 * scheme->subspace_count == scheme->slot_count)
        FTCT_TRY(index_subspaces(scheme, scheme->slot_count));
    scheme->slots[find_slot(scheme, level)] = (uint32_t)scheme->subspace_count;
    scheme->subspaces[scheme->subspace_count++] = level;
    return FTCT_OK;
}

ftct_status downset_below(ftct_scheme *scheme, size_t count, const Level *peaks)
{
    FTCT_TRY(ALLOCATE(scheme->subspaces, MAX_SUBSPACES)); /* pages never touched cost nothing */
    FTCT_TRY(index_subspaces(scheme, 0));
    for (size_t peak = 0; peak < count; peak++)
        FTCT_TRY(include(scheme, peaks[peak]));

    for (int axis = 0; axis < scheme->dim; axis++)
        for (size_t subspace = 0; subspace < scheme->subspace_count; subspace++) {
            Level coarser = scheme->subspaces[subspace];
            scheme->lmax.at[axis] = MAX(scheme->lmax.at[axis], coarser.at[axis]);
            if (coarser.at[axis]-- > scheme->lmin.at[axis])
                FTCT_TRY(include(scheme, coarser));
        }
    return link_subspaces(scheme);
}

size_t downset_corners(const ftct_scheme *scheme, size_t subspace, Corner *corners)
{
    size_t count = 0;
    corners[count++] = (Corner){(uint32_t)subspace, 1};
    for (int axis = 0; axis < scheme->dim; axis++)
        for (size_t corner = 0, before = count; corner < before; corner++) {
            const uint32_t parent = downset_parent(scheme, corners[corner].subspace, axis);
            if (parent != NO_SUBSPACE)
                corners[count++] = (Corner){parent, -corners[corner].sign};
        }
    return count;
}

/* Sums and differences over the lattice factor into one sweep an axis. Parents come first. */

void downset_shares(const ftct_scheme *scheme, double *values)
{
    for (int axis = 0; axis < scheme->dim; axis++)
        for (size_t subspace = 0; subspace < scheme->subspace_count; subspace++) {
            const uint32_t parent = downset_parent(scheme, subspace, axis);
            if (parent != NO_SUBSPACE)
                values[subspace] += values[parent];
        }
}

void downset_coefficients(const ftct_scheme *scheme, double *values)
{
    for (int axis = 0; axis < scheme->dim; axis++)
        for (size_t subspace = scheme->subspace_count; subspace-- > 0;) {
            const uint32_t parent = downset_parent(scheme, subspace, axis);
            if (parent != NO_SUBSPACE)
                values[subspace] -= values[parent];
        }
}

void downset_coefficients_transposed(const ftct_scheme *scheme, double *values)
{
    for (int axis = 0; axis < scheme->dim; axis++)
        for (size_t subspace = 0; subspace < scheme->subspace_count; subspace++) {
            const uint32_t parent = downset_parent(scheme, subspace, axis);
            if (parent != NO_SUBSPACE)
                values[parent] -= values[subspace];
        }
}
