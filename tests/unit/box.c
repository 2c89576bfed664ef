/* Copies and sums between boxes, against one point at a time. */
#include "codelets/kernels/box.h"

#include "tests/unit/unit.h"

enum { MOST_VALUES = 2000 };

static Box random_box(int dim, int fields)
{
    Box box = {.dim = dim, .fields = fields};
    do {
        for (int axis = 0; axis < dim; axis++) {
            box.size[axis] = 1 + unit_below(dim > 4 ? 2 : 14);
            box.start[axis] = -unit_below(box.size[axis] + (dim <= 4));
        }
    } while (box_values(&box) > MOST_VALUES);
    return box;
}

/* Where `other` has the value that `box` has at `index`, or -1. */
static int64_t index_in_other(const Box *box, int64_t index, const Box *other)
{
    int64_t result = 0;
    int64_t stride = 1;
    for (int axis = 0; axis < box->dim; axis++) {
        const int64_t at = box->start[axis] + index % box->size[axis] - other->start[axis];
        if (at < 0 || at >= other->size[axis])
            return -1;
        index /= box->size[axis];
        result += at * stride;
        stride *= other->size[axis];
    }
    return result + index * stride;
}

static void check_boxes(const Box *to, const Box *from)
{
    static double source[MOST_VALUES];
    static double copy[MOST_VALUES];
    static double sum[MOST_VALUES];
    for (int i = 0; i < MOST_VALUES; i++) {
        source[i] = i + 1;
        copy[i] = sum[i] = -0.25;
    }
    box_copy(copy, to, source, from);
    box_add(sum, to, 3, source, from);

    int64_t shared = 0;
    int wrong = 0;
    for (int64_t i = 0; i < MOST_VALUES; i++) {
        const int64_t other = i < box_values(to) ? index_in_other(to, i, from) : -1;
        shared += other >= 0;
        wrong += copy[i] != (other < 0 ? -0.25 : source[other]);
        wrong += sum[i] != (other < 0 ? -0.25 : 3 * source[other] - 0.25);
    }
    CU_ASSERT_EQUAL(wrong, 0);
    Box common;
    CU_ASSERT_EQUAL(box_intersect(to, from, &common) ? box_values(&common) : 0, shared);
    CU_ASSERT_EQUAL(box_equal(to, from), shared == box_values(to) && shared == box_values(from));
}

static void only_shared_points_change(void)
{
    for (int i = 0; i < 1000; i++) {
        const Box to = random_box(1 + unit_below(i % 2 ? 4 : MAX_DIM), 1 + unit_below(3));
        Box from;
        do {
            /* Axes that agree are the ones that get merged. */
            from = random_box(to.dim, to.fields);
            for (int axis = 0; axis < to.dim; axis++) {
                if (unit_below(2)) {
                    from.start[axis] = to.start[axis];
                    from.size[axis] = to.size[axis];
                }
            }
        } while (box_values(&from) > MOST_VALUES);
        check_boxes(&to, &from);
    }
}

int main(void)
{
    const UnitTest tests[] = {UNIT_TEST(only_shared_points_change)};
    return unit_run("box", tests, COUNT_OF(tests));
}
