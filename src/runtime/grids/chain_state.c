#include "src/runtime/grids/chain_state.h"

#include "codelets/assert.h"
#include "src/base/base.h"

void chain_state_begin_round(ChainState *state, int64_t first_step, int64_t doomed_step)
{
    ASSERT(state->phase == PHASE_IDLE);
    *state = (ChainState){.form = state->form,
                          .step = first_step,
                          .doomed_step = doomed_step,
                          .flip_step = NEVER,
                          .attempt = 1};
}

void chain_state_rewind(ChainState *state, int64_t first_step)
{
    ASSERT(state->phase == PHASE_IDLE);
    state->form = FORM_NOTHING;
    state->step = first_step;
    state->flip_step = NEVER;
    state->inherited = false;
    state->attempt++;
}

void chain_state_inherit(ChainState *state, int64_t last_step)
{
    ASSERT(state->phase == PHASE_IDLE && state->form == FORM_VALUES);
    state->inherited = true;
    state->step = last_step;
    state->doomed_step = state->flip_step = NEVER;
}

void chain_state_borrow(ChainState *state, Form form, int64_t step, int attempt)
{
    *state = (ChainState){.form = form,
                          .step = step,
                          .doomed_step = NEVER,
                          .flip_step = NEVER,
                          .attempt = attempt,
                          .borrowed = true};
}

/* A grid that has failed is tried again at home, so that one bad rank cannot spoil every try. */
bool chain_state_may_lend(const ChainState *state)
{
    return state->step < state->goal && state->failures == 0 && state->doomed_step == NEVER &&
           state->flip_step == NEVER && !state->borrowed;
}

/* A grid in lock step goes through its blocks even without work, as others await its halos. And
 * one block always runs, even of no steps, so that faults can strike an interpolation. */
static Phase after_values(ChainState *state, ChainConditions conditions)
{
    ASSERT(state->step <= state->goal && conditions.longest_block > 0);
    const bool blocks_left = state->step < state->goal || (state->blocks == 0 && !state->inherited);
    state->form = FORM_VALUES;
    if (blocks_left && (conditions.in_lock_step || !(conditions.failed || conditions.halted))) {
        const int64_t end =
            state->flip_step == NEVER ? state->goal : MIN(state->goal, state->flip_step);
        state->block_steps = MIN(conditions.longest_block, end - state->step);
        return PHASE_BLOCK;
    }
    if (state->borrowed)
        return PHASE_IDLE;
    if (conditions.failed)
        return PHASE_DISCARD;
    return conditions.halted ? PHASE_IDLE : PHASE_HIERARCHISE;
}

Phase chain_state_start(ChainState *state, int64_t goal, ChainConditions conditions)
{
    ASSERT(state->phase == PHASE_IDLE && goal >= state->step);
    state->goal = goal;
    state->blocks = 0;
    state->phase = state->form == FORM_VALUES ? after_values(state, conditions) : PHASE_RESTORE;
    return state->phase;
}

Phase chain_state_proceed(ChainState *state, ChainConditions conditions)
{
    ASSERT(state->phase != PHASE_IDLE);
    if (state->phase == PHASE_BLOCK) {
        if (chain_state_is_flipped(state))
            state->flip_step = NEVER;
        state->step += state->block_steps;
        state->blocks++;
    }
    if (state->phase == PHASE_RESTORE || state->phase == PHASE_BLOCK) {
        state->phase = after_values(state, conditions);
    } else if (state->phase == PHASE_HIERARCHISE) {
        ASSERT(state->step == state->goal);
        state->form = FORM_PIECES;
        state->phase = conditions.failed ? PHASE_DISCARD : PHASE_IDLE;
    } else {
        ASSERT(conditions.failed);
        state->form = FORM_NOTHING;
        state->failures++;
        state->doomed_step = NEVER;
        state->phase = PHASE_IDLE;
    }
    return state->phase;
}

bool chain_state_is_doomed(const ChainState *state, int64_t last_step)
{
    ASSERT(state->phase == PHASE_BLOCK);
    const int64_t end = state->step + state->block_steps;
    return state->doomed_step != NEVER && (end > state->doomed_step || end == last_step);
}

bool chain_state_is_flipped(const ChainState *state)
{
    ASSERT(state->phase == PHASE_BLOCK);
    return state->step + state->block_steps == state->flip_step;
}
