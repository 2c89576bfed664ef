#include "src/grid/interpolant.h"

#include "src/base/base.h"

/* The axis lies between `outer` slower entries and axis->stride faster ones. */
static void weighted_sums(const StencilAxis *axis, const double *weights, int64_t outer,
                          const double *from, double *to)
{
    const int64_t inner = axis->stride, count = axis->end_owned - axis->first_owned;
    from += (axis->first_owned - axis->first_stored) * inner;
    for (; outer > 0; outer--, from += axis->stored * inner, to += inner) {
        if (inner == 1) {
            double sum = 0;
#pragma omp simd reduction(+ : sum)
            for (int64_t node = 0; node < count; node++)
                sum += weights[node] * from[node];
            *to = sum;
            continue;
        }
        for (int64_t node = 0; node < count; node++)
#pragma omp simd
            for (int64_t i = 0; i < inner; i++)
                to[i] += weights[node] * from[node * inner + i];
    }
}

static ftct_status integrate(Interpolant *interpolant, const StencilAxis *axis)
{
    interpolant->field_stride /= axis->stored;
    const int64_t length = interpolant->field_stride * interpolant->fields;
    double *weights = NULL;
    double *integrals = NULL;
    FTCT_TRY(ALLOCATE(weights, (size_t)(axis->end_owned - axis->first_owned)));
    for (int64_t node = axis->first_owned; node < axis->end_owned; node++)
        weights[node - axis->first_owned] = stencil_integral_weight(axis, node);
    const ftct_status status = ALLOCATE(integrals, (size_t)length);
    if (status == FTCT_OK)
        weighted_sums(axis, weights, length / axis->stride, interpolant->values, integrals);
    free(weights);
    free(interpolant->integrals);
    interpolant->values = interpolant->integrals = integrals;
    return status;
}

ftct_status interpolant_create(const Domain *domain, const SlabShape *shape, const double *values,
                               const Quantity *quantity, Interpolant *interpolant)
{
    const Box stored = slab_stored_box(shape);
    *interpolant = (Interpolant){.dim = quantity->dim,
                                 .fields = shape->fields,
                                 .field_stride = box_values(&stored) / shape->fields,
                                 .values = values};
    int64_t stride = 1;
    for (int i = 0; i < quantity->dim; i++) {
        const int axis = quantity->axes[i];
        interpolant->axes[i] =
            stencil_axis(domain, shape, axis, quantity->order, quantity->operations[axis]);
        interpolant->axes[i].stride = stride;
        stride *= stored.size[axis];
    }

    /* Slowest first, which leaves the strides of the others as they are. */
    for (int axis = shape->dim - 1; axis >= 0; axis--) {
        if (quantity->operations[axis] == FTCT_INTEGRAL) {
            const StencilAxis along = stencil_axis(domain, shape, axis, quantity->order, 0);
            FTCT_TRY(integrate(interpolant, &along));
        }
    }
    return FTCT_OK;
}

void interpolant_clear(Interpolant *interpolant)
{
    free(interpolant->integrals);
    *interpolant = (Interpolant){0};
}
