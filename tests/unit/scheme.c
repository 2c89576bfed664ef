#include <math.h>

#include "src/scheme/bound.h"
#include "src/scheme/reading.h"
#include "tests/unit/schemes.h"

static double coefficient_of(const ftct_scheme *scheme, const char *level)
{
    const size_t grid = scheme_grid_index(scheme, level_of(level));
    return grid == NOT_IN_SCHEME ? NAN : ftct_scheme_coefficient(scheme, grid);
}

static size_t count_grids(const char *lmin, const char *lmax, int drop_layers)
{
    ftct_scheme *scheme = range_of(lmin, lmax, drop_layers);
    const size_t count = ftct_scheme_grid_count(scheme);
    ftct_scheme_free(scheme);
    return count;
}

static void the_classical_scheme_has_binomial_coefficients(void)
{
    ftct_scheme *scheme = range_of("444", "aaa", 2);
    const double by_layer[] = {1, -2, 1, 0, 0};
    for (size_t grid = 0; grid < scheme->grid_count; grid++) {
        const int layer = 18 - level_sum(scheme->grids[grid]);
        REQUIRE(layer >= 0 && layer < 5);
        CU_ASSERT(scheme->coefficients[grid] == by_layer[layer]);
        CU_ASSERT(scheme_grid_index(scheme, scheme->grids[grid]) == grid);
        CU_ASSERT(grid == 0 || level_sum(scheme->grids[grid - 1]) >= 18 - layer);
    }
    size_t grid = 0;
    CU_ASSERT(ftct_scheme_find(scheme, (int[]){5, 4, 9}, &grid));
    CU_ASSERT(ftct_scheme_level(scheme, grid, 2) == 9);
    CU_ASSERT(!ftct_scheme_find(scheme, (int[]){4, 4, 4}, &grid));
    CU_ASSERT(!ftct_scheme_find(scheme, (int[]){5 + 256, 4, 9}, &grid));
    CU_ASSERT_STRING_EQUAL(level_text(level_of("a44"), 3).text, "10,4,4");
    ftct_scheme_free(scheme);
}

static void each_dropped_layer_adds_a_spare_one(void)
{
    CU_ASSERT(count_grids("444", "aaa", 0) == 64);
    CU_ASSERT(count_grids("444", "aaa", 1) == 74);
    CU_ASSERT(count_grids("444", "aaa", 2) == 80);
    CU_ASSERT(count_grids("444", "aaa", ALL_LAYERS) == 84);
    CU_ASSERT(count_grids("2", "9", 0) == 1);
    CU_ASSERT(count_grids("2", "9", 2) == 3);
    CU_ASSERT(count_grids("567", "567", 2) == 1);
    CU_ASSERT(count_grids("353", "858", 2) == 6 + 5 + 4 + 3);
    CU_ASSERT(count_grids("22", "84", 0) == 3 + 2);
    CU_ASSERT(count_grids("22", "84", 2) == 3 + 3 + 3 + 3);
    CU_ASSERT(count_grids("000000000000", "222222222222", 2) == 1 + 12 + 78);
}

static void every_subspace_of_a_range_counts_once(void)
{
    for (int trial = 0; trial < 200; trial++) {
        const int dim = 1 + unit_below(5);
        Level lmin = {{0}};
        Level lmax = {{0}};
        for (int axis = 0; axis < dim; axis++) {
            lmin.at[axis] = (uint8_t)unit_below(4);
            lmax.at[axis] = (uint8_t)(lmin.at[axis] + unit_below(6));
        }
        ftct_scheme *scheme = NULL;
        REQUIRE_OK(scheme_from_range(dim, lmin, lmax, unit_below(3), &scheme));
        for (size_t subspace = 0; subspace < scheme->subspace_count; subspace++) {
            const Level level = scheme->subspaces[subspace];
            REQUIRE(level_within(lmin, level) && level_within(level, lmax));
            REQUIRE(scheme_subspace_index(scheme, level) == subspace);
            REQUIRE(scheme->depths[subspace] == scheme->top - level_sum(level));
            REQUIRE(share_of(scheme, scheme->coefficients, level) == 1);
        }
        ftct_scheme_free(scheme);
    }
}

static void limits_are_refused(void)
{
    const struct {
        const char *lmin, *lmax, *words;
    } cases[] = {
        {"", "", "0 dimensions"},
        {"45", "54", "empty"},
        {"11", "t5", "limit of 28"},
        {"kkk", "lll", "limit of 60"},
        {"000000000000", "ssssssssssss", "500000 subspaces"},
    };
    ftct_scheme *scheme = NULL;
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        CHECK_REFUSED(scheme_from_range((int)strlen(cases[i].lmin), level_of(cases[i].lmin),
                                        level_of(cases[i].lmax), 2, &scheme),
                      cases[i].words);
    CHECK_REFUSED(scheme_of("+555555555555 0000000000000", 2, &scheme), "500000 subspaces");
    CHECK_REFUSED(scheme_of("+t1", 2, &scheme), "limit of 28");
    CU_ASSERT(scheme == NULL);
    CU_ASSERT(count_grids("jjj", "mmm", 2) == 20);
}

