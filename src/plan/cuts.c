#include "src/plan/cuts.h"

#include <math.h>

#include "src/base/base.h"

enum {
    LEAST_SLAB_WIDTHS = 4,     /* of the solver's stencil; a thinner slab is mostly halo */
    MOST_HALO_VALUES = 1 << 27 /* keeps a message well under 2 GiB */
};

/* A block is long enough to pay for cache blocking, and takes some tens of milliseconds. */
enum { BLOCK_UPDATES = 1 << 26, LEAST_BLOCK_STEPS = 64 };

int64_t parts_count(const Parts *parts, int dim)
{
    int64_t count = 1;
    for (int axis = 0; axis < dim; axis++)
        count *= parts->along[axis];
    return count;
}

Box parts_box(const Parts *parts, const Box *whole, int64_t index)
{
    Box box = *whole;
    for (int axis = 0; axis < box.dim; axis++) {
        const int64_t count = parts->along[axis];
        if (count == 1)
            continue;
        const int64_t part = index % count;
        box.start[axis] = (int32_t)(whole->size[axis] * part / count);
        box.size[axis] = (int32_t)(whole->size[axis] * (part + 1) / count) - box.start[axis];
        index /= count;
    }
    return box;
}

Parts parts_whole(void)
{
    Parts parts;
    for (int axis = 0; axis < MAX_DIM; axis++)
        parts.along[axis] = 1;
    return parts;
}

static int32_t thickest(const Box *grid, int axis, int64_t parts)
{
    return (int32_t)((grid->size[axis] - 1) / parts + 1);
}

static double largest_slab_points(const Box *grid, const Parts *parts)
{
    double points = 1;
    for (int axis = 0; axis < grid->dim; axis++)
        points *= thickest(grid, axis, parts->along[axis]);
    return points;
}

/* Kernels of few dimensions gain from blocks of several steps. With more dimensions, slabs are too
 * thin to afford them. */
static int least_halo_steps(const Box *grid)
{
    return grid->dim <= 3 ? 4 : 1;
}

/* A deeper halo means fewer messages and longer blocks, but more points computed twice. */
int32_t cuts_halo_depth(const Problem *problem, const Box *grid, const Parts *parts)
{
    const Settings *settings = &problem->settings;
    const int width = problem->solver->halo;
    int32_t thinnest = INT32_MAX;
    double inverse_thickness = 0, stored_values = largest_slab_points(grid, parts) * grid->fields;
    for (int axis = 0; axis < grid->dim; axis++) {
        if (parts->along[axis] == 1)
            continue;
        const int32_t planes = grid->size[axis] / parts->along[axis];
        /* Corners ride along with the faces of later axes, which can double them. */
        stored_values *= thinnest < INT32_MAX ? 1.5 : 1;
        thinnest = MIN(thinnest, planes);
        inverse_thickness += 1.0 / planes;
    }
    if (thinnest == INT32_MAX)
        return 0;

    int64_t steps = settings->block_steps;
    if (steps == 0) {
        const double affordable = (1 + 1e-9) / (16 * width * inverse_thickness);
        steps = MIN(MAX((int64_t)affordable, least_halo_steps(grid)), 64);
    }
    if (settings->steps > 0)
        steps = MIN(steps, (settings->steps - 1) / settings->combinations + 1);
    const double most_planes = MIN(thinnest, MOST_HALO_VALUES * (thinnest / stored_values));
    return (int32_t)MIN(steps, (int64_t)most_planes / width) * width;
}

double cuts_slab_share(const Problem *problem, const SlabShape *shape, const Parts *parts)
{
    const Box grid = slab_grid_box(shape);
    const int32_t depth = cuts_halo_depth(problem, &grid, parts);
    double share = 1;
    for (int axis = 0; axis < grid.dim; axis++) {
        const int32_t count = parts->along[axis];
        if (count > 1 && depth == 0)
            return INFINITY;
        const int sides = axis_periodic(shape->axes[axis]) && count > 1 ? 2 : MIN(count - 1, 2);
        share *= (double)(thickest(&grid, axis, count) + sides * depth) / grid.size[axis];
    }
    return share;
}

