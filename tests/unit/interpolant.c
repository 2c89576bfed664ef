/* Values, derivatives and integrals of one grid, on every kind of axis and at every order. */
#include <math.h>

#include "src/grid/interpolate.h"
#include "src/grid/resample.h"
#include "tests/unit/unit.h"

enum { POINTS = 40, FIELDS = 2, MOST_DIM = 4 };

typedef struct {
    Domain domain;
    SlabShape grid;
    Quantity quantity;
    double shares[POINTS * MOST_DIM];
} Case;

/* A function of one axis, or its integral or a derivative, by the share of the axis. */
typedef double Factor(const Case *test, int axis, int operation, double share);

static double rough(const Case *test, int axis, int operation, double share)
{
    (void)test;
    (void)operation;
    return sin(1 + (axis + 17.3) * share * (40 * share + 3));
}

/* s^degree - s, of the highest degree that the axis can hold. It is zero at both ends. */
static double polynomial(const Case *test, int axis, int operation, double s)
{
    const int cells = axis_cells(test->grid.axes[axis], test->grid.level.at[axis]);
    const int order = MAX(test->quantity.order,
                          test->quantity.operations[axis] == FTCT_SECOND_DERIVATIVE ? 4 : 2);
    const double degree = MIN(order - 1, cells);
    const double slope = test->grid.axes[axis].boundary == BOUNDARY_ZERO ? 1 : -0.5;
    if (operation == FTCT_INTEGRAL)
        return 1 / (degree + 1) - slope / 2;
    if (operation == FTCT_SECOND_DERIVATIVE)
        return degree < 2 ? 0 : degree * (degree - 1) * pow(s, degree - 2);
    return operation ? degree * pow(s, degree - 1) - slope : pow(s, degree) - slope * s;
}

static double wave(const Case *test, int axis, int operation, double share)
{
    (void)test;
    (void)axis;
    const double turn = 2 * M_PI;
    if (operation == FTCT_INTEGRAL)
        return 1;
    return (operation == 0) + pow(turn, operation) * sin(turn * (share + 0.1 + operation / 4.0));
}

static Case random_case(int dim, int order, Boundary least, Boundary most)
{
    Case test = {.domain = {.dim = dim, .fields = FIELDS},
                 .grid = {.dim = dim, .fields = FIELDS, .order = LINEAR_ORDER}};
    int operations[MAX_DIM];
    for (int axis = 0; axis < dim; axis++) {
        test.domain.lower[axis] = -3 * unit_uniform();
        test.domain.upper[axis] = 0.5 + unit_uniform();
        Axis *kind = &test.grid.axes[axis];
        kind->boundary = (Boundary)((int)least + unit_below((int)(most - least) + 1));
        kind->passive_points = unit_below(4) ? 0 : 2 + unit_below(14);
        test.grid.level.at[axis] = (uint8_t)(axis_first_node(*kind) + unit_below(7 - dim));
        operations[axis] = unit_below(2) ? FTCT_VALUE : unit_below(4) - 1;
    }
    test.grid.coarsest = test.grid.level;
    REQUIRE_OK(quantity_make(&test.domain, operations, order, &test.quantity));
    for (int i = 0; i < POINTS * dim; i++)
        test.shares[i] = unit_below(3) ? unit_uniform() : unit_below(5) / 4.0;
    return test;
}

/* Its halo is not a number. */
static double *filled(const Case *test, const SlabShape *slab, Factor *factor)
{
    const Box stored = slab_stored_box(slab), owned = slab_owned_box(slab);
    double *values = NULL;
    REQUIRE_OK(ALLOCATE(values, (size_t)box_values(&stored)));
    for (int64_t i = 0; i < box_values(&stored); i++) {
        int64_t rest = i;
        values[i] = 1;
        for (int axis = 0; axis < slab->dim; rest /= stored.size[axis++]) {
            const int64_t index = stored.start[axis] + rest % stored.size[axis];
            const double share = (double)(index + axis_first_node(slab->axes[axis])) /
                                 axis_cells(slab->axes[axis], slab->level.at[axis]);
            const bool is_owned =
                index >= owned.start[axis] && index < owned.start[axis] + owned.size[axis];
            values[i] *= is_owned ? factor(test, axis, FTCT_VALUE, share) : (double)NAN;
        }
        values[i] *= (double)(rest + 1);
    }
    return values;
}

static void add_slab(const Case *test, const SlabShape *slab, Factor *factor, double *results)
{
    double *values = filled(test, slab, factor);
    Interpolant interpolant;
    REQUIRE_OK(interpolant_create(&test->domain, slab, values, &test->quantity, &interpolant));
    interpolate_add_at_shares(&interpolant, 1, POINTS, test->shares, results);
    interpolant_clear(&interpolant);
    free(values);
}

static double greatest_error(const Case *test, Factor *factor)
{
    double results[POINTS * FIELDS] = {0};
    add_slab(test, &test->grid, factor, results);
    double greatest = 0;
    for (int i = 0; i < POINTS * FIELDS; i++) {
        const double *share = test->shares + i / FIELDS * test->quantity.dim;
        double exact = 1 + i % FIELDS;
        for (int axis = 0; axis < test->domain.dim; axis++) {
            const int operation = test->quantity.operations[axis];
            exact *= factor(test, axis, operation, operation == FTCT_INTEGRAL ? 0 : *share++) /
                     pow(test->domain.upper[axis] - test->domain.lower[axis], operation);
        }
        const double error = fabs(results[i] - exact) / (1 + fabs(exact));
        greatest = error <= greatest ? greatest : error;
    }
    return greatest;
}

