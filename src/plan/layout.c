#include "src/plan/layout.h"

#include <math.h>

#include "src/base/base.h"
#include "src/plan/packing.h"

enum { MOST_SLABS = 1 << 22 };

static const double MOST_BYTES = 0x1p52;

/* A slab costs its share of the grid's points, halos included. */
static void add_slabs(const Problem *problem, size_t grid, double cost, Layout *layout)
{
    const SlabShape whole = problem_grid_shape(problem, grid);
    const Box box = slab_grid_box(&whole);
    const Parts *parts = &layout->parts[grid];
    int32_t halos[MAX_DIM] = {cuts_halo_depth(problem, &box, parts)};
    for (int axis = 1; axis < box.dim; axis++)
        halos[axis] = halos[0];
    for (int64_t i = 0; i < parts_count(parts, box.dim); i++) {
        const Box owned = parts_box(parts, &box, i);
        const SlabShape shape = slab_of_box(&whole, &owned, halos);
        const Box stored = slab_stored_box(&shape);
        const double share = (double)box_values(&stored) / (double)box_values(&box);
        layout->slabs[layout->slab_count++] = (SlabSpec){grid, shape, cost * share};
    }
    layout->first_slab[grid + 1] = layout->slab_count;
}

static ftct_status cut_grids(const Problem *problem, int ranks, double *costs, Layout *layout)
{
    const ftct_scheme *scheme = problem->scheme;
    for (size_t grid = 0; grid < scheme->grid_count; grid++)
        FTCT_TRY(problem_predict_cost(problem, grid, &costs[grid]));
    FTCT_TRY(packing_choose_cuts(problem, costs, ranks, layout->parts, &layout->packed_owners));

    size_t count = 0;
    for (size_t grid = 0; grid < scheme->grid_count; grid++)
        count += (size_t)parts_count(&layout->parts[grid], scheme->dim);
    if (count > MOST_SLABS)
        return ftct_fail(FTCT_BAD_INPUT, "that makes over %d slabs; %s", MOST_SLABS,
                         problem->settings.max_slab_points > 0 ? "raise --max-slab-points"
                                                               : "use fewer ranks");
    FTCT_TRY(RESERVE(layout->slabs, layout->slab_capacity, count));
    for (size_t grid = 0; grid < scheme->grid_count; grid++)
        add_slabs(problem, grid, costs[grid], layout);
    return FTCT_OK;
}

/* The tiles follow a regular array that has about as many parts along each axis. */
static ftct_status take_boxes(const Problem *problem, const Groups *groups, Layout *layout)
{
    FTCT_TRY(RESERVE(layout->slabs, layout->slab_capacity, groups->box_count));
    FTCT_TRY(ALLOCATE(layout->packed_owners, groups->box_count));
    for (size_t grid = 0; grid < groups->grid_count; grid++) {
        const GridGroup *group = &groups->grids[grid];
        const SlabShape whole = problem_grid_shape(problem, grid);
        const Box all = slab_grid_box(&whole);
        Box widest = {0};
        for (int member = 0; member < group->ranks; member++) {
            const Box *box = &group->boxes[member];
            const double share = (double)box_values(box) / (double)box_values(&all);
            if (share == 0)
                continue;
            for (int axis = 0; axis < all.dim; axis++)
                widest.size[axis] = MAX(widest.size[axis], box->size[axis]);
            layout->packed_owners[layout->slab_count] = group->first_rank + member;
            layout->slabs[layout->slab_count++] =
                (SlabSpec){grid, slab_of_box(&whole, box, NULL), group->cost * share};
        }
        for (int axis = 0; axis < all.dim; axis++)
            layout->parts[grid].along[axis] = (all.size[axis] - 1) / MAX(widest.size[axis], 1) + 1;
        layout->first_slab[grid + 1] = layout->slab_count;
    }
    return FTCT_OK;
}

ftct_status layout_create(const Problem *problem, int ranks, const Groups *groups, Layout *layout)
{
    *layout = (Layout){.scheme = problem->scheme};
    /* Below this, no count of values or bytes in the runtime can overflow. */
    if (problem_grid_bytes(problem) > MOST_BYTES)
        return ftct_fail(FTCT_BAD_INPUT, "the grids need %s, and the limit is %s; lower the level",
                         byte_text(problem_grid_bytes(problem)).text, byte_text(MOST_BYTES).text);

    double *costs = NULL;
    FTCT_TRY(ALLOCATE(layout->first_slab, problem->scheme->grid_count + 1));
    FTCT_TRY(ALLOCATE(layout->parts, problem->scheme->grid_count));
    FTCT_TRY(ALLOCATE(costs, problem->scheme->grid_count));
    const ftct_status status =
        groups ? take_boxes(problem, groups, layout) : cut_grids(problem, ranks, costs, layout);
    free(costs);
    FTCT_TRY(status);
    return tiling_create(problem, layout->parts, ranks, &layout->tiling);
}

void layout_clear(Layout *layout)
{
    free(layout->slabs);
    free(layout->first_slab);
    free(layout->parts);
    free(layout->packed_owners);
    tiling_clear(&layout->tiling);
    *layout = (Layout){0};
}

size_t layout_neighbour(const Layout *layout, size_t slab, Face face)
{
    const size_t grid = layout->slabs[slab].grid;
    const size_t stride = (size_t)parts_count(&layout->parts[grid], face.axis);
    const size_t count = (size_t)layout->parts[grid].along[face.axis];
    const size_t part = (slab - layout->first_slab[grid]) / stride % count;
    const size_t next = (part + (face.side == SIDE_BELOW ? count - 1 : 1)) % count;
    return slab - part * stride + next * stride;
}
