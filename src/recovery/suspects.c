#include "src/recovery/suspects.h"

#include <float.h>
#include <math.h>

#include "codelets/kernels/finite.h"
#include "src/base/base.h"

/* A grid is suspect if its finest surpluses pass what its neighbours expect by this factor, */
static const double FINEST_LIMIT = 8;

/* or if any pass the size of the solution by this one. That covers the rims of slabs, and corrupted
 * neighbours that vouch for each other: the size is taken without the few largest grids. */
static const double OVERALL_LIMIT = 16;
enum { OUTLIERS = 3 };

/* From one level to the next, the surpluses of a smooth solution shrink at least so much. */
static const double SMOOTH_DECAY = 0.25;

/* The few nodes of a coarser level often miss a symmetric solution altogether. */
enum { LEAST_TELLING_LEVEL = 3 };

/* Surpluses below this share of the solution's size may be rounding errors. */
static const double NOISE = 1e-12;

/* Results that differ by less are the same, but for the order of a solver's sums. */
static const double SAME_RESULT = 1 + 1e-6;

/* A grid that stays suspect is taken to repeat itself within this, as a noisy solver does. */
static const double SAME_SIZE = 2;

/* It may then grow by this factor before it is suspected again. */
static const double GROWTH_ALLOWED = 16;

bool suspects_are_sought(const ftct_scheme *scheme, bool check)
{
    return check && scheme->grid_count > 1;
}

ftct_status suspects_create(const ftct_scheme *scheme, int groups, Suspects *suspects)
{
    *suspects = (Suspects){.scheme = scheme, .groups = groups};
    FTCT_TRY(ALLOCATE(suspects->coarser, scheme->grid_count * (size_t)scheme->dim));
    FTCT_TRY(ALLOCATE(suspects->suspicions, scheme->grid_count));
    size_t *coarser = suspects->coarser;
    for (size_t grid = 0; grid < scheme->grid_count; grid++) {
        suspects->suspicions[grid].allowance = 1;
        for (int axis = 0; axis < scheme->dim; axis++) {
            Level level = scheme->grids[grid];
            const bool lowest = level.at[axis]-- == scheme->lmin.at[axis];
            *coarser++ = lowest ? NOT_IN_SCHEME : scheme_grid_index(scheme, level);
        }
    }
    FTCT_TRY(ALLOCATE(suspects->failed, scheme->grid_count));
    return ALLOCATE(suspects->accused, scheme->grid_count);
}

void suspects_clear(Suspects *suspects)
{
    free(suspects->coarser);
    free(suspects->suspicions);
    free(suspects->failed);
    free(suspects->accused);
}

void suspects_begin_round(Suspects *suspects)
{
    suspects->in_round = (SuspectCounts){0};
    for (size_t grid = 0; grid < suspects->scheme->grid_count; grid++) {
        const double allowance = suspects->suspicions[grid].allowance;
        suspects->suspicions[grid] = (Suspicion){.allowance = is_finite(allowance) ? allowance : 1};
    }
}

static const size_t *grids_below(const Suspects *suspects, size_t grid)
{
    return suspects->coarser + grid * (size_t)suspects->scheme->dim;
}

static size_t place_of(const Suspects *suspects, size_t grid, int group)
{
    return grid * (size_t)suspects->groups + (size_t)group;
}

void suspects_add_slab(const Suspects *suspects, size_t grid, const SlabPeaks *peaks,
                       Evidence *evidence)
{
    const size_t *below = grids_below(suspects, grid);
    for (int group = 0; group < suspects->groups; group++) {
        const Peaks *read = &peaks->groups[group];
        Evidence *own = &evidence[place_of(suspects, grid, group)];
        own->finest = MAX(own->finest, read->finest);
        own->interior = MAX(own->interior, read->interior);
        own->overall = MAX(own->overall, MAX(read->with_rim, read->coarsest));
        for (int axis = 0; axis < suspects->scheme->dim; axis++) {
            if (below[axis] != NOT_IN_SCHEME) {
                Evidence *coarser = &evidence[place_of(suspects, below[axis], group)];
                coarser->from_above = MAX(coarser->from_above, read->below[axis]);
            }
        }
    }
}

/* Per group of fields. */
typedef struct {
    double size, noise;
} Scale;

static double size_of(const Suspects *suspects, const Evidence *evidence, int group)
{
    double largest[OUTLIERS + 1] = {0}; /* in falling order */
    size_t results = 0;
    for (size_t grid = 0; grid < suspects->scheme->grid_count; grid++) {
        if (suspects->failed[grid])
            continue;
        results++;
        double size = evidence[place_of(suspects, grid, group)].overall;
        for (size_t i = 0; i < COUNT_OF(largest) && size > largest[OUTLIERS]; i++) {
            const double smaller = MIN(size, largest[i]);
            largest[i] = MAX(size, largest[i]);
            size = smaller;
        }
    }
    return largest[MIN(results / 2, OUTLIERS)];
}

