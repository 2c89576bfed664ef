/* A missing grid of the top layer loses its subspace. One of the second layer keeps at most one of
 * its parents, and its own subspace only with one. So each parent is a set of missing grids, and
 * the parents that stay are a packing of those sets. */
#include "src/recovery/top_layers.h"

#include "src/base/base.h"
#include "src/recovery/set_packing.h"
#include "src/scheme/downset.h"

typedef struct {
    Packing packing;
    size_t set_capacity;
    uint32_t *children; /* the subspace of each element */
    uint32_t *sets;     /* for each subspace, 1 + its set, or 0 */
} Contest;

static ftct_status enter_child(const CoefficientProblem *problem, uint32_t child, Contest *contest)
{
    Packing *packing = &contest->packing;
    for (int axis = 0; axis < problem->scheme->dim; axis++) {
        const uint32_t parent = downset_parent(problem->scheme, child, axis);
        if (parent == NO_SUBSPACE || problem->missing[parent])
            continue;
        if (!contest->sets[parent]) {
            FTCT_TRY(RESERVE(packing->sets, contest->set_capacity, packing->set_count + 1));
            packing->sets[packing->set_count++] = (PackingSet){.gain = problem->weights[parent]};
            contest->sets[parent] = (uint32_t)packing->set_count;
        }
        PackingSet *set = &packing->sets[contest->sets[parent] - 1];
        set->members[set->size++] = (uint32_t)packing->element_count;
        set->gain += problem->weights[child];
    }
    contest->children[packing->element_count++] = child;
    return FTCT_OK;
}

static ftct_status hold_contest(const CoefficientProblem *problem, Contest *contest, double *shares)
{
    const ftct_scheme *scheme = problem->scheme;
    FTCT_TRY(ALLOCATE(contest->children, scheme->subspace_count));
    FTCT_TRY(ALLOCATE(contest->sets, scheme->subspace_count));
    for (uint32_t subspace = 0; subspace < scheme->subspace_count; subspace++) {
        shares[subspace] = !problem->missing[subspace] || scheme->depths[subspace] > 1;
        if (problem->missing[subspace] && scheme->depths[subspace] == 1)
            FTCT_TRY(enter_child(problem, subspace, contest));
    }
    FTCT_TRY(set_packing_solve(&contest->packing));

    for (size_t parent = 0; parent < scheme->subspace_count; parent++) {
        if (!contest->sets[parent])
            continue;
        const PackingSet *set = &contest->packing.sets[contest->sets[parent] - 1];
        shares[parent] = set->chosen;
        for (int i = 0; i < set->size && set->chosen; i++)
            shares[contest->children[set->members[i]]] = 1;
    }
    return FTCT_OK;
}

ftct_status top_layers_solve(CoefficientProblem *problem, double *shares, bool *optimal)
{
    /* Parts that need more than this are too wide for the packing, and better left to GLPK. */
    Contest contest = {.packing.effort = problem->effort / 8};
    const ftct_status status = hold_contest(problem, &contest, shares);
    *optimal = contest.packing.optimal;
    problem->work += contest.packing.work;
    free(contest.packing.sets);
    free(contest.children);
    free(contest.sets);
    return status;
}
