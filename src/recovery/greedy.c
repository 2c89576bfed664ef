/* Admissible shares without a search: cut the set of kept subspaces back until it needs no missing
 * grid, then add whole grids to it while it still needs none. One grid alone is always admissible,
 * so this cannot fail. */
#include "src/recovery/greedy.h"

#include <string.h>

#include "src/base/base.h"
#include "src/scheme/downset.h"

enum { FRESH_STARTS = 16 };

typedef struct {
    double gain;
    uint32_t subspace;
} Candidate;

typedef struct {
    CoefficientProblem *problem;
    double work_limit;
    double *trial;
    Candidate *candidates;
    uint32_t *box;  /* the subspaces of one grid, as a dense array */
    double *change; /* of their coefficients */
} Greedy;

static void drop_all_above_dropped(const ftct_scheme *scheme, double *shares)
{
    for (size_t subspace = scheme->subspace_count; subspace-- > 0;)
        for (int axis = 0; axis < scheme->dim && shares[subspace] == 0; axis++)
            if (downset_parent(scheme, subspace, axis) != NO_SUBSPACE)
                shares[downset_parent(scheme, subspace, axis)] = 0;
}

/* A subspace has the coefficient 0 if it keeps exactly one parent, or is dropped. */
static void cancel_coefficient(const CoefficientProblem *problem, size_t subspace, double *shares)
{
    uint32_t kept = NO_SUBSPACE;
    for (int axis = 0; axis < problem->scheme->dim; axis++) {
        const uint32_t parent = downset_parent(problem->scheme, subspace, axis);
        if (parent == NO_SUBSPACE || shares[parent] == 0)
            continue;
        if (kept == NO_SUBSPACE || problem->weights[parent] > problem->weights[kept])
            kept = parent;
        shares[parent] = 0;
    }
    shares[kept == NO_SUBSPACE ? subspace : kept] = kept != NO_SUBSPACE;
}

/* A layer at a time from the coarsest, whose cuts often settle the finer ones. */
static void cut_back(const Greedy *greedy, double *shares)
{
    CoefficientProblem *problem = greedy->problem;
    const ftct_scheme *scheme = problem->scheme;
    const size_t count = scheme->subspace_count;
    for (;;) {
        drop_all_above_dropped(scheme, shares);
        if (problem_admits(problem, shares) || shares[count - 1] == 0)
            return;
        if (problem->work > greedy->work_limit)
            shares[count - 1] = 0;
        int layer = scheme->top;
        for (size_t subspace = count; subspace-- > 0;) {
            if (!problem->missing[subspace] || problem->coefficients[subspace] == 0)
                continue;
            if (level_sum(scheme->subspaces[subspace]) > layer)
                break;
            layer = level_sum(scheme->subspaces[subspace]);
            cancel_coefficient(problem, subspace, shares);
        }
    }
}

/* Keeps all subspaces of a grid, unless that would need a missing one. */
static bool try_grid(const Greedy *greedy, size_t subspace, double *shares)
{
    const ftct_scheme *scheme = greedy->problem->scheme;
    uint32_t *box = greedy->box;
    double *change = greedy->change;
    size_t strides[MAX_DIM + 1] = {1};
    box[0] = (uint32_t)(scheme->subspace_count - 1);
    for (int axis = 0; axis < scheme->dim; axis++) {
        const int extent = scheme->subspaces[subspace].at[axis] - scheme->lmin.at[axis] + 1;
        strides[axis + 1] = strides[axis] * (size_t)extent;
        for (size_t i = strides[axis]; i < strides[axis + 1]; i++)
            box[i] = downset_parent(scheme, box[i - strides[axis]], axis);
    }
    const size_t size = strides[scheme->dim];
    greedy->problem->work += 100 + (double)size * (scheme->dim + 4);

    for (size_t i = 0; i < size; i++)
        change[i] = 1 - shares[box[i]];
    for (int axis = 0; axis < scheme->dim; axis++)
        for (size_t start = 0; start < size; start += strides[axis + 1])
            for (size_t i = start + strides[axis]; i < start + strides[axis + 1]; i++)
                change[i - strides[axis]] -= change[i];
    for (size_t i = 0; i < size; i++)
        if (change[i] != 0 && greedy->problem->missing[box[i]])
            return false;
    for (size_t i = 0; i < size; i++)
        shares[box[i]] = 1;
    return true;
}