/* How much an axis grows when it is cut: by its halos, and in the combination by the windows of its
 * levels. Outer axes are preferred, since their planes are contiguous. */
static double growth(const SlabShape *shape, const Box *grid, int axis, int64_t parts, int depth)
{
    if (parts == 1)
        return 1;
    const int windows = shape->level.at[axis] - shape->coarsest.at[axis];
    const double planes = thickest(grid, axis, parts) + 2 * depth + MIN(windows, 4) * 0.75;
    const double scattered = axis == 0 ? 0.04 : 1e-3 * (grid->dim - axis);
    return planes * (double)parts / grid->size[axis] + scattered;
}

static int64_t largest_prime_factor(int64_t number)
{
    for (int64_t factor = 2; factor * factor <= number; factor++)
        while (number % factor == 0 && number > factor)
            number /= factor;
    return number;
}

/* Gives each prime factor of `count` to the axis that it harms least. */
bool cuts_by_count(const Problem *problem, const SlabShape *shape, int64_t count, Parts *parts)
{
    const Box grid = slab_grid_box(shape);
    const int64_t width = problem->solver->halo;
    const int depth = problem->solver->halo * least_halo_steps(&grid);
    *parts = parts_whole();
    while (count > 1) {
        const int64_t factor = largest_prime_factor(count);
        int best = -1;
        double least_harm = INFINITY;
        for (int axis = 0; axis < grid.dim; axis++) {
            const int64_t before = parts->along[axis], after = before * factor;
            if (grid.size[axis] / after < LEAST_SLAB_WIDTHS * width)
                continue;
            const double harm = growth(shape, &grid, axis, after, depth) /
                                growth(shape, &grid, axis, before, depth);
            if (best < 0 || harm < least_harm) {
                best = axis;
                least_harm = harm;
            }
        }
        if (best < 0)
            return false;
        parts->along[best] *= (int32_t)factor;
        count /= factor;
    }
    return true;
}

/* Among equals the outermost, whose planes are contiguous. -1 if all are cut. */
static int longest_uncut_axis(const Box *grid, const Parts *parts)
{
    int longest = -1;
    for (int axis = 0; axis < grid->dim; axis++)
        if (parts->along[axis] == 1 && (longest < 0 || grid->size[axis] >= grid->size[longest]))
            longest = axis;
    return longest;
}

/* Cuts one axis until the slabs have at most `most_points`, or only `least_planes`. */
static void cut_down(const Box *grid, int axis, double most_points, int64_t least_planes,
                     Parts *parts)
{
    const double plane_points =
        largest_slab_points(grid, parts) / thickest(grid, axis, parts->along[axis]);
    const int64_t planes = (int64_t)MIN(MAX(most_points / plane_points, 1), grid->size[axis]);
    const int64_t count = (grid->size[axis] - 1) / planes + 1;
    parts->along[axis] = (int32_t)MAX(MIN(count, grid->size[axis] / least_planes), 1);
}

/* The longest axes first, and then the longest as thin as the halo allows. */
Parts cuts_by_size(const Problem *problem, const SlabShape *shape)
{
    const Box grid = slab_grid_box(shape);
    const double most_points = (double)problem->settings.max_slab_points;
    const int64_t width = problem->solver->halo;
    Parts parts = parts_whole();
    const int longest = longest_uncut_axis(&grid, &parts);
    for (int i = 0; i < grid.dim; i++)
        cut_down(&grid, longest_uncut_axis(&grid, &parts), most_points, LEAST_SLAB_WIDTHS * width,
                 &parts);
    cut_down(&grid, longest, most_points, width, &parts);
    return cuts_halo_depth(problem, &grid, &parts) > 0 ? parts : parts_whole();
}

int64_t cuts_block_steps(const Problem *problem, const SlabShape *shape)
{
    const int32_t depth = slab_least_halo_depth(shape);
    if (depth > 0)
        return depth / problem->solver->halo;
    if (problem->settings.block_steps > 0)
        return problem->settings.block_steps;
    const Box box = slab_owned_box(shape);
    return MAX(BLOCK_UPDATES / box_values(&box), LEAST_BLOCK_STEPS);
}
