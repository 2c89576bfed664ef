#include "src/runtime/restart/start.h"

#include <string.h>

#include "src/runtime/restart/regrid.h"

ftct_status start_file_open(const char *path, const Domain *domain, StartFile *start)
{
    if (!archive_is_solution(path))
        return array_file_open(path, domain, &start->array, &start->time);
    FTCT_TRY(start_solution_open(path, domain, &start->solution));
    start->time = start->solution.metadata->time;
    return FTCT_OK;
}

void start_file_close(StartFile *start)
{
    array_file_close(start->array);
    start_solution_close(&start->solution);
    *start = (StartFile){0};
}

/* Every so many nodes of the array, along each axis. */
typedef struct {
    const ArrayFile *array;
    int64_t strides[MAX_DIM];
} Selection;

static ftct_status read_selection(const void *context, const SlabShape *part, Workspace *workspace,
                                  double *values)
{
    (void)workspace;
    const Selection *selection = context;
    const Box box = slab_owned_box(part);
    return array_file_read(selection->array, selection->strides, &box, values);
}

/* Along an axis on which the array has all the slab's nodes, only those are read. */
static ftct_status fill_from_array(const ArrayFile *array, const ftct_grid *slab)
{
    Selection selection = {.array = array};
    SlabShape grid = domain_whole_grid(slab->domain, slab->shape.level, slab->shape.level);
    for (int axis = 0; axis < grid.dim; axis++) {
        Axis *along = &grid.axes[axis];
        const int32_t cells = array_file_cells(array, axis);
        const int32_t own_cells = axis_cells(*along, grid.level.at[axis]);
        selection.strides[axis] = cells % own_cells == 0 ? cells / own_cells : 1;
        along->passive_points =
            (int32_t)(cells / selection.strides[axis]) + axis_points_beyond_cells(*along);
    }
    memset(slab->values, 0, (size_t)box_values(&slab->stored) * sizeof *slab->values);
    return regrid_add(&(RegridSource){grid, read_selection, &selection}, 1, slab);
}

ftct_status start_file_fill(const void *context, const ftct_grid *slab)
{
    const StartFile *start = context;
    return start->array ? fill_from_array(start->array, slab)
                        : start_solution_fill(&start->solution, slab);
}
