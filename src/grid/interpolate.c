#include "src/grid/interpolate.h"

#include "src/base/base.h"

enum { MOST_UNROLLED = 6, MOST_LISTED_TERMS = 36, POINTS_AT_ONCE = 256 };

/* The axes along which an interpolant changes. In many dimensions, most are a single point. */
typedef struct {
    int count;
    int coordinates[MAX_DIM];
    const StencilAxis *axes[MAX_DIM];
    bool multilinear; /* and every node is stored and owned */
} Varying;

static Varying find_varying(const Interpolant *interpolant)
{
    Varying varying = {.multilinear = true};
    for (int i = 0; i < interpolant->dim; i++) {
        const StencilAxis *axis = &interpolant->axes[i];
        const bool periodic = axis_periodic(axis->kind);
        const bool whole = axis->first_owned == 0 && axis->first_stored == 0 &&
                           axis->end_owned == (periodic ? axis->cells : axis->cells + 1);
        if (whole && periodic && axis->cells == 1 && axis->derivative == 0)
            continue;
        varying.multilinear &= whole && axis->order == LINEAR_ORDER && axis->derivative == 0;
        varying.coordinates[varying.count] = i;
        varying.axes[varying.count++] = axis;
    }
    return varying;
}

/* The product of one stencil an axis. That of the first few is listed, and shared by all rows. */
typedef struct {
    int listed_axes, term_count;
    Term terms[MOST_LISTED_TERMS];
    Stencil stencils[MAX_DIM];
} Product;

static void list_terms(Product *product, int dim)
{
    Term *terms = product->terms;
    terms[0] = (Term){0, 1};
    int count = 1, axis = 0;
    for (; axis < dim && count * product->stencils[axis].count <= MOST_LISTED_TERMS; axis++) {
        const Stencil *stencil = &product->stencils[axis];
        for (int node = stencil->count - 1; node >= 0; node--)
            for (int i = 0; i < count; i++)
                terms[node * count + i] = (Term){terms[i].offset + stencil->terms[node].offset,
                                                 terms[i].weight * stencil->terms[node].weight};
        count *= stencil->count;
    }
    product->listed_axes = axis;
    product->term_count = count;
}

static double product_sum(const Product *product, int dim, const double *values)
{
    if (dim == product->listed_axes)
        return terms_sum(product->terms, product->term_count, values);
    const Stencil *stencil = &product->stencils[dim - 1];
    double sum = 0;
    for (const Term *term = stencil->terms; term < stencil->terms + stencil->count; term++)
        sum += term->weight * product_sum(product, dim - 1, values + term->offset);
    return sum;
}

static void add_by_stencils(const Interpolant *interpolant, const Varying *varying, double factor,
                            size_t count, const double *shares, double *results)
{
    Product product;
    for (size_t point = 0; point < count; point++, shares += interpolant->dim) {
        int found = 0;
        for (; found < varying->count; found++) {
            stencil_at(varying->axes[found], shares[varying->coordinates[found]],
                       &product.stencils[found]);
            if (product.stencils[found].count == 0)
                break;
        }
        if (found < varying->count) /* the point is another slab's */
            continue;
        list_terms(&product, varying->count);
        double *result = results + point * (size_t)interpolant->fields;
        for (int field = 0; field < interpolant->fields; field++)
            result[field] +=
                factor * product_sum(&product, varying->count,
                                     interpolant->values + field * interpolant->field_stride);
    }
}

/* The values at both ends of a cell along the first axis. */
typedef double Pair __attribute__((vector_size(2 * sizeof(double))));

