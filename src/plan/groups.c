#include "src/plan/groups.h"

#include <inttypes.h>

#include "src/base/base.h"

static ftct_status check_options(const Problem *problem)
{
    const Settings *settings = &problem->settings;
    const char *name = problem->solver->name;
    const bool shared = settings->ranks_per_grid > 1 || problem->solver->most_ranks;
    if (!problem->solver->parallel && settings->ranks_per_grid > 1)
        return ftct_fail(FTCT_BAD_INPUT,
                         "--ranks-per-grid is for a solver that is itself parallel, and %s is not; "
                         "leave it out, and ftct shares out the grids by itself",
                         name);
    if (problem->solver->parallel && settings->max_slab_points > 0)
        return ftct_fail(FTCT_BAD_INPUT,
                         "the solver %s is itself parallel, so --max-slab-points cannot cut its "
                         "grids; give --ranks-per-grid in its place",
                         name);
    if (problem->solver->parallel && shared && settings->partial_combinations > 0)
        return ftct_fail(FTCT_BAD_INPUT,
                         "--partial-combinations needs whole grids, and the solver %s shares its "
                         "grids among ranks; leave out --partial-combinations",
                         name);
    return FTCT_OK;
}

ftct_status groups_check(const Problem *problem, int ranks, bool after_deaths)
{
    const int size = problem->settings.ranks_per_grid;
    FTCT_TRY(check_options(problem));
    if (ranks % size == 0 || after_deaths)
        return FTCT_OK;
    int divisor = MIN(size, ranks);
    while (ranks % divisor != 0)
        divisor--;
    return ftct_fail(FTCT_BAD_INPUT,
                     "%d rank%s cannot form groups of %d; start a multiple of %d ranks, or give "
                     "--ranks-per-grid %d",
                     ranks, ranks == 1 ? "" : "s", size, size, divisor);
}

/* A grid takes more groups until its share of each is no more than a group's share of all. */
static ftct_status size_groups(const Problem *problem, Groups *groups)
{
    ftct_measure_fn *most_ranks = problem->solver->most_ranks;
    double total = 0;
    for (size_t grid = 0; grid < groups->grid_count; grid++) {
        FTCT_TRY(problem_predict_cost(problem, grid, &groups->grids[grid].cost));
        total += groups->grids[grid].cost;
    }
    for (size_t grid = 0; grid < groups->grid_count; grid++) {
        GridGroup *group = &groups->grids[grid];
        const double allowed = most_ranks ? problem_ask(problem, most_ranks, grid) : 0;
        const double wanted = group->cost / total * groups->count - 0.05;
        int taken = 1;
        for (; taken < wanted && 2 * taken <= groups->count && 2 * taken * groups->size <= allowed;
             taken *= 2)
            group->doublings++;
        group->ranks = taken * groups->size;
        groups->box_count += (size_t)group->ranks;
        groups->most_doublings = MAX(groups->most_doublings, group->doublings);
    }
    return FTCT_OK;
}

static int largest_first(const void *left, const void *right)
{
    const GridGroup *a = *(GridGroup *const *)left, *b = *(GridGroup *const *)right;
    if (a->ranks != b->ranks)
        return b->ranks - a->ranks;
    if (a->cost != b->cost)
        return a->cost > b->cost ? -1 : 1;
    return (a > b) - (a < b);
}

/* Larger grids were placed before, so all the groups that this one could take are equally loaded.
 */
static void place_on_lightest(const Groups *groups, GridGroup *grid, double *loads)
{
    const int taken = 1 << grid->doublings;
    int lightest = 0;
    for (int first = taken; first + taken <= groups->count; first += taken)
        if (loads[first] < loads[lightest])
            lightest = first;
    for (int group = lightest; group < lightest + taken; group++)
        loads[group] += grid->cost / taken;
    grid->first_rank = lightest * groups->size;
}

static ftct_status place_grids(const Groups *groups)
{
    GridGroup **order = NULL;
    double *loads = NULL;
    FTCT_TRY(ALLOCATE(order, groups->grid_count));
    for (size_t grid = 0; grid < groups->grid_count; grid++)
        order[grid] = &groups->grids[grid];
    qsort(order, groups->grid_count, sizeof *order, largest_first);
    const ftct_status status = ALLOCATE(loads, (size_t)groups->count);
    for (size_t i = 0; status == FTCT_OK && i < groups->grid_count; i++)
        place_on_lightest(groups, order[i], loads);
    free(loads);
    free(order);
    return status;
}

