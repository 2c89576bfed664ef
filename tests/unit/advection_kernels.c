/* Every advection kernel against the definitions, written out point by point. */
#include "codelets/kernels/advection_step.h"

#include <math.h>
#include <stdio.h>

#include "codelets/kernels/finite.h"
#include "tests/unit/unit.h"

enum { GUARD = 8 };

/* The point `by` places further along an axis. */
static int64_t neighbour(const Advection *advection, int64_t point, int axis, int by)
{
    const int64_t size = advection->size[axis], stride = advection->stride[axis];
    const int64_t index = point / stride % size;
    return point + ((index + by + size) % size - index) * stride;
}

/* mean_weight * mean + slope * D over the cell above the point, or with `side` -1, below it. */
static double over_cell(const Advection *advection, const double *u, int64_t point, int side,
                        double mean_weight, double slope)
{
    static int64_t corner[1 << MAX_DIM];
    static double weight[1 << MAX_DIM];
    corner[0] = point;
    weight[0] = mean_weight;
    int corners = 1;
    for (int axis = 0; axis < advection->dim; axis++, corners *= 2) {
        const int64_t offset = neighbour(advection, point, axis, side) - point;
        const double term = 2 * side * slope * advection->courant[axis];
        for (int i = 0; i < corners; i++) {
            corner[corners + i] = corner[i] + offset;
            weight[corners + i] = weight[i] + term;
            weight[i] -= term;
        }
    }
    double sum = 0;
    for (int i = 0; i < corners; i++)
        sum += weight[i] * u[corner[i]];
    return sum / corners;
}

static void plain_lax_wendroff(const Advection *advection, double *u, double *centre)
{
    const int64_t points = advection->stride[advection->dim];
    for (int64_t point = 0; point < points; point++)
        centre[point] = over_cell(advection, u, point, 1, 1, -0.5);
    for (int64_t point = 0; point < points; point++)
        u[point] -= over_cell(advection, centre, point, -1, 0, 1);
}

static void plain_upwind(const Advection *advection, double *u, double *old)
{
    const int64_t points = advection->stride[advection->dim];
    memcpy(old, u, (size_t)points * sizeof *u);
    for (int64_t point = 0; point < points; point++)
        for (int axis = 0; axis < advection->dim; axis++) {
            const double v = advection->courant[axis];
            u[point] -=
                fabs(v) * (old[point] - old[neighbour(advection, point, axis, v > 0 ? -1 : 1)]);
        }
}

/* NaNs between two guards of NaNs, so that a stray read or write shows even without a sanitizer. */
static double *guarded(int64_t count)
{
    double *room = calloc((size_t)(count + 2 * GUARD), sizeof *room);
    REQUIRE(room);
    for (int64_t i = 0; i < count + 2 * GUARD; i++)
        room[i] = NAN;
    return room + GUARD;
}

static void release(double *values, int64_t count)
{
    for (int i = 0; i < GUARD; i++)
        CU_ASSERT(is_nan(values[-1 - i]) && is_nan(values[count + i]));
    free(values - GUARD);
}

static bool in_halo(const Advection *advection, int64_t point)
{
    for (int axis = 0; axis < advection->dim; axis++) {
        const int64_t size = advection->size[axis], index = point / advection->stride[axis] % size;
        if (index < advection->halo[axis] || index >= size - advection->halo[axis])
            return true;
    }
    return false;
}

static void check_kernel(const AdvectionKernel *kernel, const char *name,
                         const Advection *advection, const double *start, const double *expected)
{
    const int64_t points = advection->stride[advection->dim];
    const int64_t room = (int64_t)kernel->scratch(advection);
    double *u = guarded(points), *scratch = guarded(room);
    memcpy(u, start, (size_t)points * sizeof *u);
    kernel->advance(advection, u, scratch);

    int64_t wrong = 0;
    for (int64_t i = 0; i < points; i++)
        wrong += in_halo(advection, i) ? !is_finite(u[i]) : !(fabs(u[i] - expected[i]) < 1e-13);
    CU_ASSERT(wrong == 0);
    if (wrong > 0) {
        printf("\n%s, %d steps, %d threads:", name, (int)advection->steps, advection->threads);
        for (int axis = 0; axis < advection->dim; axis++)
            printf(" %d (%g)", (int)advection->size[axis], advection->courant[axis]);
    }
    release(u, points);
    release(scratch, room);
}

