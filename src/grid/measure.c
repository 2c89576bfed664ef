#include "src/grid/measure.h"

#include <math.h>

#include "src/base/base.h"

enum { MOST_ROW_WEIGHTS = 512 };

/* In many dimensions the first axes are short. Those without a halo make one row, whose weights are
 * listed once. Without such an axis, a row is the owned part of axis 0. */
typedef struct {
    int axes;
    int64_t count;
    double weights[MOST_ROW_WEIGHTS];
} Row;

static void list_weights(const ftct_grid *grid, Row *row)
{
    row->count = 1;
    row->weights[0] = 1;
    for (row->axes = 0; row->axes < grid->shape.dim; row->axes++) {
        const int64_t size = grid->stored.size[row->axes];
        if (size != grid->owned.size[row->axes] || row->count * size > MOST_ROW_WEIGHTS)
            return;
        for (int64_t index = size - 1; index >= 0; index--) {
            const double weight = view_axis_weight(grid, row->axes, index);
            for (int64_t i = 0; i < row->count; i++)
                row->weights[index * row->count + i] = weight * row->weights[i];
        }
        row->count *= size;
    }
}

static double integrate_listed_row(const Row *row, const double *values)
{
    double sum = 0;
#pragma omp simd reduction(+ : sum) simdlen(8)
    for (int64_t i = 0; i < row->count; i++)
        sum += row->weights[i] * values[i];
    return sum;
}

/* Only its ends can have other weights than the spacing. */
static double integrate_long_row(const ftct_grid *grid, const double *values, int64_t first,
                                 int64_t last)
{
    double inner = 0;
#pragma omp simd reduction(+ : inner) simdlen(8)
    for (int64_t i = first + 1; i < last; i++)
        inner += values[i];
    return ftct_grid_spacing(grid, 0) * inner + view_axis_weight(grid, 0, first) * values[first] +
           (last > first ? view_axis_weight(grid, 0, last) * values[last] : 0);
}

/* Axis by axis, which also keeps the partial sums small and the rounding with them. */
static double integrate(const ftct_grid *grid, const Row *row, const double *values, int axis,
                        int64_t stride)
{
    if (axis < row->axes)
        return integrate_listed_row(row, values);
    const int64_t first = grid->owned.start[axis] - grid->stored.start[axis];
    const int64_t last = first + grid->owned.size[axis] - 1;
    if (axis == 0)
        return integrate_long_row(grid, values, first, last);
    const int64_t inner_stride = stride / grid->stored.size[axis - 1];
    double sum = 0;
    for (int64_t i = first; i <= last; i++)
        sum += view_axis_weight(grid, axis, i) *
               integrate(grid, row, values + i * stride, axis - 1, inner_stride);
    return sum;
}

double measure_mass(const ftct_grid *grid)
{
    Row row;
    list_weights(grid, &row);
    const int outermost = ftct_grid_dim(grid) - 1;
    double mass = 0;
    for (int field = 0; field < ftct_grid_fields(grid); field++)
        mass += integrate(grid, &row, ftct_grid_values(grid, field), outermost,
                          ftct_grid_stride(grid, outermost));
    return mass;
}

/* The owned points of a subspace along one axis, in stored indices. */
typedef struct {
    int64_t first, step, count;
} Comb;

static Comb comb_of(const ftct_grid *grid, int axis, int level)
{
    const bool coarsest = level == grid->shape.coarsest.at[axis];
    const int64_t spacing = INT64_C(1) << (ftct_grid_level(grid, axis) - level);
    const int64_t step = coarsest ? spacing : 2 * spacing, phase = coarsest ? 0 : spacing;
    const int shift = axis_first_node(grid->shape.axes[axis]);
    const int64_t begin = shift + grid->owned.start[axis], end = begin + grid->owned.size[axis];
    const int64_t first = phase + (MAX(begin - phase, 0) + step - 1) / step * step;
    return (Comb){first - shift - grid->stored.start[axis], step,
                  MAX(end - first + step - 1, 0) / step};
}

/* Goes through the points of a subspace, changing only the coordinates that move. */
typedef struct {
    const ftct_grid *grid;
    Exact exact;
    Comb combs[MAX_DIM];
    int64_t strides[MAX_DIM], points;
    double x[MAX_DIM];
    ErrorSums sums;
} Walk;

static void compare_point(Walk *walk, const double *values, double copies)
{
    const Exact exact = walk->exact;
    for (int field = 0; field < walk->grid->shape.fields; field++) {
        const double miss = fabs(values[field * walk->points] -
                                 exact.value(exact.user, walk->x, exact.time, field));
        walk->sums.error += copies * miss;
        walk->sums.count += copies;
        walk->sums.greatest = MAX(walk->sums.greatest, miss);
    }
}

static void compare_layers(Walk *walk, int axis, const double *values, double copies)
{
    const ftct_grid *grid = walk->grid;
    const Comb comb = walk->combs[axis];
    const bool periodic = axis_periodic(grid->shape.axes[axis]);
    for (int64_t i = 0, index = comb.first; i < comb.count; i++, index += comb.step) {
        walk->x[axis] = ftct_grid_coordinate(grid, axis, index);
        const double *layer = values + index * walk->strides[axis];
        const bool on_face = periodic && grid->stored.start[axis] + index == 0;
        if (axis == 0)
            compare_point(walk, layer, on_face ? 2 * copies : copies);
        else
            compare_layers(walk, axis - 1, layer, on_face ? 2 * copies : copies);
    }
}

void measure_error(const ftct_grid *grid, Level subspace, Exact exact, ErrorSums *sums)
{
    Walk whole = {.grid = grid, .exact = exact, .points = ftct_grid_points(grid)};
    int longest = 0;
    for (int axis = 0; axis < grid->shape.dim; axis++) {
        whole.combs[axis] = comb_of(grid, axis, subspace.at[axis]);
        whole.strides[axis] = ftct_grid_stride(grid, axis);
        if (whole.combs[axis].count >= whole.combs[longest].count)
            longest = axis;
    }
    double error = 0, count = 0, greatest = sums->greatest;
    const int parts = ftct_grid_threads(grid);
#pragma omp parallel for num_threads(parts) if (parts > 1) reduction(+ : error, count) reduction(max : greatest)
    for (int part = 0; part < parts; part++) {
        Walk walk = whole;
        Comb *comb = &walk.combs[longest];
        const int64_t begin = comb->count * part / parts, end = comb->count * (part + 1) / parts;
        *comb = (Comb){comb->first + begin * comb->step, comb->step, end - begin};
        compare_layers(&walk, grid->shape.dim - 1, grid->values, 1);
        error += walk.sums.error;
        count += walk.sums.count;
        greatest = MAX(greatest, walk.sums.greatest);
    }
    *sums = (ErrorSums){sums->error + error, sums->count + count, greatest};
}