static void polynomials_are_exact(void)
{
    for (int trial = 0; trial < 240; trial++) {
        const Case test =
            random_case(1 + trial % MOST_DIM, 2 + trial % 3 * 2, BOUNDARY_CLOSED, BOUNDARY_ZERO);
        CU_ASSERT(greatest_error(&test, polynomial) < 1e-8);
    }
}

static void waves_converge_at_the_order(void)
{
    for (int order = 2; order <= HIGHEST_ORDER; order += 2) {
        for (int operation = FTCT_INTEGRAL; operation <= FTCT_SECOND_DERIVATIVE; operation++) {
            Case test = random_case(1, order, BOUNDARY_PERIODIC, BOUNDARY_PERIODIC);
            REQUIRE_OK(quantity_make(&test.domain, &operation, order, &test.quantity));
            test.grid.axes[0].passive_points = 0;
            test.grid.level.at[0] = 4;
            const double coarse = greatest_error(&test, wave);
            test.grid.level.at[0] = 7;
            const double fine = greatest_error(&test, wave);
            const int rate = operation == 2 ? MAX(order - 2, 2) : order - operation;
            CU_ASSERT(operation == FTCT_INTEGRAL ? coarse < 1e-14
                                                 : coarse > pow(8, rate - 0.5) * fine);
        }
    }
}

static void a_slope_at_a_node_is_central(void)
{
    Case test = random_case(1, 2, BOUNDARY_PERIODIC, BOUNDARY_PERIODIC);
    REQUIRE_OK(quantity_make(&test.domain, &(int){FTCT_FIRST_DERIVATIVE}, 2, &test.quantity));
    test.grid.axes[0].passive_points = 1000;
    for (int i = 0; i < POINTS; i++)
        test.shares[i] = i / (POINTS + 0.0);
    CU_ASSERT(greatest_error(&test, wave) < 1e-5);
}

static void check_same(const double *a, const double *b, int count)
{
    double size = 1;
    for (int i = 0; i < count; i++)
        size = MAX(size, fabs(a[i]));
    int wrong = 0;
    for (int i = 0; i < count; i++)
        wrong += !(fabs(a[i] - b[i]) < 1e-10 * size);
    CU_ASSERT(wrong == 0);
}

/* Cuts the box at random along each axis from `axis` on. */
static void add_parts(const Case *test, Box box, int axis, double *results)
{
    if (axis == box.dim) {
        const SlabShape slab = slab_of_box(&test->grid, &box, (int32_t[MAX_DIM]){1, 0, 2, 1});
        add_slab(test, &slab, rough, results);
        return;
    }
    for (const int planes = box.size[axis]; box.start[axis] < planes;
         box.start[axis] += box.size[axis]) {
        const int left = planes - box.start[axis];
        box.size[axis] = unit_below(2) ? left : 1 + unit_below(left);
        add_parts(test, box, axis + 1, results);
    }
}

/* A whole grid of order 2 takes the unrolled path, and its parts the general one. */
static void the_shares_of_boxes_add_up(void)
{
    for (int trial = 0; trial < 120; trial++) {
        const Case test =
            random_case(1 + trial % MOST_DIM, 2 + trial % 3 * 2, BOUNDARY_PERIODIC, BOUNDARY_ZERO);
        double whole[POINTS * FIELDS] = {0}, parts[POINTS * FIELDS] = {0};
        add_slab(&test, &test.grid, rough, whole);
        add_parts(&test, slab_grid_box(&test.grid), 0, parts);
        check_same(whole, parts, POINTS * FIELDS);
    }
}

static void full_grids_agree_with_points(void)
{
    for (int trial = 0; trial < 60; trial++) {
        Case test =
            random_case(1 + trial % MOST_DIM, 2 + trial % 3 * 2, BOUNDARY_PERIODIC, BOUNDARY_ZERO);
        const int dim = test.quantity.dim;
        Ticks ticks[MAX_DIM];
        int64_t count = 1;
        for (int i = 0; i < dim; i++) {
            const int cells = 1 + unit_below(dim < 3 ? 700 : 16), first = unit_below(cells);
            ticks[i] = (Ticks){first, cells, 1 + unit_below(cells + 1 - first)};
            count *= ticks[i].count;
        }
        double *values = filled(&test, &test.grid, rough), *grid = NULL;
        REQUIRE_OK(ALLOCATE(grid, (size_t)count * FIELDS));
        Interpolant interpolant;
        ResampleRoom room = {0};
        REQUIRE_OK(
            interpolant_create(&test.domain, &test.grid, values, &test.quantity, &interpolant));
        REQUIRE_OK(resample_add(&interpolant, -2, ticks, &room, grid));

        double picked[POINTS * FIELDS], direct[POINTS * FIELDS] = {0};
        for (int point = 0; point < POINTS; point++) {
            int64_t rest = point == 0 ? count - 1 : unit_below((int)count);
            for (int field = 0; field < FIELDS; field++)
                picked[point * FIELDS + field] = grid[field * count + rest];
            for (int i = 0; i < dim; rest /= ticks[i++].count)
                test.shares[point * dim + i] =
                    (ticks[i].first + (double)(rest % ticks[i].count)) / ticks[i].cells;
        }
        interpolate_add_at_shares(&interpolant, -2, POINTS, test.shares, direct);
        check_same(direct, picked, POINTS * FIELDS);
        resample_room_clear(&room);
        interpolant_clear(&interpolant);
        free(grid);
        free(values);
    }
}

int main(void)
{
    const UnitTest tests[] = {
        UNIT_TEST(polynomials_are_exact),        UNIT_TEST(waves_converge_at_the_order),
        UNIT_TEST(a_slope_at_a_node_is_central), UNIT_TEST(the_shares_of_boxes_add_up),
        UNIT_TEST(full_grids_agree_with_points),
    };
    return unit_run("interpolants", tests, COUNT_OF(tests));
}