extern const AdvectionKernel lax_wendroff_wide, upwind_wide;

static void check_scheme(AdvectionScheme scheme, Advection advection, int team)
{
    const int64_t points = advection.stride[advection.dim];
    double *start = guarded(points), *expected = guarded(points), *work = guarded(points);
    for (int64_t i = 0; i < points; i++)
        start[i] = expected[i] = 2 * unit_uniform() - 1;
    for (int64_t step = 0; step < advection.steps; step++)
        (scheme == UPWIND ? plain_upwind : plain_lax_wendroff)(&advection, expected, work);

    advection.threads = 1;
    for (Isa isa = 0; isa < ISA_COUNT; isa++)
        if (isa_available(isa))
            check_kernel(advection_kernel(scheme, isa), isa_name(isa), &advection, start, expected);
    const AdvectionKernel *wide = scheme == UPWIND ? &upwind_wide : &lax_wendroff_wide;
    check_kernel(wide, "wide", &advection, start, expected);
    advection.threads = team;
    if (team > 1)
        check_kernel(wide, "wide", &advection, start, expected);

    release(start, points);
    release(expected, points);
    release(work, points);
}

typedef struct {
    int size[MAX_DIM]; /* ends with 0 */
    int steps, team;
    int halo[MAX_DIM];
    int cache_bytes; /* 0 for any */
} Case;

/* With random stable Courant numbers of either sign, a few of them zero. */
static void check_case(Case shape)
{
    int dim = 0;
    while (dim < MAX_DIM && shape.size[dim] > 0)
        dim++;
    Advection advection = {.steps = shape.steps, .cache_bytes = shape.cache_bytes};
    if (shape.cache_bytes == 0)
        advection.cache_bytes = 1 << (14 + unit_below(8));
    for (int axis = 0; axis < dim; axis++)
        advection_add_axis(&advection, shape.size[axis],
                           unit_below(8) == 0 ? 0 : (2 * unit_uniform() - 1) / dim,
                           shape.halo[axis]);
    if (advection.dim == 0)
        return;
    check_scheme(LAX_WENDROFF, advection, shape.team);
    check_scheme(UPWIND, advection, shape.team);
}

static void small_random_shapes(void)
{
    static const int sizes[] = {1, 2, 2, 3, 4, 4, 5, 7, 8, 8, 9, 15, 16, 17, 24, 32, 37, 64, 130};
    for (int trial = 0; trial < 200; trial++) {
        Case shape = {.steps = 1 + unit_below(3), .team = trial % 8 == 0 ? 2 + unit_below(2) : 1};
        const int dim = trial % 2 ? 3 : 1 + unit_below(6);
        for (int axis = 0, points = 1; axis < dim; points *= shape.size[axis++])
            do
                shape.size[axis] = sizes[unit_below(COUNT_OF(sizes))];
            while (points * shape.size[axis] > 4000);
        check_case(shape);
    }
}