static int greatest_gain_first(const void *left, const void *right)
{
    const Candidate *a = left;
    const Candidate *b = right;
    if (a->gain != b->gain)
        return a->gain > b->gain ? -1 : 1;
    return a->subspace < b->subspace ? -1 : 1;
}

/* Lists the grids that would add some weight, and returns their number. */
static size_t rank_candidates(const Greedy *greedy, const double *shares)
{
    CoefficientProblem *problem = greedy->problem;
    const ftct_scheme *scheme = problem->scheme;
    double *gains = greedy->change;
    for (size_t subspace = 0; subspace < scheme->subspace_count; subspace++)
        gains[subspace] = shares[subspace] == 0 ? (double)problem->weights[subspace] : 0;
    for (int axis = 0; axis < scheme->dim; axis++)
        for (size_t subspace = scheme->subspace_count; subspace-- > 0;)
            if (downset_parent(scheme, subspace, axis) != NO_SUBSPACE)
                gains[downset_parent(scheme, subspace, axis)] += gains[subspace];

    size_t count = 0;
    for (uint32_t subspace = 0; subspace < scheme->subspace_count; subspace++)
        if (shares[subspace] == 0 && !problem->missing[subspace])
            greedy->candidates[count++] = (Candidate){gains[subspace], subspace};
    qsort(greedy->candidates, count, sizeof *greedy->candidates, greatest_gain_first);
    problem->work += 30.0 * (double)scheme->subspace_count + 150.0 * (double)count;
    return count;
}

static void grow(const Greedy *greedy, double *shares)
{
    const CoefficientProblem *problem = greedy->problem;
    for (bool grown = true; grown;) {
        grown = false;
        const size_t count = rank_candidates(greedy, shares);
        for (size_t i = 0; i < count; i++) {
            const uint32_t subspace = greedy->candidates[i].subspace;
            grown |= shares[subspace] == 0 && try_grid(greedy, subspace, shares);
            if (problem->work > greedy->work_limit)
                return;
        }
    }
}

static void search(const Greedy *greedy, double *shares)
{
    const CoefficientProblem *problem = greedy->problem;
    const size_t bytes = problem->scheme->subspace_count * sizeof *shares;
    cut_back(greedy, shares);
    grow(greedy, shares);

    /* Where much is lost, the cuts leave less than can be grown from a single good grid. */
    for (size_t start = 0; start < FRESH_STARTS; start++) {
        memset(greedy->trial, 0, bytes);
        if ((start > 0 && problem->work > greedy->work_limit) ||
            start >= rank_candidates(greedy, greedy->trial))
            return;
        try_grid(greedy, greedy->candidates[start].subspace, greedy->trial);
        grow(greedy, greedy->trial);
        if (problem_loss(problem, greedy->trial) < problem_loss(problem, shares))
            memcpy(shares, greedy->trial, bytes);
    }
}

static ftct_status allocate_room(Greedy *greedy, size_t count)
{
    FTCT_TRY(ALLOCATE(greedy->trial, count));
    FTCT_TRY(ALLOCATE(greedy->candidates, count));
    FTCT_TRY(ALLOCATE(greedy->box, count));
    return ALLOCATE(greedy->change, count);
}

ftct_status greedy_repair(CoefficientProblem *problem, double *shares)
{
    Greedy greedy = {.problem = problem, .work_limit = problem->work + problem->effort / 2};
    const ftct_status status = allocate_room(&greedy, problem->scheme->subspace_count);
    if (status == FTCT_OK)
        search(&greedy, shares);
    free(greedy.trial);
    free(greedy.candidates);
    free(greedy.box);
    free(greedy.change);
    return status;
}