/* One field. With `dim` a constant, this unrolls into code without branches. */
__attribute__((always_inline)) static inline void
add_multilinear(const Interpolant *interpolant, const Varying *varying, int dim,
                const double *values, double factor, size_t count, const double *shares,
                double *results)
{
    struct {
        double cells;
        int64_t last_cell, stride, last_step;
        int coordinate;
    } axes[MOST_UNROLLED];
    for (int i = 0; i < dim; i++) {
        const StencilAxis *axis = varying->axes[i];
        axes[i].cells = (double)axis->cells;
        axes[i].last_cell = axis->cells - 1;
        axes[i].stride = axis->stride;
        axes[i].last_step = (axis_periodic(axis->kind) ? 1 - axis->cells : 1) * axis->stride;
        axes[i].coordinate = varying->coordinates[i];
    }
    const int point_dim = interpolant->dim, fields = interpolant->fields;
    for (; count > 0; count--, shares += point_dim, results += fields) {
        const double *corners[1 << (MOST_UNROLLED - 1)];
        double fractions[MOST_UNROLLED];
        int64_t steps[MOST_UNROLLED];
        corners[0] = values;
#pragma GCC unroll 6
        for (int i = 0; i < dim; i++) {
            const double position = shares[axes[i].coordinate] * axes[i].cells;
            const int64_t cell = MIN((int64_t)position, axes[i].last_cell);
            fractions[i] = position - (double)cell;
            steps[i] = cell == axes[i].last_cell ? axes[i].last_step : axes[i].stride;
            corners[0] += cell * axes[i].stride;
        }
#pragma GCC unroll 6
        for (int i = 1; i < dim; i++)
#pragma GCC unroll 16
            for (int corner = 0, half = 1 << (i - 1); corner < half; corner++)
                corners[half + corner] = corners[corner] + steps[i];

        Pair blend[1 << (MOST_UNROLLED - 1)];
#pragma GCC unroll 32
        for (int corner = 0, pairs = 1 << (dim - 1); corner < pairs; corner++)
            blend[corner] = (Pair){corners[corner][0], corners[corner][steps[0]]};
#pragma GCC unroll 6
        for (int i = dim - 1; i > 0; i--)
#pragma GCC unroll 16
            for (int corner = 0, half = 1 << (i - 1); corner < half; corner++)
                blend[corner] =
                    (1 - fractions[i]) * blend[corner] + fractions[i] * blend[half + corner];
        *results += factor * ((1 - fractions[0]) * blend[0][0] + fractions[0] * blend[0][1]);
    }
}

static void add_unrolled(const Interpolant *interpolant, const Varying *varying,
                         const double *values, double factor, size_t count, const double *shares,
                         double *results)
{
    switch (varying->count) {
    case 1:
        add_multilinear(interpolant, varying, 1, values, factor, count, shares, results);
        break;
    case 2:
        add_multilinear(interpolant, varying, 2, values, factor, count, shares, results);
        break;
    case 3:
        add_multilinear(interpolant, varying, 3, values, factor, count, shares, results);
        break;
    case 4:
        add_multilinear(interpolant, varying, 4, values, factor, count, shares, results);
        break;
    case 5:
        add_multilinear(interpolant, varying, 5, values, factor, count, shares, results);
        break;
    default:
        add_multilinear(interpolant, varying, MOST_UNROLLED, values, factor, count, shares,
                        results);
    }
}

void interpolate_add_at_shares(const Interpolant *interpolant, double factor, size_t count,
                               const double *shares, double *results)
{
    const Varying varying = find_varying(interpolant);
    if (!varying.multilinear || varying.count == 0 || varying.count > MOST_UNROLLED) {
        add_by_stencils(interpolant, &varying, factor, count, shares, results);
        return;
    }
    for (int field = 0; field < interpolant->fields; field++)
        add_unrolled(interpolant, &varying, interpolant->values + field * interpolant->field_stride,
                     factor, count, shares, results + field);
}

void interpolate_add_quantity(const Domain *domain, const Quantity *quantity,
                              const Interpolant *interpolant, double factor, size_t count,
                              const double *points, double *results)
{
    double shares[POINTS_AT_ONCE * MAX_DIM] = {0};
    for (size_t first = 0; first < count; first += POINTS_AT_ONCE) {
        const size_t some = MIN(count - first, POINTS_AT_ONCE);
        if (quantity->dim > 0)
            quantity_shares(domain, quantity, some, points + first * (size_t)quantity->dim, shares);
        interpolate_add_at_shares(interpolant, factor, some, shares,
                                  results + first * (size_t)interpolant->fields);
    }
}

void interpolate_add(const Domain *domain, const SlabShape *shape, const double *values,
                     double factor, size_t count, const double *points, double *results)
{
    const Quantity quantity = quantity_of_values(domain, shape->order);
    Interpolant interpolant;
    (void)interpolant_create(domain, shape, values, &quantity, &interpolant); /* has no integral */
    interpolate_add_quantity(domain, &quantity, &interpolant, factor, count, points, results);
}

ftct_status interpolate_check_points(const Domain *domain, size_t count, const double *points)
{
    const Quantity quantity = quantity_of_values(domain, LINEAR_ORDER);
    return quantity_check_points(domain, &quantity, count, points);
}
