#include <glpk.h>
#include <math.h>

#include "src/recovery/glpk_model.h"
#include "src/recovery/policy.h"
#include "src/scheme/bound.h"
#include "tests/unit/least_losses.h"
#include "tests/unit/schemes.h"

enum { MOST_GRIDS = 13000 };

static bool lost[MOST_GRIDS];
static bool resubmit[MOST_GRIDS];
static double coefficients[MOST_GRIDS];

static void lose_at_random(const ftct_scheme *scheme, double probability)
{
    REQUIRE(scheme->grid_count <= MOST_GRIDS);
    for (size_t grid = 0; grid < scheme->grid_count; grid++)
        lost[grid] = unit_uniform() < probability;
}

/* Also checks what holds for all coefficients. */
static Decision decide(const ftct_scheme *scheme, Policy policy)
{
    Decision decision = {.resubmit = resubmit, .coefficients = coefficients};
    REQUIRE_OK(policy_decide(&policy, scheme, lost, &decision));
    for (size_t grid = 0; grid < scheme->grid_count; grid++)
        REQUIRE(lost[grid] ? resubmit[grid] || coefficients[grid] == 0 : !resubmit[grid]);
    REQUIRE(fabs(share_of(scheme, coefficients, scheme->lmin) - 1) < 1e-9);
    return decision;
}

/* Also checks that every share is 0 or 1. */
static Weight loss_of_coefficients(const ftct_scheme *scheme)
{
    Weight loss = 0;
    for (size_t subspace = 0; subspace < scheme->subspace_count; subspace++) {
        const double share = share_of(scheme, coefficients, scheme->subspaces[subspace]);
        REQUIRE(share == 0 || share == 1);
        loss += share == 0 ? bound_weight(scheme, scheme->subspaces[subspace]) : 0;
    }
    return loss;
}

static double distance_of_coefficients(const ftct_scheme *scheme, int power)
{
    double distance = 0;
    for (size_t subspace = 0; subspace < scheme->subspace_count; subspace++) {
        const Level level = scheme->subspaces[subspace];
        distance += (double)bound_weight(scheme, level) *
                    pow(fabs(1 - share_of(scheme, coefficients, level)), power);
    }
    return distance;
}

/* Tries both shares for every subspace, finest first, and gives up only on a loss of `best`. */
static Weight brute_force(const ftct_scheme *scheme, Weight best)
{
    enum { MOST = 64 };
    double trial[MOST] = {0};
    int share[MOST + 1] = {2};
    Weight loss[MOST + 1] = {0};
    const int count = (int)scheme->subspace_count;
    REQUIRE(count <= MOST);
    for (int at = 0; at >= 0;) {
        const Level level = scheme->subspaces[at];
        const size_t grid = scheme_grid_index(scheme, level);
        if (grid != NOT_IN_SCHEME)
            trial[grid] = 0;
        if (--share[at] < (at + 1 == count)) {
            at--;
            continue;
        }
        const double needed = share[at] - share_of(scheme, trial, level);
        loss[at + 1] = loss[at] + (share[at] ? 0 : bound_weight(scheme, level));
        if (loss[at + 1] >= best ||
            (needed != 0 && (grid == NOT_IN_SCHEME || (lost[grid] && !resubmit[grid]))))
            continue;
        if (needed != 0)
            trial[grid] = needed;
        if (at + 1 == count)
            best = loss[count];
        else
            share[++at] = 2;
    }
    return best;
}

static void the_reference_cases_reach_their_least_loss(void)
{
    for (size_t i = 0; i < 2 * COUNT_OF(LEAST_LOSSES); i++) {
        const int dim = (int)strlen(LEAST_LOSSES[i / 2].lmin);
        const Level lmin = level_of(LEAST_LOSSES[i / 2].lmin);
        Level lmax = lmin;
        for (int axis = 0; axis < dim; axis++)
            lmax.at[axis] = (uint8_t)(lmin.at[axis] + LEAST_LOSSES[i / 2].height);
        ftct_scheme *scheme = NULL;
        REQUIRE_OK(scheme_from_range(dim, lmin, lmax, i % 2 ? ALL_LAYERS : 2, &scheme));
        CU_ASSERT(i % 2 || scheme->grid_count == LEAST_LOSSES[i / 2].grids);

        Weight least = 0;
        for (const char *digit = LEAST_LOSSES[i / 2].numerator; *digit; digit++)
            least = 10 * least + (*digit - '0');
        least <<= 2 * scheme->top - LEAST_LOSSES[i / 2].denominator_bits;
        flag_grids(scheme, LEAST_LOSSES[i / 2].lost, lost);
        const Decision decision = decide(scheme, (Policy){0});
        CU_ASSERT(decision.optimal && loss_of_coefficients(scheme) == least);
        CU_ASSERT_DOUBLE_EQUAL(decision.bound_factor, 1 + (double)least / bound_beyond(scheme),
                               1e-12);
        ftct_scheme_free(scheme);
    }
}

