/* The cheapest lost grids to compute again, for a bound factor within a limit. Dropping more never
 * lowers the factor, so bisection finds a good answer, and branch and bound then the best. */
#include "src/recovery/limit.h"

#include <math.h>
#include <string.h>

#include "src/base/base.h"
#include "src/recovery/recombine.h"
#include "src/scheme/downset.h"

/* Each trial may take this part of the effort. */
static const double TRIAL_EFFORT = 1.0 / 16;

typedef struct {
    size_t grid;
    double cost;
    double harm; /* an estimate of the weight that dropping it alone loses, over its cost */
} Loss;

typedef struct {
    CoefficientProblem *problem;
    const Policy *policy;
    size_t loss_count;
    Loss *losses;
    bool *dropped;
    Decision trial;
    double best_saving; /* the cost of the grids that `best` drops */
    Decision *best;
} Limit;

static Loss describe_loss(const CoefficientProblem *problem, size_t grid)
{
    const ftct_scheme *scheme = problem->scheme;
    const uint32_t subspace = scheme->grid_subspaces[grid];
    Weight all = 0;
    Weight kept = 0;
    for (int axis = 0; axis < scheme->dim; axis++) {
        const uint32_t parent = downset_parent(scheme, subspace, axis);
        all += parent == NO_SUBSPACE ? 0 : problem->weights[parent];
        kept = MAX(kept, parent == NO_SUBSPACE ? 0 : problem->weights[parent]);
    }
    const double harm = (double)(all ? all - kept : problem->weights[subspace]);
    const double cost = ldexp(1, level_sum(scheme->grids[grid]));
    return (Loss){grid, cost, scheme->coefficients[grid] == 0 ? 0 : harm / cost};
}

static int least_harm_first(const void *left, const void *right)
{
    const Loss *a = left;
    const Loss *b = right;
    if (a->harm != b->harm)
        return a->harm < b->harm ? -1 : 1;
    return a->grid < b->grid ? -1 : 1;
}

static double cost_from(const Limit *limit, size_t first, bool only_dropped)
{
    double cost = 0;
    for (const Loss *loss = limit->losses + first; loss < limit->losses + limit->loss_count; loss++)
        cost += !only_dropped || limit->dropped[loss->grid] ? loss->cost : 0;
    return cost;
}

/* Tells whether the grids now dropped keep within the limit, and remembers the best that do. */
static ftct_status try_dropping(Limit *limit, bool *within)
{
    const Decision *trial = &limit->trial;
    Decision *best = limit->best;
    FTCT_TRY(recombine(limit->problem, limit->policy->method, limit->dropped, &limit->trial));
    *within = trial->bound_factor <= limit->policy->max_bound_factor;

    const double saving = cost_from(limit, 0, true);
    if (!*within || saving < limit->best_saving ||
        (saving == limit->best_saving && trial->bound_factor >= best->bound_factor))
        return FTCT_OK;
    limit->best_saving = saving;
    for (const Loss *loss = limit->losses; loss < limit->losses + limit->loss_count; loss++)
        best->resubmit[loss->grid] = !limit->dropped[loss->grid];
    memcpy(best->coefficients, trial->coefficients,
           limit->problem->scheme->grid_count * sizeof *best->coefficients);
    best->bound_factor = trial->bound_factor;
    best->optimal = trial->optimal;
    return FTCT_OK;
}

static ftct_status drop_first(Limit *limit, size_t count, bool *within)
{
    for (size_t loss = 0; loss < limit->loss_count; loss++)
        limit->dropped[limit->losses[loss].grid] = loss < count;
    return try_dropping(limit, within);
}

/* Depth first from the `next` loss on, dropping each if it fits before trying without it. */
static ftct_status branch(Limit *limit, size_t next, double work_limit)
{
    while (limit->problem->work < work_limit) {
        if (next < limit->loss_count &&
            cost_from(limit, 0, true) + cost_from(limit, next, false) >= limit->best_saving) {
            bool *dropped = &limit->dropped[limit->losses[next++].grid];
            bool within = false;
            *dropped = true;
            FTCT_TRY(try_dropping(limit, &within));
            *dropped = within;
            continue;
        }
        while (next > 0 && !limit->dropped[limit->losses[next - 1].grid])
            next--;
        if (next == 0)
            break;
        limit->dropped[limit->losses[next - 1].grid] = false;
    }
    return FTCT_OK;
}

static ftct_status search(Limit *limit)
{
    CoefficientProblem *problem = limit->problem;
    const size_t grid_count = problem->scheme->grid_count;
    FTCT_TRY(ALLOCATE(limit->losses, grid_count));
    FTCT_TRY(ALLOCATE(limit->trial.coefficients, grid_count));
    for (size_t grid = 0; grid < grid_count; grid++)
        if (limit->dropped[grid])
            limit->losses[limit->loss_count++] = describe_loss(problem, grid);
    qsort(limit->losses, limit->loss_count, sizeof *limit->losses, least_harm_first);

    const double effort = problem->effort;
    problem->effort *= TRIAL_EFFORT;
    bool within = false;
    size_t fit = 0;
    for (size_t too_many = limit->loss_count; too_many - fit > 1;) {
        const size_t middle = (fit + too_many) / 2;
        FTCT_TRY(drop_first(limit, middle, &within));
        *(within ? &fit : &too_many) = middle;
    }
    FTCT_TRY(drop_first(limit, fit, &within));
    FTCT_TRY(branch(limit, fit, problem->work + effort / 4));
    problem->effort = effort;
    return FTCT_OK;
}

ftct_status limit_bound_factor(CoefficientProblem *problem, const Policy *policy, bool *dropped,
                               Decision *decision)
{
    Limit limit = {.problem = problem, .policy = policy, .best_saving = -1, .best = decision};
    limit.dropped = dropped;
    const ftct_status status = search(&limit);
    free(limit.losses);
    free(limit.trial.coefficients);
    return status;
}
