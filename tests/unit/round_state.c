#include "src/runtime/round_state.h"

#include <math.h>

#include "tests/unit/schemes.h"

typedef struct {
    ftct_scheme *scheme;
    Settings settings;
    RoundState round;
} Fixture;

static void set_up(Fixture *fixture, Recovery recovery, int partial_combinations)
{
    fixture->scheme = range_of("11", "66", recovery == RECOVERY_RECOMBINE ? 2 : 0);
    fixture->settings = (Settings){.policy = {.recovery = recovery},
                                   .max_tries = 3,
                                   .check = true,
                                   .domain.fields = 1,
                                   .partial_combinations = partial_combinations};
    REQUIRE_OK(round_state_create(fixture->scheme, &fixture->settings, &fixture->round));
    round_state_begin(&fixture->round);
}

static void tear_down(Fixture *fixture)
{
    round_state_clear(&fixture->round);
    ftct_scheme_free(fixture->scheme);
}

static size_t grid_of(const RoundState *round, const char *level)
{
    return scheme_grid_index(round->scheme, level_of(level));
}

/* An attempt in which the due grid `failing` fails, or none does. */
static RoundAction attempt(RoundState *round, const char *failing)
{
    for (size_t grid = 0; grid < round->scheme->grid_count; grid++) {
        const GridOutcome was = round->outcomes[grid];
        const bool fails = failing && grid == grid_of(round, failing);
        REQUIRE(round->due[grid] || !fails);
        round_state_hear(round, grid, round->due[grid] ? fails : was.failed, was.failures + fails,
                         FAULT_SOLVER);
    }
    RoundAction action = ROUND_GIVE_UP;
    REQUIRE_OK(round_state_decide(round, &action));
    return action;
}

static size_t count(const RoundState *round, const bool *flags)
{
    size_t total = 0;
    for (size_t grid = 0; grid < round->scheme->grid_count; grid++)
        total += flags[grid];
    return total;
}

static void a_fine_grid_is_dropped_and_a_coarse_one_resubmitted(void)
{
    Fixture fixture;
    RoundState *round = &fixture.round;
    set_up(&fixture, RECOVERY_RECOMBINE, 0);
    CU_ASSERT(attempt(round, "34") == ROUND_COMBINE);
    CU_ASSERT(round->decision.coefficients[grid_of(round, "34")] == 0);
    CU_ASSERT(round->decision.bound_factor > 1);

    round_state_begin(round);
    CU_ASSERT(attempt(round, "23") == ROUND_ATTEMPT);
    CU_ASSERT(count(round, round->due) == 1 && round->rewind[grid_of(round, "23")]);
    CU_ASSERT(attempt(round, NULL) == ROUND_COMBINE);
    CU_ASSERT(round->decision.coefficients[grid_of(round, "34")] == 1);
    CU_ASSERT(round->decision.bound_factor == 1 && count(round, round->repeated) == 1);
    tear_down(&fixture);
}

static void a_grid_that_keeps_failing_ends_the_round(void)
{
    for (Recovery recovery = RECOVERY_RESUBMIT; recovery <= RECOVERY_RESTART; recovery++) {
        Fixture fixture;
        RoundState *round = &fixture.round;
        set_up(&fixture, recovery, 0);
        CU_ASSERT(round_state_may_retry(round) == (recovery == RECOVERY_RESUBMIT));
        CU_ASSERT(attempt(round, "34") == ROUND_ATTEMPT);
        CU_ASSERT(count(round, round->rewind) == (recovery == RECOVERY_RESTART ? 11 : 1));
        CU_ASSERT(attempt(round, "34") == ROUND_ATTEMPT);
        CU_ASSERT(attempt(round, "34") == ROUND_GIVE_UP);
        CU_ASSERT(round->hopeless == grid_of(round, "34"));
        tear_down(&fixture);
    }
}

static void stages_follow_each_other(void)
{
    Fixture fixture;
    RoundState *round = &fixture.round;
    set_up(&fixture, RECOVERY_RECOMBINE, 2);
    for (int stage = 0; stage < 3; stage++) {
        CU_ASSERT(round_state_goal(round) == stage && round_state_may_retry(round) == (stage == 2));
        CU_ASSERT(attempt(round, NULL) == (stage < 2 ? ROUND_COMBINE_PARTIALLY : ROUND_COMBINE));
    }
    tear_down(&fixture);
}

static void after_a_failure_the_survivors_go_straight_to_the_end(void)
{
    Fixture fixture;
    RoundState *round = &fixture.round;
    set_up(&fixture, RECOVERY_RECOMBINE, 3);
    CU_ASSERT(attempt(round, NULL) == ROUND_COMBINE_PARTIALLY);
    CU_ASSERT(attempt(round, "34") == ROUND_ATTEMPT);
    CU_ASSERT(round_state_goal(round) == 3 && count(round, round->rewind) == 0);
    CU_ASSERT(count(round, round->due) == round->scheme->grid_count - 1);
    CU_ASSERT(attempt(round, NULL) == ROUND_COMBINE);
    CU_ASSERT(round->outcomes[grid_of(round, "34")].stage == 1);
    tear_down(&fixture);
}