static void long_axes_and_many_axes(void)
{
    static const Case cases[] = {
        {{5000}, 3, .team = 3},
        {{1100, 5}, 2, .team = 2},
        {{4, 1100}, 2, .team = 3},
        {{600, 2, 3, 4}, 2, .team = 2},
        {{4, 4, 8, 4, 4, 8}, 2, .team = 2},
        {{2, 2, 2, 1, 2, 2, 3, 2, 2, 2, 2, 2}, 1, .team = 2},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        check_case(cases[i]);
}

static void three_axes_through_many_steps(void)
{
    static const Case cases[] = {
        {{16, 16, 70}, 19, .team = 2}, {{93, 16, 16}, 4, .team = 3}, {{16, 93, 16}, 4, .team = 2},
        {{130, 8, 8}, 35, .team = 2},  {{8, 300, 8}, 35, .team = 3}, {{2, 40, 48}, 33, .team = 2},
        {{8, 64, 21}, 9, .team = 2},   {{16, 8, 2}, 5, .team = 4},   {{3, 3, 3}, 40, .team = 2},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        check_case(cases[i]);
}

/* Passes of many steps, over small and large planes, and axes that the lanes cannot share evenly.
 */
static void other_dimensions_through_many_steps(void)
{
    static const Case cases[] = {{{16, 300}, 37, .team = 3, .cache_bytes = 1 << 20},
                                 {{1200, 8}, 21, .team = 2, .cache_bytes = 1 << 20},
                                 {{640, 64}, 9, .team = 2, .cache_bytes = 1 << 20},
                                 {{45, 71}, 19, .team = 2},
                                 {{1001}, 70, .team = 2},
                                 {{4, 40, 8, 4}, 11, .team = 2, .cache_bytes = 1 << 20},
                                 {{16, 9, 24, 8}, 5, .team = 2, .cache_bytes = 1 << 20},
                                 {{2, 3, 32, 2, 8}, 7, .team = 2},
                                 {{4, 4, 2, 16, 4, 3}, 4, .team = 2},
                                 {{26, 44}, 5, .team = 2, .halo = {5, 5}},
                                 {{10, 4, 14, 12}, 3, .team = 2, .halo = {3, 0, 3, 3}}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        check_case(cases[i]);
}

static void planes_of_several_strips(void)
{
    static const Case cases[] = {{{128, 72, 17}, 3, .team = 2},
                                 {{11, 72, 128}, 2, .team = 2},
                                 {{1032, 8, 3}, 2, .team = 1},
                                 {{72, 9, 136}, 5, .team = 1}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        check_case(cases[i]);
}

/* Caches so small that the wavefront crosses the rows too, with more steps than groups of rows. */
static void planes_of_several_patches(void)
{
    static const Case cases[] = {{{256, 40, 30}, 7, .team = 2, .cache_bytes = 1 << 19},
                                 {{128, 72, 9}, 5, .team = 1, .cache_bytes = 1 << 14},
                                 {{19, 96, 96}, 3, .team = 2, .cache_bytes = 1 << 18},
                                 {{96, 5, 96}, 2, .team = 1, .cache_bytes = 1 << 18}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        check_case(cases[i]);
}

static void slabs_with_halos(void)
{
    static const Case cases[] = {{{16, 16, 41}, 12, .team = 3, .halo = {0, 0, 12}},
                                 {{8, 8, 3}, 1, .team = 2, .halo = {0, 0, 1}},
                                 {{8, 16, 24}, 8, .team = 4, .halo = {0, 0, 8}},
                                 {{37, 16, 8}, 4, .team = 2, .halo = {6}},
                                 {{16, 40, 24}, 5, .team = 2, .halo = {0, 5}},
                                 {{22, 14, 20}, 3, .team = 2, .halo = {3, 3, 3}},
                                 {{24, 24, 20}, 4, .team = 2, .halo = {4, 4, 4}},
                                 {{16, 16, 20}, 5, .team = 2, .halo = {0, 0, 2}},
                                 {{128, 72, 19}, 4, .team = 2, .halo = {0, 0, 4}, 1 << 18}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        check_case(cases[i]);
}

/* The kernels divide by some of the weights, which these Courant numbers make zero or tiny. */
static void vanishing_weights(void)
{
    static const double courants[][3] = {{0, 0, 0},         {0.25, -0.25, 0},   {0.5, 0.5, 0},
                                         {-0.5, -0.5, 0},   {1, 0, 0},          {0, 0, -1},
                                         {0.5, 0.25, 0.25}, {0.5, 0.5, 1e-300}, {1e-310, 0, 0}};
    for (size_t i = 0; i < COUNT_OF(courants); i++) {
        Advection advection = {.steps = 3};
        for (int axis = 0; axis < 3; axis++)
            advection_add_axis(&advection, 8, courants[i][axis], 0);
        check_scheme(LAX_WENDROFF, advection, 1);
        check_scheme(UPWIND, advection, 1);
    }
}

int main(void)
{
    static const UnitTest tests[] = {
        UNIT_TEST(small_random_shapes),
        UNIT_TEST(long_axes_and_many_axes),
        UNIT_TEST(three_axes_through_many_steps),
        UNIT_TEST(other_dimensions_through_many_steps),
        UNIT_TEST(planes_of_several_strips),
        UNIT_TEST(planes_of_several_patches),
        UNIT_TEST(slabs_with_halos),
        UNIT_TEST(vanishing_weights),
    };
    return unit_run("advection kernels", tests, COUNT_OF(tests));
}
