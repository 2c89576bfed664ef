#include "src/grid/own_array.h"

#include <inttypes.h>

#include "src/base/base.h"

enum { LEAST_TEAM_VALUES = 1 << 15 };

/* An axis, or the fields. */
typedef struct {
    int64_t count, stride;
} Extent;

static int by_stride(const void *left, const void *right)
{
    const Extent *a = left, *b = right;
    return (a->stride > b->stride) - (a->stride < b->stride);
}

ftct_status own_array_check(const OwnArray *array, const Box *box)
{
    const int64_t farthest = INT64_C(1) << 56;
    Extent extents[MAX_DIM + 1] = {{box->fields, array->field_stride}};
    for (int axis = 0; axis < box->dim; axis++)
        extents[axis + 1] = (Extent){box->size[axis], array->strides[axis]};
    for (int i = 0; i <= box->dim; i++)
        extents[i].stride = extents[i].stride < -farthest ? farthest : llabs(extents[i].stride);
    qsort(extents, (size_t)box->dim + 1, sizeof *extents, by_stride);

    /* Each must step over all that the shorter ones reach. */
    int64_t reach = 0;
    for (int i = 0; i <= box->dim && box_values(box) > 0; i++) {
        if (extents[i].count == 1)
            continue;
        if (extents[i].stride <= reach || extents[i].stride > farthest / extents[i].count)
            return ftct_fail(FTCT_BAD_INPUT,
                             "with a stride of %" PRId64 ", the values of its array overlap or "
                             "lie beyond any memory; give ftct_grid_set_array strides that count "
                             "doubles",
                             extents[i].stride);
        reach += extents[i].stride * (extents[i].count - 1);
    }
    return FTCT_OK;
}

/* A row runs along axis 0. */
static double *row_start(const OwnArray *array, const Box *box, int64_t row)
{
    double *start = array->first;
    for (int axis = 1; axis < box->dim; row /= box->size[axis++])
        start += row % box->size[axis] * array->strides[axis];
    return start;
}

static void copy_row(double *restrict to, int64_t to_stride, const double *restrict from,
                     int64_t from_stride, int64_t count)
{
    for (int64_t i = 0; i < count; i++)
        to[i * to_stride] = from[i * from_stride];
}

/* Into `to` from the solver's array, or into that from `from`; the other is NULL. All the fields of
 * a row go together, since they may be interleaved. */
static void copy(const OwnArray *array, const Box *box, double *to, const double *from, int threads)
{
    const int64_t points = box_values(box) / box->fields, length = box->size[0];
    const int64_t rows = points > 0 ? points / length : 0;
#pragma omp parallel for num_threads(threads) if (threads > 1 && points >= LEAST_TEAM_VALUES)
    for (int64_t row = 0; row < rows; row++) {
        double *start = row_start(array, box, row);
        for (int field = 0; field < box->fields; field++) {
            double *own = start + field * array->field_stride;
            const int64_t offset = field * points + row * length;
            if (to)
                copy_row(to + offset, 1, own, array->strides[0], length);
            else if (from)
                copy_row(own, array->strides[0], from + offset, 1, length);
        }
    }
}

void own_array_load(const OwnArray *array, const Box *box, const double *dense, int threads)
{
    copy(array, box, NULL, dense, threads);
}

void own_array_store(const OwnArray *array, const Box *box, double *dense, int threads)
{
    copy(array, box, dense, NULL, threads);
}
