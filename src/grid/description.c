/* How a solver says which part of a grid it holds, and where. */
#include <inttypes.h>

#include "src/grid/view.h"

int ftct_grid_rank(const ftct_grid *grid)
{
    return grid->rank;
}

int ftct_grid_ranks(const ftct_grid *grid)
{
    return grid->ranks > 0 ? grid->ranks : 1;
}

int64_t ftct_grid_first(const ftct_grid *grid, int axis)
{
    return grid->stored.start[axis];
}

int64_t ftct_grid_whole_size(const ftct_grid *grid, int axis)
{
    return slab_grid_box(&grid->shape).size[axis];
}

ftct_status ftct_grid_set_box(ftct_grid *grid, const int64_t *first, const int64_t *size)
{
    if (!grid->choice)
        return ftct_fail(FTCT_BAD_INPUT, "the boxes are chosen before a run starts; call "
                                         "ftct_grid_set_box in the solver's decompose");
    Box box = slab_grid_box(&grid->shape);
    bool empty = false;
    for (int axis = 0; axis < box.dim; axis++)
        empty |= size[axis] == 0;
    for (int axis = 0; axis < box.dim; axis++) {
        /* Libraries such as FFTW give an empty box any start. */
        const int64_t start = empty ? 0 : first[axis];
        grid->choice->refused = start < 0 || size[axis] < 0 || size[axis] > box.size[axis] - start;
        if (grid->choice->refused)
            return ftct_fail(FTCT_BAD_INPUT,
                             "rank %d's box of %" PRId64 " points from %" PRId64 " does not fit "
                             "axis %d, which has %d; count from 0, and stay inside the grid",
                             grid->rank, size[axis], first[axis], axis, box.size[axis]);
        box.start[axis] = (int32_t)start;
        box.size[axis] = (int32_t)size[axis];
    }
    grid->choice->box = box;
    return FTCT_OK;
}

ftct_status ftct_grid_set_array(ftct_grid *grid, double *first_point, const int64_t *strides,
                                int64_t field_stride)
{
    if (!grid->values)
        return ftct_fail(FTCT_BAD_INPUT, "this callback sees no values; call ftct_grid_set_array "
                                         "in the solver's setup");
    grid->array = (OwnArray){.field_stride = field_stride};
    grid->array.first = first_point;
    for (int axis = 0; first_point && axis < grid->shape.dim; axis++)
        grid->array.strides[axis] = strides[axis];
    return first_point ? own_array_check(&grid->array, &grid->stored) : FTCT_OK;
}