static void a_restart_goes_back_to_the_first_stage(void)
{
    Fixture fixture;
    RoundState *round = &fixture.round;
    set_up(&fixture, RECOVERY_RESTART, 1);
    CU_ASSERT(attempt(round, NULL) == ROUND_COMBINE_PARTIALLY);
    CU_ASSERT(attempt(round, "34") == ROUND_ATTEMPT);
    CU_ASSERT(round_state_goal(round) == 0 && count(round, round->rewind) == 11);
    CU_ASSERT(attempt(round, NULL) == ROUND_COMBINE_PARTIALLY);
    CU_ASSERT(count(round, round->rewind) == 0);
    CU_ASSERT(attempt(round, NULL) == ROUND_COMBINE);
    tear_down(&fixture);
}

/* Whatever fails, in whichever attempts, the combination uses only grids that have finished. */
static void no_failed_grid_is_ever_combined(void)
{
    for (int trial = 0; trial < 300; trial++) {
        Fixture fixture;
        RoundState *round = &fixture.round;
        set_up(&fixture, (Recovery)unit_below(3), unit_below(3));
        fixture.settings.max_tries = 1000;
        for (RoundAction action = ROUND_ATTEMPT; action != ROUND_COMBINE;) {
            for (size_t grid = 0; grid < round->scheme->grid_count; grid++) {
                const GridOutcome was = round->outcomes[grid];
                const bool fails = round->due[grid] && unit_uniform() < 0.06;
                round_state_hear(round, grid, round->due[grid] ? fails : was.failed,
                                 was.failures + fails, FAULT_RANDOM);
            }
            REQUIRE_OK(round_state_decide(round, &action));
            REQUIRE(action != ROUND_GIVE_UP);
        }
        double sum = 0;
        for (size_t grid = 0; grid < round->scheme->grid_count; grid++) {
            CU_ASSERT(!round->outcomes[grid].failed || round->decision.coefficients[grid] == 0);
            sum += round->decision.coefficients[grid];
        }
        CU_ASSERT(sum == 1);
        tear_down(&fixture);
    }
}

enum { MOST_GRIDS = 18 };

/* An attempt in which due grids fail or are corrupted at random. A corruption lasts until its grid
 * is rewound, and no two are of one size. Grid 0 may be `odd`, and then always looks corrupted. */
static void attempt_with_corruptions(RoundState *round, bool odd, double *spikes, int *count)
{
    Evidence evidence[MOST_GRIDS] = {{0}};
    for (size_t grid = 0; grid < round->scheme->grid_count; grid++) {
        const GridOutcome was = round->outcomes[grid];
        const bool due = round->due[grid], fails = due && unit_uniform() < 0.03;
        spikes[grid] = round->rewind[grid] ? 0 : spikes[grid];
        if (due && grid > 0 && *count < 2 && unit_uniform() < 0.05)
            spikes[grid] = pow(1e3, ++*count);
        round_state_hear(round, grid, due ? fails : was.failed, was.failures + fails, FAULT_RANDOM);
        const double finest = odd && grid == 0 ? 100 : fmax(spikes[grid], 1e-3);
        evidence[grid] = (Evidence){finest, finest, .overall = fmax(finest, 1)};
    }
    round_state_check(round, evidence);
}

static void no_corrupted_grid_is_ever_combined(void)
{
    for (int trial = 0; trial < 300; trial++) {
        Fixture fixture;
        RoundState *round = &fixture.round;
        set_up(&fixture, (Recovery)unit_below(3), unit_below(3));
        fixture.settings.max_tries = 1000;
        REQUIRE(round->scheme->grid_count <= MOST_GRIDS);
        const bool odd = unit_below(2);
        double spikes[MOST_GRIDS] = {0};
        int corruptions = 0;
        for (RoundAction action = ROUND_ATTEMPT; action != ROUND_COMBINE;) {
            attempt_with_corruptions(round, odd, spikes, &corruptions);
            REQUIRE_OK(round_state_decide(round, &action));
            REQUIRE(action != ROUND_GIVE_UP);
            for (size_t grid = 0; action != ROUND_ATTEMPT && grid < round->scheme->grid_count;
                 grid++)
                CU_ASSERT(round->outcomes[grid].failed || spikes[grid] == 0);
        }
        CU_ASSERT(round->suspects.suspicions[0].corruptions == 0);
        CU_ASSERT(round->outcomes[0].failed || (round->suspects.in_round.repeated > 0) == odd);
        tear_down(&fixture);
    }
}

int main(void)
{
    const UnitTest tests[] = {
        UNIT_TEST(a_fine_grid_is_dropped_and_a_coarse_one_resubmitted),
        UNIT_TEST(a_grid_that_keeps_failing_ends_the_round),
        UNIT_TEST(stages_follow_each_other),
        UNIT_TEST(after_a_failure_the_survivors_go_straight_to_the_end),
        UNIT_TEST(a_restart_goes_back_to_the_first_stage),
        UNIT_TEST(no_failed_grid_is_ever_combined),
        UNIT_TEST(no_corrupted_grid_is_ever_combined),
    };
    return unit_run("round_state", tests, COUNT_OF(tests));
}
