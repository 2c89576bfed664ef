#include "src/grid/interpolate.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "src/base/base.h"
#include "src/base/text.h"

enum { MOST_UNROLLED = 4 };

/* A coordinate that was computed, such as lower + n * spacing, may pass an end by rounding. */
static bool on_closed_axis(double x, double lower, double upper)
{
    const double slack = 4 * DBL_EPSILON * MAX(fabs(lower), fabs(upper));
    return x >= lower - slack && x <= upper + slack;
}

ftct_status interpolate_check_points(const Domain *domain, size_t count, const double *points)
{
    for (size_t point = 0; point < count; point++) {
        for (int axis = 0; axis < domain->dim; axis++) {
            const double x = *points++;
            const double lower = domain->lower[axis];
            const double upper = domain->upper[axis];
            if (!isfinite(x))
                return ftct_fail(FTCT_BAD_INPUT, "x%d of point %zu is not finite; give a number",
                                 axis + 1, point + 1);
            if (!domain->periodic[axis] && !on_closed_axis(x, lower, upper))
                return ftct_fail(FTCT_BAD_INPUT,
                                 "point %zu has x%d = %s, outside that closed axis; give a value "
                                 "from %s to %s",
                                 point + 1, axis + 1, number_text(x).text, number_text(lower).text,
                                 number_text(upper).text);
        }
    }
    return FTCT_OK;
}

typedef struct {
    double lower, length;
    bool periodic;
    int64_t cells;
    int64_t first_owned, end_owned, first_stored;
    int64_t stride;
} AxisMap;

/* A node that a point takes a share of, along one axis or along several. */
typedef struct {
    int64_t offset;
    double weight;
} Node;

/* Where x lies, from 0 at the lower end to 1 at the upper. */
static inline double unit_coordinate(const AxisMap *axis, double x)
{
    const double unit = (x - axis->lower) / axis->length;
    if (unit >= 0 && unit <= 1)
        return unit;
    if (!axis->periodic)
        return unit < 0 ? 0 : 1;
    const double near = (fmod(x, axis->length) - fmod(axis->lower, axis->length)) / axis->length;
    return near - floor(near);
}

/* `right` receives the weight of the cell's upper node. */
static inline int64_t find_cell(const AxisMap *axis, double x, double *right)
{
    const double position = unit_coordinate(axis, x) * (double)axis->cells;
    const int64_t cell = MIN((int64_t)position, axis->cells - 1);
    *right = position - (double)cell;
    return cell;
}

static int64_t wrapped(const AxisMap *axis, int64_t node)
{
    return axis->periodic && node == axis->cells ? 0 : node;
}

/* Finds the owned nodes that have a share in x: none, one or two. */
static inline int axis_nodes(const AxisMap *axis, double x, Node *nodes)
{
    double right = 0;
    const int64_t cell = find_cell(axis, x, &right);
    const int64_t next = wrapped(axis, cell + 1);
    int count = 0;
    if (right < 1 && cell >= axis->first_owned && cell < axis->end_owned)
        nodes[count++] = (Node){(cell - axis->first_stored) * axis->stride, 1 - right};
    if (right > 0 && next >= axis->first_owned && next < axis->end_owned)
        nodes[count++] = (Node){(next - axis->first_stored) * axis->stride, right};
    return count;
}

/* Finds the owned corners of the cell around x, doubling them axis by axis. */
static int cell_corners(const AxisMap *axes, int dim, const double *x, Node *corners)
{
    corners[0] = (Node){0, 1};
    int count = 1;
    for (int axis = 0; axis < dim; axis++) {
        Node nodes[2];
        const int sides = axis_nodes(&axes[axis], x[axis], nodes);
        for (int side = sides - 1; side >= 0; side--)
            for (int i = 0; i < count; i++)
                corners[side * count + i] = (Node){corners[i].offset + nodes[side].offset,
                                                   corners[i].weight * nodes[side].weight};
        count *= sides;
    }
    return count;
}

