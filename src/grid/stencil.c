#include "src/grid/stencil.h"

#include <float.h>
#include <math.h>

#include "src/base/base.h"

enum { CUBIC_ORDER = 4 };

StencilAxis stencil_axis(const Domain *domain, const SlabShape *shape, int axis, int order,
                         int derivative)
{
    const Axis kind = shape->axes[axis];
    const Box owned = slab_owned_box(shape);
    const Box stored = slab_stored_box(shape);
    const int64_t cells = axis_cells(kind, shape->level.at[axis]);
    const int64_t first_owned = owned.start[axis] + axis_first_node(kind);
    const double lower = domain->lower[axis], upper = domain->upper[axis];
    const double spacing = (upper - lower) / (double)cells;
    int64_t stride = 1;
    for (int inner = 0; inner < axis; inner++)
        stride *= stored.size[inner];
    return (StencilAxis){.kind = kind,
                         .cells = cells,
                         .spacing = spacing,
                         .rounding = 4 * DBL_EPSILON * MAX(fabs(lower), fabs(upper)) / spacing,
                         .order = derivative == 2 ? MAX(order, CUBIC_ORDER) : order,
                         .derivative = derivative,
                         .first_owned = first_owned,
                         .end_owned = first_owned + owned.size[axis],
                         .first_stored = stored.start[axis] + axis_first_node(kind),
                         .stored = stored.size[axis],
                         .stride = stride};
}

/* A product of factors t - node, with its first two derivatives by t. */
typedef struct {
    double value, first, second;
} Product;

static inline Product times_factor(Product product, double factor)
{
    return (Product){product.value * factor, product.first * factor + product.value,
                     product.second * factor + 2 * product.first};
}

/* Lagrange's polynomials on the nodes 0 to count - 1, or a derivative of them, at t. */
__attribute__((always_inline)) static inline void lagrange(int count, int derivative, double t,
                                                           double *weights)
{
    static const double factorials[HIGHEST_ORDER] = {1, 1, 2, 6, 24, 120};
    Product before[HIGHEST_ORDER] = {{1, 0, 0}};
#pragma GCC unroll 6
    for (int node = 1; node < count; node++)
        before[node] = times_factor(before[node - 1], t - (node - 1));
    Product after = {1, 0, 0};
#pragma GCC unroll 6
    for (int later = 0; later < count; later++) {
        const int node = count - 1 - later;
        const Product a = before[node], b = after;
        const double product =
            derivative == 0   ? a.value * b.value
            : derivative == 1 ? a.first * b.value + a.value * b.first
                              : a.second * b.value + 2 * a.first * b.first + a.value * b.second;
        weights[node] = product / ((later % 2 ? -1 : 1) * factorials[node] * factorials[later]);
        after = times_factor(after, t - node);
    }
}

/* Weights of consecutive nodes, which pass the ends of a periodic axis. */
typedef struct {
    int64_t first;
    int count;
    double weights[HIGHEST_ORDER + 1];
} Window;

/* The cell's polynomial, `fraction` of the way through it. Near an end it is one-sided, and on a
 * very coarse axis it has only the nodes that there are. */
static void cell_window(const StencilAxis *axis, int64_t cell, double fraction, Window *window)
{
    int count = axis->order;
    int64_t first = cell + 1 - count / 2;
    if (!axis_periodic(axis->kind)) {
        count = (int)MIN(count, axis->cells + 1);
        first = MIN(MAX(first, 0), axis->cells + 1 - count);
    }
    window->first = first;
    window->count = count;
    const double t = (double)(cell - first) + fraction;
    if (axis->derivative == 0 && count == LINEAR_ORDER) /* constants unroll the usual cases */
        lagrange(LINEAR_ORDER, 0, t, window->weights);
    else if (axis->derivative == 0 && count == CUBIC_ORDER)
        lagrange(CUBIC_ORDER, 0, t, window->weights);
    else if (axis->derivative == 0 && count == HIGHEST_ORDER)
        lagrange(HIGHEST_ORDER, 0, t, window->weights);
    else
        lagrange(count, axis->derivative, t, window->weights);
}

static void both_sides_window(const StencilAxis *axis, int64_t node, Window *window)
{
    Window above;
    cell_window(axis, node - 1, 1, window);
    cell_window(axis, node, 0, &above);
    const int shift = (int)(above.first - window->first);
    window->weights[window->count] = 0;
    for (int i = 0; i < above.count; i++)
        window->weights[shift + i] += above.weights[i];
    window->count += shift;
    for (int i = 0; i < window->count; i++)
        window->weights[i] /= 2;
}

static void find_window(const StencilAxis *axis, double position, Window *window)
{
    if (axis->derivative > 0) {
        const int64_t node = llrint(position);
        if (fabs(position - (double)node) <= axis->rounding &&
            (axis_periodic(axis->kind) || (node > 0 && node < axis->cells))) {
            both_sides_window(axis, node, window);
            return;
        }
    }
    const int64_t cell = MIN((int64_t)position, axis->cells - 1);
    cell_window(axis, cell, position - (double)cell, window);
}

void stencil_at(const StencilAxis *axis, double share, Stencil *stencil)
{
    Window window;
    find_window(axis, share * (double)axis->cells, &window);

    /* A window may go round a short periodic axis several times. */
    const bool periodic = axis_periodic(axis->kind);
    for (; periodic && window.count > axis->cells; window.count--)
        window.weights[window.count - 1 - axis->cells] += window.weights[window.count - 1];
    int64_t node = window.first;
    while (node < 0)
        node += axis->cells;

    double scale = 1;
    for (int i = 0; i < axis->derivative; i++)
        scale /= axis->spacing;
    int count = 0;
    for (int i = 0; i < window.count; i++, node++) {
        if (periodic && node == axis->cells)
            node = 0;
        if (window.weights[i] != 0 && node >= axis->first_owned && node < axis->end_owned)
            stencil->terms[count++] =
                (Term){(node - axis->first_stored) * axis->stride, scale * window.weights[i]};
    }
    stencil->count = count;
}

double stencil_integral_weight(const StencilAxis *axis, int64_t node)
{
    /* Where every cell around a node has the same polynomial, its weights sum to 1. */
    const int64_t from_end = MIN(node, axis->cells - node);
    if (axis_periodic(axis->kind) || from_end >= axis->order)
        return axis->spacing;
    if (axis->order == LINEAR_ORDER)
        return from_end == 0 ? axis->spacing / 2 : axis->spacing;

    /* Gauss's rule of three points is exact up to the fifth degree. */
    const double fractions[] = {0.5 - sqrt(0.15), 0.5, 0.5 + sqrt(0.15)};
    const double eighteenths[] = {5, 8, 5};
    double sum = 0;
    const int64_t end = MIN(node + axis->order, axis->cells);
    for (int64_t cell = MAX(node - axis->order, 0); cell < end; cell++) {
        for (size_t i = 0; i < COUNT_OF(fractions); i++) {
            Window window;
            cell_window(axis, cell, fractions[i], &window);
            if (node >= window.first && node < window.first + window.count)
                sum += eighteenths[i] * window.weights[node - window.first];
        }
    }
    return axis->spacing * sum / 18;
}
