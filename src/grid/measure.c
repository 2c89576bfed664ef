#include "src/grid/measure.h"

#include <math.h>

#include "src/base/base.h"

static double plain_sum(const double *values, int64_t count)
{
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int64_t i = 0; i < count; i++)
        sum += values[i];
    return sum;
}

/* Axis by axis, which also keeps the partial sums small and the rounding with them. */
static double integrate(const ftct_grid *grid, const double *values, int axis, int64_t stride)
{
    const int64_t first = grid->owned.start[axis] - grid->stored.start[axis];
    const int64_t last = first + grid->owned.size[axis] - 1;
    const double spacing = ftct_grid_spacing(grid, axis);
    double sum = axis == 0 ? spacing * plain_sum(values + first, last - first + 1) : 0;
    if (axis == 0 && !ftct_grid_periodic(grid, 0)) {
        sum += (view_axis_weight(grid, 0, first) - spacing) * values[first];
        if (last > first)
            sum += (view_axis_weight(grid, 0, last) - spacing) * values[last];
    }
    for (int64_t i = first; axis > 0 && i <= last; i++)
        sum += view_axis_weight(grid, axis, i) *
               integrate(grid, values + i * stride, axis - 1, stride / grid->stored.size[axis - 1]);
    return sum;
}

double measure_mass(const ftct_grid *grid)
{
    const int outermost = ftct_grid_dim(grid) - 1;
    double mass = 0;
    for (int field = 0; field < ftct_grid_fields(grid); field++)
        mass += integrate(grid, ftct_grid_values(grid, field), outermost,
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

void measure_error(const ftct_grid *grid, Level subspace, Exact exact, ErrorSums *sums)
{
    const int dim = ftct_grid_dim(grid);
    Comb combs[MAX_DIM];
    int64_t points = 1;
    for (int axis = 0; axis < dim; axis++) {
        combs[axis] = comb_of(grid, axis, subspace.at[axis]);
        points *= combs[axis].count;
    }
    double error = 0, count = 0, greatest = sums->greatest;
    const int threads = ftct_grid_threads(grid);
#pragma omp parallel for num_threads(threads) if (threads > 1) reduction(+ : error, count) reduction(max : greatest)
    for (int64_t point = 0; point < points; point++) {
        double x[MAX_DIM], copies = 1;
        int64_t rest = point, place = 0, stride = 1;
        for (int axis = 0; axis < dim; axis++) {
            const int64_t index = combs[axis].first + rest % combs[axis].count * combs[axis].step;
            rest /= combs[axis].count;
            x[axis] = ftct_grid_coordinate(grid, axis, index);
            if (ftct_grid_periodic(grid, axis) && grid->stored.start[axis] + index == 0)
                copies *= 2;
            place += index * stride;
            stride *= grid->stored.size[axis];
        }
        for (int field = 0; field < grid->shape.fields; field++) {
            const double miss = fabs(grid->values[place + field * stride] -
                                     exact.value(exact.user, x, exact.time, field));
            error += copies * miss;
            count += copies;
            greatest = MAX(greatest, miss);
        }
    }
    *sums = (ErrorSums){sums->error + error, sums->count + count, greatest};
}
