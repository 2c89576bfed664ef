/* Each instruction set's lifting and sums against their definitions. */
#include "codelets/kernels/lifting.h"

#include <math.h>

#include "codelets/kernels/weighted_sum.h"
#include "tests/unit/lifting_reference.h"
#include "tests/unit/unit.h"

enum { MOST_VALUES = 5000, MOST_TERMS = 10 };

/* The AVX-512 code, for any CPU. It stands in the place after the last instruction set. */
extern const LiftingKernels linear_lifting_wide, row_lifting_wide, panel_lifting_wide;
FiniteScan all_finite_wide;
WeightedSum weighted_sum_wide;
static const Isa WIDE = ISA_COUNT;

static double *random_values(int64_t count)
{
    double *values = malloc((size_t)count * sizeof *values);
    REQUIRE(values);
    for (int64_t i = 0; i < count; i++)
        values[i] = unit_uniform();
    return values;
}

static Lifting random_lifting(Isa isa)
{
    const int64_t narrowest = isa == WIDE ? row_lifting_wide.lanes : 2;
    const int64_t inner = unit_below(2) ? 1 : narrowest + unit_below(20);
    const Axis axis = {.boundary = (Boundary)unit_below(3)};
    const int first = axis_first_node(axis), level = 1 + first + unit_below(inner == 1 ? 8 : 4);
    const int64_t pairs = axis_cells(axis, level - 1);
    const Range nodes = {first, first + axis_points(axis, level)};
    return (Lifting){(Basis)unit_below(BASIS_COUNT),
                     unit_below(2) ? LINEAR_ORDER : 4 + 2 * unit_below(2),
                     axis.boundary,
                     pairs,
                     inner,
                     nodes,
                     nodes,
                     .blocks = {0, 1 + unit_below(inner == 1 ? 20 : 3)},
                     .rows = {0, pairs},
                     .columns = {0, inner}};
}

static const LiftingKernels *wide_kernels(const Lifting *lifting)
{
    const LiftingKernels *const methods[] = {&linear_lifting_wide, &row_lifting_wide,
                                             &panel_lifting_wide};
    return methods[lifting_method(lifting)];
}

/* Cutting the rows in two tests the ends of a team's parts. */
static void cut_rows(const Lifting *lifting, Lifting parts[2])
{
    const int cut = unit_below(2) ? unit_below((int)lifting->pairs) : 0;
    parts[0] = parts[1] = *lifting;
    parts[0].rows.end = parts[1].rows.begin = cut;
}

static bool split(Isa isa, const Lifting *lifting, const double *whole, double *even, double *odd)
{
    Lifting parts[2];
    cut_rows(lifting, parts);
    bool finite = true;
    for (int i = 0; i < 2; i++)
        finite &= isa == WIDE ? wide_kernels(&parts[i])->split(&parts[i], whole, even, odd)
                              : lifting_split(isa, 1, &parts[i], whole, even, odd);
    return finite;
}

static void merge(Isa isa, const Lifting *lifting, double *whole, const double *even,
                  const double *odd)
{
    Lifting parts[2];
    cut_rows(lifting, parts);
    for (int i = 0; i < 2; i++) {
        if (isa == WIDE)
            wide_kernels(&parts[i])->merge(&parts[i], whole, even, odd);
        else
            lifting_merge(isa, 1, &parts[i], whole, even, odd);
    }
}

static void check_lifting(Isa isa)
{
    const Lifting lifting = random_lifting(isa);
    const int64_t inner = lifting.inner;
    const int64_t points = range_length(lifting.nodes);
    const int64_t count = lifting.blocks.end * points * inner;
    const int64_t odd_count = lifting.blocks.end * lifting.pairs * inner;
    double *whole = random_values(count);
    double *again = random_values(count);
    double *halves[] = {random_values(count - odd_count), random_values(odd_count)};

    CU_ASSERT(split(isa, &lifting, whole, halves[0], halves[1]));
    merge(isa, &lifting, again, halves[0], halves[1]);
    int wrong = 0;
    for (int64_t i = 0; i < count; i++)
        wrong += !(fabs(again[i] - whole[i]) < 1e-14);

    for (int64_t pole = 0; pole < count / points; pole++)
        lift_pole(lifting.basis, lifting.order,
                  (Pole){whole + pole / inner * points * inner + pole % inner, inner,
                         2 * lifting.pairs, lifting.boundary});
    int64_t seen[] = {0, 0};
    for (int64_t i = 0; i < count; i++) {
        const int64_t half = (lifting.nodes.begin + i / inner % points) % 2;
        wrong += !(fabs(halves[half][seen[half]++] - whole[i]) < 1e-14);
    }
    CU_ASSERT_EQUAL(wrong, 0);

    whole[unit_below((int)count)] = unit_below(2) ? NAN : -INFINITY;
    CU_ASSERT(!split(isa, &lifting, whole, halves[0], halves[1]));
    CU_ASSERT(!(isa == WIDE ? all_finite_wide(whole, count) : all_finite(isa, 1, whole, count)));
    free(whole);
    free(again);
    free(halves[0]);
    free(halves[1]);
}

static void check_sum(Isa isa)
{
    const int64_t length = 1 + unit_below(unit_below(2) ? 20 : MOST_VALUES);
    const size_t count = (size_t)unit_below(MOST_TERMS + 1);
    double *sum = random_values(length);
    double *weights = random_values(MOST_TERMS);
    double *values = random_values(length + MOST_TERMS);
    const double *terms[MOST_TERMS];
    for (size_t term = 0; term < MOST_TERMS; term++)
        terms[term] = values + term;
    if (isa == WIDE)
        weighted_sum_wide(sum, length, count, terms, weights);
    else
        weighted_sum(isa, sum, length, count, terms, weights);

    int wrong = 0;
    for (int64_t i = 0; i < length; i++) {
        double expected = 0;
        for (size_t term = 0; term < count; term++)
            expected += weights[term] * terms[term][i];
        wrong += !(fabs(sum[i] - expected) < 1e-14);
    }
    CU_ASSERT_EQUAL(wrong, 0);
    free(sum);
    free(weights);
    free(values);
}

static void repeat_for_each_isa(int cases, void (*check)(Isa))
{
    for (Isa isa = ISA_PORTABLE; isa <= WIDE; isa++)
        if (isa == WIDE || isa_available(isa))
            for (int i = 0; i < cases; i++)
                check(isa);
}

static void lifting_matches_the_definition(void)
{
    repeat_for_each_isa(2000, check_lifting);
}

static void sums_match_the_definition(void)
{
    repeat_for_each_isa(150, check_sum);
}

int main(void)
{
    const UnitTest tests[] = {UNIT_TEST(lifting_matches_the_definition),
                              UNIT_TEST(sums_match_the_definition)};
    return unit_run("lifting", tests, COUNT_OF(tests));
}
