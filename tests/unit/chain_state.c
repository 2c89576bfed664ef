#include "src/runtime/grids/chain_state.h"

#include "tests/unit/unit.h"

static const ChainConditions healthy = {.longest_block = 4};

typedef struct {
    char text[64];
} Letters;

/* The phases of a chain, by their initials. `later` holds from the end of phase number `change`. */
static Letters follow(ChainState *state, int64_t goal, int change, ChainConditions later)
{
    Letters letters = {""};
    Phase phase = chain_state_start(state, goal, change < 0 ? later : healthy);
    for (int count = 0; phase != PHASE_IDLE; count++) {
        REQUIRE(count + 1 < (int)sizeof letters.text);
        letters.text[count] = " RBHD"[phase];
        phase = chain_state_proceed(state, count >= change ? later : healthy);
    }
    return letters;
}

static ChainState at_step(int64_t step, int64_t doomed_step)
{
    ChainState state = {0};
    chain_state_begin_round(&state, step, doomed_step);
    return state;
}

static void blocks_cover_the_steps_exactly(void)
{
    ChainState state = at_step(10, NEVER);
    CU_ASSERT_STRING_EQUAL(follow(&state, 19, 0, healthy).text, "RBBBH");
    CU_ASSERT(state.step == 19 && state.block_steps == 1 && state.form == FORM_PIECES);
    CU_ASSERT(state.failures == 0 && state.attempt == 1);
}

static void an_interpolation_has_one_empty_block(void)
{
    ChainState state = at_step(0, NEVER);
    CU_ASSERT_STRING_EQUAL(follow(&state, 0, 0, healthy).text, "RBH");
    CU_ASSERT(state.block_steps == 0);
}

static void values_at_hand_are_not_sampled_again(void)
{
    ChainState state = {.form = FORM_VALUES};
    chain_state_begin_round(&state, 0, NEVER);
    CU_ASSERT_STRING_EQUAL(follow(&state, 4, 0, healthy).text, "BH");
}

static void a_failure_in_any_phase_ends_in_one_discard(void)
{
    static const char *const wanted[] = {"RD", "RBD", "RBBD", "RBBHD"};
    for (int change = 0; change < (int)COUNT_OF(wanted); change++) {
        ChainState state = at_step(0, 5);
        const ChainConditions failed = {.failed = true, .longest_block = 4};
        CU_ASSERT_STRING_EQUAL(follow(&state, 8, change, failed).text, wanted[change]);
        CU_ASSERT(state.failures == 1 && state.form == FORM_NOTHING && state.doomed_step == NEVER);

        chain_state_rewind(&state, 0);
        CU_ASSERT_STRING_EQUAL(follow(&state, 8, 0, healthy).text, "RBBH");
        CU_ASSERT(state.failures == 1 && state.attempt == 2);
    }
}

static void a_grid_in_lock_step_skips_no_block(void)
{
    ChainState state = at_step(0, NEVER);
    ChainConditions later = {.failed = true, .in_lock_step = true, .longest_block = 4};
    CU_ASSERT_STRING_EQUAL(follow(&state, 12, 0, later).text, "RBBBD");

    state = at_step(0, NEVER);
    later = (ChainConditions){.halted = true, .in_lock_step = true, .longest_block = 4};
    CU_ASSERT_STRING_EQUAL(follow(&state, 12, 0, later).text, "RBBB");
}

static void a_halt_stops_at_the_end_of_the_block(void)
{
    ChainState state = at_step(0, NEVER);
    const ChainConditions halted = {.halted = true, .longest_block = 4};
    CU_ASSERT_STRING_EQUAL(follow(&state, 12, 1, halted).text, "RB");
    CU_ASSERT(state.step == 4 && state.failures == 0);
}

static void an_inherited_grid_takes_no_step(void)
{
    for (int lost = 0; lost < 2; lost++) {
        ChainState state = at_step(0, 0);
        state.form = FORM_VALUES;
        chain_state_inherit(&state, 8);
        const ChainConditions later = {.failed = lost, .in_lock_step = true, .longest_block = 4};
        CU_ASSERT_STRING_EQUAL(follow(&state, 8, -1, later).text, lost ? "D" : "H");
        chain_state_rewind(&state, 0);
        CU_ASSERT_STRING_EQUAL(follow(&state, 8, 0, healthy).text, "RBBH");
    }
}

static void a_planned_loss_strikes_the_block_of_its_step(void)
{
    for (int64_t doomed = NEVER; doomed <= 12; doomed++) {
        ChainState state = at_step(0, doomed);
        (void)chain_state_start(&state, 12, healthy);
        while (chain_state_proceed(&state, healthy) == PHASE_BLOCK &&
               !chain_state_is_doomed(&state, 12))
            continue;
        CU_ASSERT(state.step == (doomed == NEVER ? 12 : MIN(doomed / 4 * 4, 8)));
    }
}

static void a_borrowed_grid_is_only_advanced(void)
{
    ChainState state;
    chain_state_borrow(&state, FORM_VALUES, 4, 1);
    CU_ASSERT_STRING_EQUAL(follow(&state, 12, 0, healthy).text, "BB");
    CU_ASSERT(state.step == 12 && state.form == FORM_VALUES);
    chain_state_borrow(&state, FORM_NOTHING, 0, 1);
    const ChainConditions failed = {.failed = true, .longest_block = 4};
    CU_ASSERT_STRING_EQUAL(follow(&state, 12, 1, failed).text, "RB");
}

static void only_a_grid_with_nothing_against_it_is_lent(void)
{
    ChainState fresh = at_step(0, NEVER), doomed = at_step(0, 2), tried = fresh, done = fresh;
    tried.failures = 1;
    fresh.goal = doomed.goal = tried.goal = 8;
    CU_ASSERT(chain_state_may_lend(&fresh));
    CU_ASSERT(!chain_state_may_lend(&doomed) && !chain_state_may_lend(&tried));
    CU_ASSERT(!chain_state_may_lend(&done));
}

int main(void)
{
    const UnitTest tests[] = {
        UNIT_TEST(blocks_cover_the_steps_exactly),
        UNIT_TEST(an_interpolation_has_one_empty_block),
        UNIT_TEST(values_at_hand_are_not_sampled_again),
        UNIT_TEST(a_failure_in_any_phase_ends_in_one_discard),
        UNIT_TEST(a_grid_in_lock_step_skips_no_block),
        UNIT_TEST(a_halt_stops_at_the_end_of_the_block),
        UNIT_TEST(an_inherited_grid_takes_no_step),
        UNIT_TEST(a_planned_loss_strikes_the_block_of_its_step),
        UNIT_TEST(a_borrowed_grid_is_only_advanced),
        UNIT_TEST(only_a_grid_with_nothing_against_it_is_lent),
    };
    return unit_run("chain_state", tests, COUNT_OF(tests));
}
