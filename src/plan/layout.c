/* Cutting grids into slabs. */
#include "src/plan/layout.h"

#include <math.h>

#include "src/base/base.h"

enum {
    LEAST_SLAB_POINTS = 1 << 17, /* below these two, halos cost more than another rank gives */
    LEAST_SLAB_PLANES = 16,
    MOST_HALO_VALUES = 1 << 27, /* keeps a message well under 2 GiB */
    MOST_SLABS = 1 << 22
};

static const double MOST_BYTES = 0x1p52;

int32_t even_cut(int32_t size, int64_t parts, int64_t index)
{
    return (int32_t)(size * index / parts);
}

/* Among equals the outermost, whose planes are contiguous. */
static int longest_axis(const Box *box)
{
    int longest = 0;
    for (int axis = 1; axis < box->dim; axis++)
        if (box->size[axis] >= box->size[longest])
            longest = axis;
    return longest;
}

/* `shares` is how many ranks' worth of time or memory the grid takes. */
static int64_t count_slabs(const Problem *problem, int64_t points, int32_t planes, double shares)
{
    const Settings *settings = &problem->settings;
    const int width = problem->solver->halo;
    if (width == 0 || settings->partial_combinations > 0)
        return 1;
    const int64_t plane_points = points / planes;
    if (plane_points > MOST_HALO_VALUES / width / settings->domain.fields)
        return 1;

    int64_t count = MIN((int64_t)ceil(shares - 0.05), points / LEAST_SLAB_POINTS);
    count = MIN(count, planes / LEAST_SLAB_PLANES);
    if (settings->max_slab_points > 0) {
        const int64_t most_planes = MAX(settings->max_slab_points / plane_points, 1);
        count = (planes - 1) / most_planes + 1;
    }
    return MAX(MIN(count, planes / width), 1);
}

/* A deeper halo means fewer messages and longer blocks, but more planes computed twice. */
static int32_t halo_depth(const Problem *problem, int64_t plane_values, int32_t thinnest)
{
    const int width = problem->solver->halo;
    int64_t steps = problem->settings.block_steps;
    if (steps == 0)
        steps = MIN(MAX(thinnest / width / 16, 4), 64);
    if (problem->settings.steps > 0)
        steps = MIN(steps, (problem->settings.steps - 1) / problem->settings.combinations + 1);
    steps = MIN(steps, MIN(thinnest, MOST_HALO_VALUES / plane_values) / width);
    return (int32_t)steps * width;
}

static ftct_status cut_grid(const Problem *problem, SlabSpec whole, double shares, Layout *layout)
{
    const Box box = slab_owned_box(&whole.shape);
    const int axis = longest_axis(&box);
    const int32_t planes = box.size[axis];
    const int64_t count = count_slabs(problem, box_values(&box) / box.fields, planes, shares);
    if (layout->slab_count + (size_t)count > MOST_SLABS)
        return ftct_fail(FTCT_BAD_INPUT, "that makes over %d slabs; raise --max-slab-points",
                         MOST_SLABS);
    FTCT_TRY(RESERVE(layout->slabs, layout->slab_capacity, layout->slab_count + (size_t)count));
    if (count == 1) {
        layout->slabs[layout->slab_count++] = whole;
        return FTCT_OK;
    }

    const int32_t depth = halo_depth(problem, box_values(&box) / planes, (int32_t)(planes / count));
    int32_t halos[MAX_DIM] = {0};
    halos[axis] = depth;
    for (int64_t i = 0; i < count; i++) {
        Box owned = box;
        owned.start[axis] = even_cut(planes, count, i);
        owned.size[axis] = even_cut(planes, count, i + 1) - owned.start[axis];
        SlabSpec slab = whole;
        slab.shape = slab_of_box(&whole.shape, &owned, halos);
        slab.cost *= slab_stored_box(&slab.shape).size[axis] / (double)planes;
        layout->slabs[layout->slab_count++] = slab;
    }
    return FTCT_OK;
}

static ftct_status predict_cost(const Problem *problem, size_t grid, double *cost)
{
    const Level level = problem->scheme->grids[grid];
    *cost = problem->solver->cost ? problem_ask(problem, problem->solver->cost, grid)
                                  : domain_points(&problem->settings.domain, level);
    if (*cost > 0 && isfinite(*cost))
        return FTCT_OK;
    return ftct_fail(FTCT_BAD_INPUT, "the solver gives grid %s a cost of %g; return a positive one",
                     level_text(level, problem->scheme->dim).text, *cost);
}

static ftct_status cut_grids(const Problem *problem, int ranks, double *costs, Layout *layout)
{
    const ftct_scheme *scheme = problem->scheme;
    const Domain *domain = &problem->settings.domain;
    double total_cost = 0, total_points = 0;
    for (size_t grid = 0; grid < scheme->grid_count; grid++) {
        FTCT_TRY(predict_cost(problem, grid, &costs[grid]));
        total_cost += costs[grid];
        total_points += domain_points(domain, scheme->grids[grid]);
    }
    for (size_t grid = 0; grid < scheme->grid_count; grid++) {
        const double share = MAX(costs[grid] / total_cost,
                                 domain_points(domain, scheme->grids[grid]) / total_points);
        const SlabSpec whole = {grid, problem_grid_shape(problem, grid), costs[grid]};
        FTCT_TRY(cut_grid(problem, whole, share * ranks, layout));
        layout->first_slab[grid + 1] = layout->slab_count;
    }
    return FTCT_OK;
}

ftct_status layout_create(const Problem *problem, int ranks, Layout *layout)
{
    *layout = (Layout){.scheme = problem->scheme};
    /* Below this, no count of values or bytes in the runtime can overflow. */
    if (problem_grid_bytes(problem) > MOST_BYTES)
        return ftct_fail(FTCT_BAD_INPUT, "the grids need %s, and the limit is %s; lower the level",
                         byte_text(problem_grid_bytes(problem)).text, byte_text(MOST_BYTES).text);

    double *costs = NULL;
    FTCT_TRY(ALLOCATE(layout->first_slab, problem->scheme->grid_count + 1));
    FTCT_TRY(ALLOCATE(costs, problem->scheme->grid_count));
    const ftct_status status = cut_grids(problem, ranks, costs, layout);
    free(costs);
    return status == FTCT_OK ? layout_cut_tiles(problem, layout) : status;
}

void layout_clear(Layout *layout)
{
    free(layout->slabs);
    free(layout->first_slab);
    free(layout->tiles);
    free(layout->first_tile);
    *layout = (Layout){0};
}