/* Frees the scheme. */
static void compare_with_brute_force(ftct_scheme *scheme, int trials, bool provable)
{
    for (int trial = 0; trial < trials; trial++) {
        lose_at_random(scheme, unit_uniform());
        const Decision decision = decide(scheme, (Policy){0});
        const Weight loss = loss_of_coefficients(scheme);
        CU_ASSERT(decision.optimal || !provable);
        CU_ASSERT(brute_force(scheme, loss + 1) == loss);
    }
    ftct_scheme_free(scheme);
}

static void small_sets_match_brute_force(void)
{
    const char *const ranges[][2] = {{"1", "6"},     {"00", "55"},     {"31", "94"},
                                     {"000", "333"}, {"424", "757"},   {"152", "455"},
                                     {"33", "33"},   {"1111", "3333"}, {"44444", "66666"}};
    const int layers[] = {1, 2, ALL_LAYERS};
    for (size_t k = 0; k < COUNT_OF(layers); k++) {
        for (size_t i = 0; i < COUNT_OF(ranges); i++)
            compare_with_brute_force(range_of(ranges[i][0], ranges[i][1], layers[k]), 25, true);
        ftct_scheme *uneven = NULL;
        REQUIRE_OK(scheme_of("+811 +331 +124 -311 -121", layers[k], &uneven));
        compare_with_brute_force(uneven, 25, true);
    }
}

/* Such weights are beyond what GLPK can prove, but not beyond what it finds in tiers. */
static void weights_of_many_decades_are_told_apart(void)
{
    compare_with_brute_force(range_of("iii", "lll", ALL_LAYERS), 150, false);
    compare_with_brute_force(range_of("o1c", "r4f", ALL_LAYERS), 150, false);
    compare_with_brute_force(range_of("bbbbb", "ddddd", ALL_LAYERS), 50, false);
}

/* With little effort the packing gives up, and GLPK must find the same loss. */
static void the_packing_and_the_ilp_agree(void)
{
    ftct_scheme *scheme = range_of("1111", "6666", 2);
    int proved = 0;
    for (int trial = 0; trial < 20; trial++) {
        lose_at_random(scheme, 0.7);
        memset(lost, 0, 40 * sizeof *lost);
        REQUIRE(decide(scheme, (Policy){0}).optimal);
        const Weight least = loss_of_coefficients(scheme);
        const bool optimal = decide(scheme, (Policy){.effort = 1e6}).optimal;
        CU_ASSERT(optimal ? loss_of_coefficients(scheme) == least
                          : loss_of_coefficients(scheme) >= least);
        proved += optimal;
    }
    CU_ASSERT(proved > 0);
    ftct_scheme_free(scheme);
}

static Weight loss_of_the_best_grid_alone(const ftct_scheme *scheme)
{
    Weight least = -1;
    for (size_t grid = 0; grid < scheme->grid_count; grid++) {
        Weight loss = 0;
        for (size_t subspace = 0; subspace < scheme->subspace_count; subspace++)
            if (!level_within(scheme->subspaces[subspace], scheme->grids[grid]))
                loss += bound_weight(scheme, scheme->subspaces[subspace]);
        if (!lost[grid] && (least < 0 || loss < least))
            least = loss;
    }
    return least;
}

static void any_effort_gives_valid_coefficients(void)
{
    for (int trial = 0; trial < 60; trial++) {
        ftct_scheme *scheme = range_of("2102", "8768", trial % 2 ? 2 : ALL_LAYERS);
        lose_at_random(scheme, 0.95 * unit_uniform());
        const Policy policy = {.method = (CoefficientMethod)(trial % 3),
                               .effort = pow(10, 7 * unit_uniform())};
        const Decision decision = decide(scheme, policy);
        CU_ASSERT(decision.work < 10 * policy.effort + 1e6);
        if (policy.method == COEFFICIENTS_EXACT)
            CU_ASSERT(loss_of_coefficients(scheme) <= loss_of_the_best_grid_alone(scheme));
        CU_ASSERT(decide(scheme, policy).bound_factor == decision.bound_factor);
        ftct_scheme_free(scheme);
    }
}