static int largest_prime_factor(int number)
{
    for (int factor = 2; factor <= number / factor; factor++)
        while (number % factor == 0 && number > factor)
            number /= factor;
    return number;
}

/* Each prime factor of the ranks divides the axis whose parts are then the longest. */
static void cut_regularly(const Box *whole, GridGroup *grid)
{
    int64_t parts[MAX_DIM];
    for (int axis = 0; axis < MAX_DIM; axis++)
        parts[axis] = 1;
    for (int rest = grid->ranks; rest > 1; rest /= largest_prime_factor(rest)) {
        int longest = 0;
        for (int axis = 1; axis < whole->dim; axis++)
            if (whole->size[axis] * parts[longest] >= whole->size[longest] * parts[axis])
                longest = axis;
        parts[longest] *= largest_prime_factor(rest);
    }
    for (int member = 0; member < grid->ranks; member++) {
        Box *box = &grid->boxes[member];
        *box = *whole;
        int64_t rest = member;
        for (int axis = 0; axis < whole->dim; rest /= parts[axis++]) {
            const int64_t part = rest % parts[axis];
            box->start[axis] = (int32_t)(whole->size[axis] * part / parts[axis]);
            box->size[axis] =
                (int32_t)(whole->size[axis] * (part + 1) / parts[axis]) - box->start[axis];
        }
    }
}

ftct_status groups_create(const Problem *problem, int ranks, Groups *groups)
{
    const int size = MIN(problem->settings.ranks_per_grid, ranks);
    *groups = (Groups){.size = size, .count = ranks / size};
    FTCT_TRY(ALLOCATE(groups->grids, problem->scheme->grid_count));
    groups->grid_count = problem->scheme->grid_count;
    FTCT_TRY(size_groups(problem, groups));
    FTCT_TRY(place_grids(groups));
    FTCT_TRY(ALLOCATE(groups->boxes, groups->box_count));
    Box *next = groups->boxes;
    for (size_t grid = 0; grid < groups->grid_count; grid++) {
        const SlabShape shape = problem_grid_shape(problem, grid);
        const Box whole = slab_grid_box(&shape);
        groups->grids[grid].boxes = next;
        next += groups->grids[grid].ranks;
        cut_regularly(&whole, &groups->grids[grid]);
    }
    return FTCT_OK;
}

void groups_clear(Groups *groups)
{
    free(groups->boxes);
    free(groups->grids);
    *groups = (Groups){0};
}

int groups_member(const Groups *groups, size_t grid, int rank)
{
    const int member = rank - groups->grids[grid].first_rank;
    return member >= 0 && member < groups->grids[grid].ranks ? member : -1;
}

#define CURE "; let the boxes of ftct_grid_set_box hold each point once, counting from 0"

ftct_status groups_check_boxes(const Problem *problem, const Groups *groups, size_t grid)
{
    const GridGroup *group = &groups->grids[grid];
    const SlabShape shape = problem_grid_shape(problem, grid);
    const LevelText level = level_text(shape.level, shape.dim);
    const Box whole = slab_grid_box(&shape);
    int64_t missing = box_values(&whole);
    for (int member = 0; member < group->ranks; member++) {
        Box common;
        for (int other = 0; other < member; other++)
            if (box_intersect(&group->boxes[other], &group->boxes[member], &common))
                return ftct_fail(FTCT_BAD_INPUT,
                                 "the solver %s gives ranks %d and %d of grid %s boxes that "
                                 "overlap in %" PRId64 " points" CURE,
                                 problem->solver->name, other, member, level.text,
                                 box_values(&common) / common.fields);
        missing -= box_values(&group->boxes[member]);
    }
    if (missing != 0)
        return ftct_fail(FTCT_BAD_INPUT,
                         "the solver %s leaves a gap of %" PRId64 " points between the boxes of "
                         "grid %s" CURE,
                         problem->solver->name, missing / whole.fields, level.text);
    return FTCT_OK;
}