/* Gives the points of one field. */
static int64_t describe_axes(const Domain *domain, const SlabShape *shape, AxisMap *axes)
{
    const Box owned = slab_owned_box(shape);
    const Box stored = slab_stored_box(shape);
    int64_t stride = 1;
    for (int axis = 0; axis < domain->dim; axis++) {
        axes[axis] = (AxisMap){.lower = domain->lower[axis],
                               .length = domain->upper[axis] - domain->lower[axis],
                               .periodic = domain->periodic[axis],
                               .cells = INT64_C(1) << shape->level.at[axis],
                               .first_owned = owned.start[axis],
                               .end_owned = owned.start[axis] + owned.size[axis],
                               .first_stored = stored.start[axis],
                               .stride = stride};
        stride *= stored.size[axis];
    }
    return stride;
}

static double corner_sum(const Node *corners, int count, const double *values)
{
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += corners[i].weight * values[corners[i].offset];
    return sum;
}

/* One field of a whole grid. With `dim` a constant, this unrolls into code without branches. */
__attribute__((always_inline)) static inline double
unrolled_value(const AxisMap *axes, int dim, const double *x, const double *values)
{
    int64_t offsets[1 << MOST_UNROLLED] = {0};
    double rights[MOST_UNROLLED];
#pragma GCC unroll 4
    for (int axis = 0; axis < dim; axis++) {
        const int64_t cell = find_cell(&axes[axis], x[axis], &rights[axis]);
        for (int i = 0; i < 1 << axis; i++) {
            offsets[(1 << axis) + i] =
                offsets[i] + wrapped(&axes[axis], cell + 1) * axes[axis].stride;
            offsets[i] += cell * axes[axis].stride;
        }
    }
    double blend[1 << MOST_UNROLLED];
    for (int i = 0; i < 1 << dim; i++)
        blend[i] = values[offsets[i]];
#pragma GCC unroll 4
    for (int axis = dim - 1; axis >= 0; axis--)
        for (int i = 0; i < 1 << axis; i++)
            blend[i] = (1 - rights[axis]) * blend[i] + rights[axis] * blend[(1 << axis) + i];
    return blend[0];
}

void interpolate_add(const Domain *domain, const SlabShape *shape, const double *values,
                     double factor, size_t count, const double *points, double *results)
{
    AxisMap axes[MAX_DIM];
    const int64_t field_points = describe_axes(domain, shape, axes);
    const int dim = domain->dim;
    if (!slab_is_cut(shape) && domain->fields == 1 && dim > 1 && dim <= MOST_UNROLLED) {
        for (size_t point = 0; point < count; point++, points += dim)
            results[point] += factor * (dim == 2   ? unrolled_value(axes, 2, points, values)
                                        : dim == 3 ? unrolled_value(axes, 3, points, values)
                                                   : unrolled_value(axes, 4, points, values));
        return;
    }
    Node corners[1 << MAX_DIM];
    for (size_t point = 0; point < count; point++, points += dim) {
        const int corner_count = cell_corners(axes, dim, points, corners);
        for (int field = 0; field < domain->fields; field++)
            *results++ += factor * corner_sum(corners, corner_count, values + field * field_points);
    }
}

void interpolate_add_line(const Domain *domain, const SlabShape *shape, const double *values,
                          double factor, const Line *line, double *results, size_t field_stride)
{
    AxisMap axes[MAX_DIM];
    const int64_t field_points = describe_axes(domain, shape, axes);
    const AxisMap *along = &axes[line->axis];
    double start[MAX_DIM];
    memcpy(start, line->through, (size_t)domain->dim * sizeof *start);
    start[line->axis] = domain->lower[line->axis];
    Node corners[1 << MAX_DIM];
    const int corner_count = cell_corners(axes, domain->dim, start, corners);

    /* Between the nodes that the grid and the line share, the line's points are filled in. */
    const int shared_level = MIN(line->level, shape->level.at[line->axis]);
    const int64_t nodes_apart = INT64_C(1) << (shape->level.at[line->axis] - shared_level);
    const int points_apart = 1 << (line->level - shared_level);
    const double fraction = 1.0 / points_apart;
    for (int field = 0; field < domain->fields; field++, values += field_points) {
        double *result = results + (size_t)field * field_stride;
        double left = factor * corner_sum(corners, corner_count, values);
        for (int64_t node = nodes_apart; node <= along->cells; node += nodes_apart) {
            const int64_t offset = wrapped(along, node) * along->stride;
            const double right = factor * corner_sum(corners, corner_count, values + offset);
            const double slope = (right - left) * fraction;
            for (int i = 0; i < points_apart; i++)
                *result++ += left + i * slope;
            left = right;
        }
        *result += left;
    }
}