static void half_of_ten_thousand_grids_may_be_lost(void)
{
    ftct_scheme *scheme = range_of("111111", "cccccc", ALL_LAYERS);
    REQUIRE(scheme->grid_count > 10000);
    lose_at_random(scheme, 0.5);
    const Decision decision = decide(scheme, (Policy){0});
    CU_ASSERT(!decision.optimal && decision.work < 1.5e9);
    CU_ASSERT(memchr(resubmit, true, scheme->grid_count) == NULL);

    const double factor = 1 + (double)loss_of_coefficients(scheme) / bound_beyond(scheme);
    CU_ASSERT_DOUBLE_EQUAL(decision.bound_factor, factor, 1e-9 * factor);
    ftct_scheme_free(scheme);
}

/* With 1,1 lost below 2,1 and 1,2, and 0 as lmin, the deficits x of their weights 4, 1 and 1
 * must satisfy x11 - x21 - x12 = -1. */
static void the_relaxations_solve_a_worked_case(void)
{
    ftct_scheme *scheme = range_of("00", "33", ALL_LAYERS);
    flag_grids(scheme, "11", lost);
    CU_ASSERT(decide(scheme, (Policy){.method = COEFFICIENTS_LEAST_SQUARES}).optimal);
    CU_ASSERT_DOUBLE_EQUAL(share_of(scheme, coefficients, level_of("11")), 10.0 / 9, 1e-12);
    CU_ASSERT_DOUBLE_EQUAL(share_of(scheme, coefficients, level_of("21")), 5.0 / 9, 1e-12);
    CU_ASSERT(decide(scheme, (Policy){.method = COEFFICIENTS_LEAST_ABSOLUTE}).optimal);
    CU_ASSERT_DOUBLE_EQUAL(distance_of_coefficients(scheme, 1), 1, 1e-12);
    ftct_scheme_free(scheme);
}

static void each_relaxation_is_best_by_its_own_measure(void)
{
    int improved[2] = {0};
    for (int trial = 0; trial < 60; trial++) {
        ftct_scheme *scheme = range_of("213", "768", trial % 2 ? 2 : ALL_LAYERS);
        lose_at_random(scheme, 0.7 * unit_uniform());
        double distances[3][2];
        for (int method = 0; method < 3; method++) {
            const Decision decision = decide(scheme, (Policy){.method = (CoefficientMethod)method});
            CU_ASSERT(decision.optimal);
            distances[method][0] = distance_of_coefficients(scheme, 1);
            distances[method][1] = distance_of_coefficients(scheme, 2);
            CU_ASSERT_DOUBLE_EQUAL(decision.bound_factor,
                                   1 + distances[method][0] / bound_beyond(scheme), 1e-6);
        }
        for (int measure = 0; measure < 2; measure++) {
            const double best = distances[1 + measure][measure];
            for (int method = 0; method < 3; method++)
                CU_ASSERT(best <= distances[method][measure] * (1 + 1e-8) + 1e-6);
            improved[measure] += best < 0.99 * distances[COEFFICIENTS_EXACT][measure];
        }
        ftct_scheme_free(scheme);
    }
    CU_ASSERT(improved[0] > 5 && improved[1] > 5);
}

static void an_error_in_glpk_is_survived(void)
{
    ModelColumn column = {.cost = 1, .value = 1};
    ModelEntry repeated[] = {{0, 0, 1}, {0, 0, 1}};
    Model model = {.row_count = 1, .column_count = 1, .entry_count = 2, .effort = 1e8};
    model.right_sides = (double[]){2};
    model.columns = &column;
    model.entries = repeated;
    REQUIRE_OK(glpk_model_solve(&model));
    CU_ASSERT(!model.optimal && column.value == 1);

    glp_prob *of_the_caller = glp_create_prob();
    model.entry_count = 1;
    REQUIRE_OK(glpk_model_solve(&model));
    CU_ASSERT(model.optimal && column.value == 2);
    CU_ASSERT(glp_add_rows(of_the_caller, 1) == 1);
    CU_ASSERT(glp_free_env() == 0);
}

int main(void)
{
    const UnitTest tests[] = {
        UNIT_TEST(the_reference_cases_reach_their_least_loss),
        UNIT_TEST(small_sets_match_brute_force),
        UNIT_TEST(weights_of_many_decades_are_told_apart),
        UNIT_TEST(the_packing_and_the_ilp_agree),
        UNIT_TEST(any_effort_gives_valid_coefficients),
        UNIT_TEST(half_of_ten_thousand_grids_may_be_lost),
        UNIT_TEST(the_relaxations_solve_a_worked_case),
        UNIT_TEST(each_relaxation_is_best_by_its_own_measure),
        UNIT_TEST(an_error_in_glpk_is_survived),
    };
    return unit_run("coefficients", tests, COUNT_OF(tests));
}