static void listed_grids_make_the_same_scheme(void)
{
    for (int listed_layers = 0; listed_layers <= 2; listed_layers += 2) {
        ftct_scheme *range = range_of("324", "879", 2);
        ftct_scheme *source = range_of("324", "879", listed_layers);
        ftct_scheme *listed = NULL;
        REQUIRE_OK(scheme_from_grids(3, source->grid_count, source->grids, source->coefficients, 2,
                                     &listed));
        REQUIRE(listed->grid_count == range->grid_count);
        CU_ASSERT(level_equal(listed->lmin, range->lmin) && level_equal(listed->lmax, range->lmax));
        CU_ASSERT(listed->top == range->top);
        for (size_t grid = 0; grid < range->grid_count; grid++)
            CU_ASSERT(level_equal(listed->grids[grid], range->grids[grid]) &&
                      listed->coefficients[grid] == range->coefficients[grid]);
        ftct_scheme_free(range);
        ftct_scheme_free(source);
        ftct_scheme_free(listed);
    }
}

static void listed_grids_are_merged_and_checked(void)
{
    ftct_scheme *scheme = NULL;
    CHECK_REFUSED(scheme_of("+31 -21", 2, &scheme), "partial");
    CHECK_REFUSED(scheme_of("+31 +22 -11", 2, &scheme), "not 0 or 1");
    CHECK_REFUSED(scheme_of("+33 +33 -11", 2, &scheme), "level 3,3 and of all finer ones sum to 2");

    REQUIRE_OK(scheme_of("+311 +131 +113 -111 -111", 0, &scheme));
    CU_ASSERT(scheme->grid_count == 4 && coefficient_of(scheme, "111") == -2);
    ftct_scheme_free(scheme);

    REQUIRE_OK(scheme_of("+5 -4 +3", 0, &scheme));
    CU_ASSERT(scheme->grid_count == 3 && coefficient_of(scheme, "4") == -1);
    ftct_scheme_free(scheme);
}

static void an_uneven_scheme_has_spares_under_each_peak(void)
{
    ftct_scheme *scheme = NULL;
    REQUIRE_OK(scheme_of("+c1 +14 -11", 1, &scheme));
    CU_ASSERT(scheme->depths[scheme_subspace_index(scheme, level_of("14"))] == 0);
    CU_ASSERT(coefficient_of(scheme, "b1") == 0 && coefficient_of(scheme, "13") == 0);
    CU_ASSERT(coefficient_of(scheme, "11") == -1 && isnan(coefficient_of(scheme, "51")));
    ftct_scheme_free(scheme);
}

static void the_weights_sum_to_the_whole_series(void)
{
    ftct_scheme *schemes[] = {range_of("0", "3", 2), range_of("213", "555", 2),
                              range_of("0000", "4444", 2), NULL};
    REQUIRE_OK(scheme_of("+61 +14 -11", 2, &schemes[3]));
    for (size_t i = 0; i < COUNT_OF(schemes); i++) {
        double sum = bound_beyond(schemes[i]);
        for (size_t subspace = 0; subspace < schemes[i]->subspace_count; subspace++)
            sum += (double)bound_weight(schemes[i], schemes[i]->subspaces[subspace]);
        CU_ASSERT_DOUBLE_EQUAL(ldexp(sum, -2 * schemes[i]->top), pow(4.0 / 3, schemes[i]->dim),
                               1e-13);
        ftct_scheme_free(schemes[i]);
    }

    /* Here that sum would hide it: 4^-28 / 3 on each axis, times 4/3 for the other. */
    ftct_scheme *fine = range_of("ss", "ss", 2);
    CU_ASSERT_DOUBLE_EQUAL(ldexp(bound_beyond(fine), -2 * 28), 8.0 / 9, 1e-13);
    ftct_scheme_free(fine);
}

/* The second combination leaves 22 without a share, under 23, which has one. */
static void a_subspace_under_a_counted_one_is_read(void)
{
    ftct_scheme *scheme = range_of("11", "44", ALL_LAYERS);
    double applied[16] = {0}, reading[16];
    REQUIRE(scheme->grid_count <= COUNT_OF(applied));
    applied[scheme_grid_index(scheme, level_of("23"))] = 1;
    REQUIRE_OK(scheme_reading_coefficients(scheme, applied, reading));
    for (size_t grid = 0; grid < scheme->grid_count; grid++)
        CU_ASSERT(reading[grid] == applied[grid]);

    applied[scheme_grid_index(scheme, level_of("22"))] = -1;
    applied[scheme_grid_index(scheme, level_of("12"))] = 1;
    applied[scheme_grid_index(scheme, level_of("21"))] = 1;
    applied[scheme_grid_index(scheme, level_of("11"))] = -1;
    REQUIRE_OK(scheme_reading_coefficients(scheme, applied, reading));
    for (size_t grid = 0; grid < scheme->grid_count; grid++)
        CU_ASSERT(reading[grid] == scheme->coefficients[grid]);
    ftct_scheme_free(scheme);
}

int main(void)
{
    const UnitTest tests[] = {
        UNIT_TEST(a_subspace_under_a_counted_one_is_read),
        UNIT_TEST(the_classical_scheme_has_binomial_coefficients),
        UNIT_TEST(each_dropped_layer_adds_a_spare_one),
        UNIT_TEST(every_subspace_of_a_range_counts_once),
        UNIT_TEST(limits_are_refused),
        UNIT_TEST(listed_grids_make_the_same_scheme),
        UNIT_TEST(listed_grids_are_merged_and_checked),
        UNIT_TEST(an_uneven_scheme_has_spares_under_each_peak),
        UNIT_TEST(the_weights_sum_to_the_whole_series),
    };
    return unit_run("schemes", tests, COUNT_OF(tests));
}