/* The grid one level coarser on that axis if it has a result, and else NOT_IN_SCHEME. */
static size_t result_below(const Suspects *suspects, size_t grid, int axis)
{
    const size_t below = grids_below(suspects, grid)[axis];
    return below == NOT_IN_SCHEME || suspects->failed[below] ? NOT_IN_SCHEME : below;
}

/* What its neighbours expect of a grid's finest surpluses. Negative if they cannot tell. */
static double expected_peak(const Suspects *suspects, const Evidence *evidence, size_t grid,
                            int group)
{
    const double from_above = evidence[place_of(suspects, grid, group)].from_above;
    double expected = from_above, from_values = 0;
    bool telling = from_above > 0, told_by_surpluses = false;
    for (int axis = 0; axis < suspects->scheme->dim; axis++) {
        const size_t below = result_below(suspects, grid, axis);
        if (below == NOT_IN_SCHEME)
            continue;
        const int level = suspects->scheme->grids[below].at[axis];
        const bool has_surpluses = level > suspects->scheme->lmin.at[axis];
        telling |= level >= LEAST_TELLING_LEVEL;
        told_by_surpluses |= level >= LEAST_TELLING_LEVEL && has_surpluses;

        /* A finer grid would show any roughness. Without one, the level before must. */
        const double peak = evidence[place_of(suspects, below, group)].finest;
        const size_t further = result_below(suspects, below, axis);
        const double before =
            further == NOT_IN_SCHEME ? 0 : evidence[place_of(suspects, further, group)].finest;
        const double last_decay = peak < before ? MAX(peak / before, SMOOTH_DECAY) : 1;
        double *greatest = has_surpluses ? &expected : &from_values;
        *greatest = MAX(*greatest, peak * (from_above > 0 ? SMOOTH_DECAY : last_decay));
    }

    /* An axis's least level holds plain values, which say little about the size of surpluses. */
    return told_by_surpluses ? expected : telling ? MAX(expected, from_values) : -1;
}

/* How many times the grid passes the nearer of its limits. */
static double excess_of(const Evidence *own, double expected, Scale scale)
{
    if (!is_finite(own->overall))
        return INFINITY;
    const double size = MAX(scale.size, own->from_above); /* few grids may see a narrow peak */
    const double overall = own->overall / OVERALL_LIMIT / MAX(size, scale.noise);
    const double finest = own->interior / FINEST_LIMIT / MAX(expected, scale.noise);
    return expected < 0 ? overall : MAX(overall, finest);
}

static bool are_within(double factor, double a, double b)
{
    return a / factor <= b && b / factor <= a;
}

static bool are_alike(double factor, const Evidence *a, const Evidence *b)
{
    return are_within(factor, a->interior, b->interior) &&
           are_within(factor, a->overall, b->overall);
}

/* The grid has been computed again, and now has this evidence and excess. */
static void settle(Suspects *suspects, size_t grid, const Evidence *now, double excess)
{
    Suspicion *suspicion = &suspects->suspicions[grid];
    const bool still_suspect = excess > suspicion->allowance;
    suspicion->pending = false;
    if (!are_alike(still_suspect ? SAME_SIZE : SAME_RESULT, now, &suspicion->evidence)) {
        if (suspicion->corruptions++ == 0)
            suspicion->first_stage = suspicion->stage;
    } else if (still_suspect) {
        suspicion->allowance = GROWTH_ALLOWED * excess;
        if (suspects->in_round.repeated++ == 0)
            suspects->in_round.first_repeated = suspects->scheme->grids[grid];
    }
}

static bool accuse(Suspects *suspects, const Evidence *evidence, const Scale *scales, size_t grid,
                   int stage)
{
    const Evidence *own = &evidence[place_of(suspects, grid, 0)];
    double excess = 0;
    int worst = 0;
    for (int group = 0; group < suspects->groups; group++) {
        const double expected = expected_peak(suspects, evidence, grid, group);
        const double of_group = excess_of(&own[group], expected, scales[group]);
        worst = of_group > excess ? group : worst;
        excess = MAX(excess, of_group);
    }

    Suspicion *suspicion = &suspects->suspicions[grid];
    if (suspicion->pending && stage >= suspicion->stage)
        settle(suspects, grid, &own[suspicion->group], excess);
    if (excess <= suspicion->allowance)
        return false;
    suspicion->pending = true;
    suspicion->stage = stage;
    suspicion->group = worst;
    suspicion->evidence = own[worst];
    suspects->in_round.suspected++;
    return true;
}

bool suspects_judge(Suspects *suspects, const Evidence *evidence, int stage)
{
    Scale scales[MOST_PEAK_GROUPS];
    double noise = DBL_MIN;
    for (int group = 0; group < suspects->groups; group++) {
        scales[group].size = size_of(suspects, evidence, group);
        noise = MAX(noise, NOISE * scales[group].size);
    }
    for (int group = 0; group < suspects->groups; group++)
        scales[group].noise = noise;

    bool any = false;
    for (size_t grid = 0; suspects->groups > 0 && grid < suspects->scheme->grid_count; grid++) {
        suspects->accused[grid] =
            !suspects->failed[grid] && accuse(suspects, evidence, scales, grid, stage);
        any |= suspects->accused[grid];
    }
    return any;
}
