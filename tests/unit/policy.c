#include "src/recovery/policy.h"

#include <math.h>

#include "src/recovery/faults.h"
#include "tests/unit/schemes.h"

enum { MOST_GRIDS = 128 };

static bool lost[MOST_GRIDS];
static bool resubmit[MOST_GRIDS];
static double coefficients[MOST_GRIDS];

static double bound_factor(const ftct_scheme *scheme, Policy policy, const bool *flags)
{
    Decision decision = {.resubmit = resubmit, .coefficients = coefficients};
    REQUIRE_OK(policy_decide(&policy, scheme, flags, &decision));
    return decision.bound_factor;
}

static bool resubmitted_are(const ftct_scheme *scheme, const char *levels)
{
    bool expected[MOST_GRIDS];
    flag_grids(scheme, levels, expected);
    return memcmp(expected, resubmit, scheme->grid_count) == 0;
}

static bool coefficients_are_fault_free(const ftct_scheme *scheme)
{
    for (size_t grid = 0; grid < scheme->grid_count; grid++)
        if (coefficients[grid] != scheme->coefficients[grid])
            return false;
    return true;
}

static void each_policy_resubmits_its_own_grids(void)
{
    ftct_scheme *scheme = range_of("444", "aaa", 2);
    flag_grids(scheme, "549 566 448 446", lost);
    CU_ASSERT(bound_factor(scheme, (Policy){.recovery = RECOVERY_RECOMBINE}, lost) > 1);
    CU_ASSERT(resubmitted_are(scheme, "448 446"));

    CU_ASSERT(bound_factor(scheme, (Policy){.recovery = RECOVERY_RESUBMIT}, lost) == 1);
    CU_ASSERT(resubmitted_are(scheme, "549 566 448 446") && coefficients_are_fault_free(scheme));

    const Policy restart = {.recovery = RECOVERY_RESTART};
    CU_ASSERT(bound_factor(scheme, restart, lost) == 1);
    CU_ASSERT(!memchr(resubmit, false, scheme->grid_count) && coefficients_are_fault_free(scheme));
    CU_ASSERT(!policy_resubmits_at_once(&restart, scheme, 0));
    flag_grids(scheme, "", lost);
    CU_ASSERT(bound_factor(scheme, restart, lost) == 1 && resubmitted_are(scheme, ""));
    ftct_scheme_free(scheme);
}

static void grids_are_resubmitted_if_none_is_left(void)
{
    ftct_scheme *scheme = range_of("33", "44", 2);
    flag_grids(scheme, "33 34 43", lost);
    CU_ASSERT(bound_factor(scheme, (Policy){0}, lost) == 1);
    CU_ASSERT(resubmitted_are(scheme, "33 34 43") && coefficients_are_fault_free(scheme));
    CU_ASSERT(bound_factor(scheme, (Policy){.max_bound_factor = 100}, lost) > 1);
    CU_ASSERT(resubmitted_are(scheme, "33"));
    ftct_scheme_free(scheme);

    scheme = range_of("55", "55", 2);
    CU_ASSERT(policy_resubmits_at_once(&(Policy){0}, scheme, 0));
    ftct_scheme_free(scheme);
}

/* The least cost of resubmitting some of the `count` grids, by trying every subset. */
static double cheapest_within(const ftct_scheme *scheme, const size_t *grids, int count,
                              double most)
{
    double cheapest = INFINITY;
    for (int subset = 0; subset < 1 << count; subset++) {
        bool dropped[MOST_GRIDS] = {0};
        double cost = 0;
        for (int i = 0; i < count; i++) {
            dropped[grids[i]] = subset >> i & 1;
            cost += dropped[grids[i]] ? 0 : ldexp(1, level_sum(scheme->grids[grids[i]]));
        }
        if (cost < cheapest && bound_factor(scheme, (Policy){0}, dropped) <= most)
            cheapest = cost;
    }
    return cheapest;
}

static void the_cheapest_grids_keep_the_bound(void)
{
    ftct_scheme *scheme = range_of("222", "777", 2);
    for (int trial = 0; trial < 40; trial++) {
        size_t grids[8];
        flag_grids(scheme, "", lost);
        for (int i = 0; i < 8; i++) {
            do
                grids[i] = (size_t)unit_below(21 + 15);
            while (lost[grids[i]]);
            lost[grids[i]] = true;
        }
        const double unlimited = bound_factor(scheme, (Policy){0}, lost);
        const double most = trial ? 1 + (unlimited - 1) * unit_uniform() : 1;
        const double cheapest = cheapest_within(scheme, grids, 8, most);

        const double factor = bound_factor(scheme, (Policy){.max_bound_factor = most}, lost);
        double cost = 0;
        for (size_t grid = 0; grid < scheme->grid_count; grid++) {
            cost += resubmit[grid] ? ldexp(1, level_sum(scheme->grids[grid])) : 0;
            lost[grid] &= !resubmit[grid];
            REQUIRE(!lost[grid] || coefficients[grid] == 0);
        }
        CU_ASSERT(factor <= most && cost == cheapest);
        CU_ASSERT(factor == bound_factor(scheme, (Policy){0}, lost));
    }
    ftct_scheme_free(scheme);
}

static void gaps_have_the_weibull_mean(void)
{
    enum { GAPS = 100000 };
    const double shapes[] = {0.7, 1, 2};
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        FaultProcess process = fault_process_start((FaultModel){3, shapes[i]}, 1, 0);
        double total = 0;
        for (int gap = 0; gap < GAPS; gap++) {
            const double seconds = process.seconds_left;
            REQUIRE(!fault_process_strikes(&process, 0.75 * seconds));
            REQUIRE(fault_process_strikes(&process, 0.5 * seconds));
            total += seconds;
        }
        CU_ASSERT_DOUBLE_EQUAL(total / GAPS / (3 * tgamma(1 + 1 / shapes[i])), 1, 0.015);
    }
}

static double first_gap(uint64_t seed, int rank)
{
    const FaultProcess process = fault_process_start((FaultModel){1, 1}, seed, rank);
    return process.seconds_left;
}

static void each_seed_and_rank_has_its_own_stream(void)
{
    CU_ASSERT(first_gap(5, 1) == first_gap(2 + 3, 1));
    CU_ASSERT(first_gap(5, 1) != first_gap(5, 0) && first_gap(5, 1) != first_gap(6, 0));
    FaultProcess none = fault_process_start((FaultModel){0}, 1, 0);
    CU_ASSERT(!fault_process_strikes(&none, 1e300));
}

int main(void)
{
    const UnitTest tests[] = {
        UNIT_TEST(each_policy_resubmits_its_own_grids),
        UNIT_TEST(grids_are_resubmitted_if_none_is_left),
        UNIT_TEST(the_cheapest_grids_keep_the_bound),
        UNIT_TEST(gaps_have_the_weibull_mean),
        UNIT_TEST(each_seed_and_rank_has_its_own_stream),
    };
    return unit_run("recovery policies", tests, COUNT_OF(tests));
}
