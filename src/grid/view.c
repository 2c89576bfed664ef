#include "src/grid/view.h"

#include "src/base/base.h"

ftct_grid view_of(const Domain *domain, const SlabShape *shape)
{
    return (ftct_grid){.domain = domain,
                       .shape = *shape,
                       .stored = slab_stored_box(shape),
                       .owned = slab_owned_box(shape)};
}

void view_join_group(ftct_grid *grid, int rank, int ranks, int64_t communicator)
{
    grid->rank = rank;
    grid->ranks = ranks;
    grid->communicator = communicator;
}

int ftct_grid_dim(const ftct_grid *grid)
{
    return grid->shape.dim;
}

int ftct_grid_fields(const ftct_grid *grid)
{
    return grid->shape.fields;
}

int ftct_grid_level(const ftct_grid *grid, int axis)
{
    return grid->shape.level.at[axis];
}

bool ftct_grid_periodic(const ftct_grid *grid, int axis)
{
    return axis_periodic(grid->shape.axes[axis]);
}

ftct_axis_kind ftct_grid_boundary(const ftct_grid *grid, int axis)
{
    return domain_boundary(grid->domain, axis);
}

static int64_t cells_along(const ftct_grid *grid, int axis)
{
    return axis_cells(grid->shape.axes[axis], grid->shape.level.at[axis]);
}

static double spacing_along(const ftct_grid *grid, int axis)
{
    return (grid->domain->upper[axis] - grid->domain->lower[axis]) /
           (double)cells_along(grid, axis);
}

double ftct_grid_spacing(const ftct_grid *grid, int axis)
{
    return spacing_along(grid, axis);
}

int64_t ftct_grid_size(const ftct_grid *grid, int axis)
{
    return grid->stored.size[axis];
}

int64_t ftct_grid_halo(const ftct_grid *grid, int axis)
{
    const Cut *cut = &grid->shape.cuts[axis];
    return MIN(cut->halo_below, cut->halo_above);
}

int64_t ftct_grid_stride(const ftct_grid *grid, int axis)
{
    int64_t stride = 1;
    for (int inner = 0; inner < axis; inner++)
        stride *= grid->stored.size[inner];
    return stride;
}

int64_t ftct_grid_points(const ftct_grid *grid)
{
    return ftct_grid_stride(grid, grid->shape.dim);
}

double *ftct_grid_values(const ftct_grid *grid, int field)
{
    return grid->values ? grid->values + field * ftct_grid_points(grid) : NULL;
}

/* Unlike an exported function, this can be inlined. */
static inline double coordinate_along(const ftct_grid *grid, int axis, int64_t index)
{
    const int64_t cells = cells_along(grid, axis);
    int64_t node = axis_first_node(grid->shape.axes[axis]) + grid->stored.start[axis] + index;
    if ((node < 0 || node >= cells) && axis_periodic(grid->shape.axes[axis]))
        node = (node % cells + cells) % cells;
    const double lower = grid->domain->lower[axis], upper = grid->domain->upper[axis];
    return node == cells ? upper : lower + (upper - lower) * ((double)node / (double)cells);
}

double ftct_grid_coordinate(const ftct_grid *grid, int axis, int64_t index)
{
    return coordinate_along(grid, axis, index);
}

/* Takes the index along an axis off the number of a point. Most sizes need no division. */
static inline int64_t take_index(int64_t *point, int32_t size)
{
    const int64_t whole = *point;
    *point = (size & (size - 1)) == 0 ? whole >> __builtin_ctz((unsigned)size) : whole / size;
    return whole - *point * size;
}

void ftct_grid_position(const ftct_grid *grid, int64_t point, double *x)
{
    for (int axis = 0; axis < grid->shape.dim; axis++)
        x[axis] = coordinate_along(grid, axis, take_index(&point, grid->stored.size[axis]));
}

double view_axis_weight(const ftct_grid *grid, int axis, int64_t index)
{
    const int64_t global = grid->stored.start[axis] + index, first = grid->owned.start[axis];
    if (global < first || global >= first + grid->owned.size[axis])
        return 0;
    const bool at_closed_end = grid->shape.axes[axis].boundary == BOUNDARY_CLOSED &&
                               (global == 0 || global == cells_along(grid, axis));
    return spacing_along(grid, axis) * (at_closed_end ? 0.5 : 1);
}

double ftct_grid_weight(const ftct_grid *grid, int64_t point)
{
    double weight = 1;
    for (int axis = 0; axis < grid->shape.dim; axis++)
        weight *= view_axis_weight(grid, axis, take_index(&point, grid->stored.size[axis]));
    return weight;
}

int ftct_grid_threads(const ftct_grid *grid)
{
    return grid->workspace ? grid->workspace->threads : 1;
}

double *ftct_grid_scratch(ftct_grid *grid, size_t count)
{
    if (grid->workspace && grid->guard)
        return guard_scratch(grid->guard, count);
    if (grid->workspace)
        return workspace_scratch(grid->workspace, count);
    ftct_fail(FTCT_SOLVER_ERROR, "no scratch here; ask for it in setup, fill or advance");
    return NULL;
}

void ftct_grid_set_state(ftct_grid *grid, void *state)
{
    grid->state = state;
}

void *ftct_grid_state(const ftct_grid *grid)
{
    return grid->state;
}
