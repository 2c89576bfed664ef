#include "src/runtime/diagnose/stand_ins.h"

#include <string.h>

#include "src/base/base.h"

enum { NO_AXIS = -1 };

/* It says that the contribution of `level` is that of the level below it on `axis`, over the ratio.
 * With NO_AXIS it says that the contribution is 0, which is the last resort. */
typedef struct {
    Level level;
    int axis;
    size_t grid; /* the lost one that it is solved for */
} Relation;

typedef struct {
    size_t grid;
    double factor;
} Term;

typedef struct {
    const ftct_scheme *scheme;
    double ratio;
    bool *unknown;
    Corner corners[MAX_CORNERS];
    size_t term_count;
    Term terms[2 * MAX_CORNERS]; /* of one relation: they sum to 0 */
} Search;

/* False if the scheme lacks one of the grids. */
static bool add_contribution(Search *search, Level level, int axis, double factor)
{
    const ftct_scheme *scheme = search->scheme;
    while (axis < scheme->dim && level.at[axis] == scheme->lmin.at[axis])
        axis++;
    if (axis == scheme->dim) {
        const size_t grid = scheme_grid_index(scheme, level);
        search->terms[search->term_count++] = (Term){grid, factor};
        return grid != NOT_IN_SCHEME;
    }
    Level coarser = level;
    coarser.at[axis]--;
    return add_contribution(search, level, axis + 1, factor) &&
           add_contribution(search, coarser, axis + 1, -factor);
}

static bool list_terms(Search *search, Relation relation)
{
    search->term_count = 0;
    if (!add_contribution(search, relation.level, 0, 1))
        return false;
    if (relation.axis == NO_AXIS)
        return true;
    relation.level.at[relation.axis]--;
    return add_contribution(search, relation.level, 0, -1 / search->ratio);
}

static bool is_solvable(Search *search, Relation relation)
{
    if (!list_terms(search, relation))
        return false;
    for (const Term *term = search->terms; term < search->terms + search->term_count; term++)
        if (term->grid != relation.grid && search->unknown[term->grid])
            return false;
    return true;
}

/* The finer a contribution, and the more axes it mixes, the less it can be off by. */
static int merit_of(const ftct_scheme *scheme, Relation relation)
{
    int mixed = 0;
    for (int axis = 0; axis < scheme->dim; axis++)
        mixed += relation.level.at[axis] > scheme->lmin.at[axis];
    return mixed == 0 ? 0 : level_sum(relation.level) * (MAX_DIM + 1) + mixed;
}

static void consider(Search *search, Relation relation, Relation *best)
{
    const ftct_scheme *scheme = search->scheme;
    /* The least level is no difference, so it is in no ratio to the next. */
    if (relation.axis != NO_AXIS &&
        relation.level.at[relation.axis] < scheme->lmin.at[relation.axis] + 2)
        return;
    if (merit_of(scheme, relation) > merit_of(scheme, *best) && is_solvable(search, relation))
        *best = relation;
}

static bool find_relation(Search *search, size_t grid, bool last_resort, Relation *best)
{
    const ftct_scheme *scheme = search->scheme;
    *best = (Relation){.level = scheme->lmin, .grid = NOT_IN_SCHEME};
    for (size_t i = downset_corners(scheme, scheme->grid_subspaces[grid], search->corners);
         i-- > 0;) {
        const Level level = scheme->subspaces[search->corners[i].subspace];
        if (last_resort)
            consider(search, (Relation){level, NO_AXIS, grid}, best);
        for (int axis = 0; axis < scheme->dim; axis++) {
            Level finer = level;
            finer.at[axis]++;
            consider(search, (Relation){finer, axis, grid}, best);
            consider(search, (Relation){level, axis, grid}, best);
        }
    }
    return best->grid == grid;
}

/* Each relation may use the grids of those before it. Returns how many it found. */
static size_t find_relations(Search *search, Relation *relations)
{
    size_t count = 0;
    for (int fruitless = 0; fruitless < 2;) {
        const size_t before = count;
        for (size_t grid = search->scheme->grid_count; grid-- > 0;) {
            const bool last_resort = fruitless > 0 && count == before;
            Relation relation;
            if (search->unknown[grid] && find_relation(search, grid, last_resort, &relation)) {
                relations[count++] = relation;
                search->unknown[grid] = false;
            }
        }
        fruitless = count > before ? 0 : fruitless + 1;
    }
    return count;
}

static void eliminate(Search *search, Relation relation, WeightedSums sums)
{
    (void)list_terms(search, relation);
    const Term *end = search->terms + search->term_count;
    double own_factor = 0;
    for (const Term *term = search->terms; term < end; term++)
        own_factor += term->grid == relation.grid ? term->factor : 0;
    for (size_t sum = 0; sum < sums.count; sum++) {
        double *row = sums.weights + sum * search->scheme->grid_count;
        const double multiple = row[relation.grid] / own_factor;
        for (const Term *term = search->terms; term < end; term++)
            row[term->grid] -= multiple * term->factor;
        row[relation.grid] = 0;
    }
}

ftct_status stand_ins_apply(const ftct_scheme *scheme, const bool *lost, double ratio,
                            WeightedSums sums)
{
    Search *search = NULL;
    Relation *relations = NULL;
    FTCT_TRY(ALLOCATE(search, 1));
    search->scheme = scheme;
    search->ratio = ratio;
    ftct_status status = ALLOCATE(search->unknown, scheme->grid_count);
    if (status == FTCT_OK)
        status = ALLOCATE(relations, scheme->grid_count);
    if (status == FTCT_OK) {
        memcpy(search->unknown, lost, scheme->grid_count * sizeof *lost);
        for (size_t i = find_relations(search, relations); i-- > 0;)
            eliminate(search, relations[i], sums);
    }
    free(relations);
    free(search->unknown);
    free(search);
    return status;
}
