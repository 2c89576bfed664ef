#include "src/runtime/chain.h"

#include "codelets/hierarchise.h"
#include "codelets/sample.h"
#include "codelets/slab_work.h"
#include "src/base/base.h"
#include "src/runtime/run.h"

/* A block is long enough to pay for cache blocking, and takes some tens of milliseconds. */
enum { BLOCK_UPDATES = 1 << 26, LEAST_BLOCK_STEPS = 64 };

static void proceed(Chain *chain);

static void count_down(Chain *chain)
{
    if (atomic_fetch_sub(&chain->unfinished, 1) == 1)
        proceed(chain);
}

static void task_ended(void *context, ftct_status status, double seconds)
{
    Slab *slab = context;
    Chain *chain = slab->chain;
    slab->seconds += seconds;
    if (chain->link != LINK_BLOCK)
        slab->unexposed += seconds;
    if (status == FTCT_GRID_FAILED && chain->link == LINK_HIERARCHISE && chain->salvaged)
        slab_fail(slab, FAULT_RANK, "its rank died");
    else if (status == FTCT_GRID_FAILED && chain->link == LINK_HIERARCHISE)
        slab_fail(slab, FAULT_NOT_FINITE, "its values were not finite");
    else if (status != FTCT_OK && status != FTCT_GRID_FAILED)
        atomic_store(&chain->run->chains.halted, true);
    count_down(chain);
}

static Order order_for(Slab *slab, int priority)
{
    Chain *chain = slab->chain;
    Chains *chains = &chain->run->chains;
    Order order = run_order(chain->run, chain->spans_ranks ? &chains->linked : &chains->alone,
                            priority, slab->label);
    order.attempt = chain->attempt;
    return order;
}

void slab_restore(Slab *slab, const Order *order)
{
    const ftct_run *run = slab->chain->run;
    const Form form = slab->chain->form;
    if (form == FORM_NOTHING && run->state.round == 0) {
        submit_slab_work(order, TASK_FILL, &slab->data,
                         (SlabWork){slab_fill, slab, (double)slab->data.length});
        return;
    }
    const Store *store = form == FORM_NOTHING ? run->store : run->partial_store;
    submit_sample(order, &slab->data, &slab->view.shape, run->state.basis,
                  form == FORM_PIECES ? NULL : &store->pieces[slab->number]);
}

static size_t neighbour_of(const Slab *slab, Side side)
{
    const Chain *chain = slab->chain;
    if (side == SIDE_BELOW)
        return (slab->number == chain->first_slab ? chain->end_slab : slab->number) - 1;
    return slab->number + 1 == chain->end_slab ? chain->first_slab : slab->number + 1;
}

/* A slab is never more than one block ahead of its neighbour, so two tags a side take turns. */
static Address halo_address(const Slab *slab, Direction direction, Side side)
{
    ftct_run *run = slab->chain->run;
    const size_t neighbour = neighbour_of(slab, side);
    const size_t sender = direction == SEND ? slab->number : neighbour;
    const size_t upwards = (direction == SEND) == (side == SIDE_ABOVE);
    const int64_t tag =
        channel_tag(CHANNEL_HALO, 4 * sender + 2 * upwards + (size_t)slab->chain->blocks % 2);
    Address address = group_address(&run->group, direction, run->owners[neighbour], tag);
    address.meter = &run->figures.halo_meter;
    return address;
}

static Edge edge_of(Slab *slab, Side side)
{
    return (Edge){&slab->data, &slab->view.shape, side, &slab->chain->failed};
}

static void send_halo(Slab *slab, Side side)
{
    const Order order = order_for(slab, PRIORITY_SHARED);
    submit_halo_pack(&order, edge_of(slab, side), &slab->mail[side].outbox);
    if (!slab->chain->run->chains.slabs[neighbour_of(slab, side)])
        submit_transfer(&order, &slab->mail[side].outbox, halo_address(slab, SEND, side));
}

static void receive_halo(Slab *slab, Side side)
{
    const Order order = order_for(slab, PRIORITY_SHARED);
    Slab *neighbour = slab->chain->run->chains.slabs[neighbour_of(slab, side)];
    Data *message =
        neighbour ? &neighbour->mail[SIDE_ABOVE - side].outbox : &slab->mail[side].inbox;
    if (!neighbour)
        submit_transfer(&order, message, halo_address(slab, RECEIVE, side));
    submit_halo_unpack(&order, edge_of(slab, side), message);
}

static void fence_halo(Slab *slab, Side side)
{
    const Order order = order_for(slab, PRIORITY_SHARED);
    submit_halo_fence(&order, edge_of(slab, side), &slab->mail[side].outbox);
}

static void for_each_halo(const Chain *chain, void (*act)(Slab *, Side))
{
    for (Slab *slab = chain_first_slab(chain); slab; slab = chain_next_slab(slab))
        for (Side side = 0; side < SIDE_COUNT; side++)
            if (slab->mail[side].outbox.handle)
                act(slab, side);
}

static int64_t longest_block(const Chain *chain)
{
    const Problem *problem = &chain->run->plan.problem;
    const ftct_grid *view = &chain_first_slab(chain)->view;
    if (slab_is_cut(&view->shape))
        return slab_least_halo_depth(&view->shape) / problem->solver->halo;
    if (problem->settings.block_steps > 0)
        return problem->settings.block_steps;
    return MAX(BLOCK_UPDATES / box_values(&view->owned), LEAST_BLOCK_STEPS);
}

static void submit_task(Slab *slab)
{
    const Chain *chain = slab->chain;
    const ftct_plan *plan = &chain->run->plan;
    Order order =
        order_for(slab, chain->link == LINK_BLOCK ? PRIORITY_BLOCK : PRIORITY_HIERARCHISE);
    order.done = task_ended;
    order.context = slab;
    const double block_work = plan->layout.slabs[slab->number].cost * (double)chain->block_steps;
    switch (chain->link) {
    case LINK_RESTORE:
        order.priority = level_sum(slab->view.shape.level) - plan->problem.scheme->top;
        slab_restore(slab, &order);
        break;
    case LINK_BLOCK:
        submit_slab_work(&order, TASK_BLOCK, &slab->data,
                         (SlabWork){slab_advance, slab, block_work});
        break;
    case LINK_HIERARCHISE:
        submit_hierarchise(&order, &slab->data, &slab->view.shape, chain->run->state.basis);
        break;
    case LINK_DISCARD:
        submit_slab_work(&order, TASK_DISCARD, &slab->data,
                         (SlabWork){slab_poison, slab, (double)slab->data.length});
        break;
    }
}

static void submit_link(Chain *chain, ChainLink link)
{
    chain->link = link;
    atomic_store(&chain->unfinished, 1); /* so that the link cannot end before all is submitted */
    if (link == LINK_BLOCK) {
        chain->block_steps = MIN(longest_block(chain), chain->last_step - chain->step);
        for_each_halo(chain, send_halo);
        for_each_halo(chain, receive_halo);
        for_each_halo(chain, fence_halo);
    }
    for (Slab *slab = chain_first_slab(chain); slab; slab = chain_next_slab(slab)) {
        atomic_fetch_add(&chain->unfinished, 1);
        submit_task(slab);
    }
    count_down(chain);
}

/* A grid that spans ranks goes through its blocks even without work, as others await its halos.
 * And one block always runs, even of no steps, so that faults can strike an interpolation. */
static void continue_from_values(Chain *chain)
{
    const bool failed = atomic_load(&chain->failed);
    const bool halted = atomic_load(&chain->run->chains.halted);
    const bool blocks_left =
        chain->step < chain->last_step || (chain->blocks == 0 && !chain->salvaged);
    chain->form = FORM_VALUES;
    if (blocks_left && (chain->spans_ranks || !(failed || halted)))
        submit_link(chain, LINK_BLOCK);
    else if (failed)
        submit_link(chain, LINK_DISCARD);
    else if (!halted)
        submit_link(chain, LINK_HIERARCHISE);
}

static bool retries_at_once(const Chain *chain)
{
    const ftct_run *run = chain->run;
    const Problem *problem = &run->plan.problem;
    return run->chains.may_retry && !chain->spans_ranks && !atomic_load(&run->chains.halted) &&
           chain->failures < problem->settings.max_tries &&
           policy_resubmits_at_once(&problem->settings.policy, problem->scheme, chain->grid);
}

static void proceed(Chain *chain)
{
    switch (chain->link) {
    case LINK_RESTORE:
        continue_from_values(chain);
        break;
    case LINK_BLOCK:
        chain->step += chain->block_steps;
        chain->blocks++;
        continue_from_values(chain);
        break;
    case LINK_HIERARCHISE:
        chain->form = FORM_PIECES;
        if (atomic_load(&chain->failed))
            submit_link(chain, LINK_DISCARD);
        else
            atomic_store(&chain->finished, chain->step == chain->run->round.last_step);
        break;
    case LINK_DISCARD:
        chain->form = FORM_NOTHING;
        chain->failures++;
        chain->doomed_step = -1;
        if (retries_at_once(chain)) {
            chain_rewind(chain);
            chain_start(chain, chain->last_step);
        }
        break;
    }
}

void chain_start(Chain *chain, int64_t last_step)
{
    chain->last_step = last_step;
    chain->blocks = 0;
    atomic_store(&chain->finished, false);
    if (chain->form == FORM_VALUES)
        continue_from_values(chain);
    else
        submit_link(chain, LINK_RESTORE);
}

void chain_release(Chain *chain)
{
    for (Slab *slab = chain_first_slab(chain); slab; slab = chain_next_slab(slab))
        slab_release(slab);
}

static void reset_attempt(Chain *chain)
{
    chain->step = chain->run->round.first_step;
    chain->salvaged = false;
    atomic_store(&chain->failed, false);
    atomic_store(&chain->finished, false);
}

void chain_rewind(Chain *chain)
{
    chain_release(chain);
    reset_attempt(chain);
    chain->form = FORM_NOTHING;
    chain->attempt++;
}

void chain_begin_round(Chain *chain)
{
    const ftct_run *run = chain->run;
    const Problem *problem = &run->plan.problem;
    reset_attempt(chain);
    chain->attempt = 1;
    chain->failures = 0;
    chain->has_cause = false;
    chain->doomed_step = -1;
    for (size_t i = 0; i < problem->settings.loss_count; i++) {
        const PlannedLoss *loss = &problem->settings.losses[i];
        if (loss->round == run->state.round + 1 &&
            level_equal(loss->level, problem->scheme->grids[chain->grid]))
            chain->doomed_step = problem_steps_before(problem, run->state.round, loss->stage);
    }
    for (Slab *slab = chain_first_slab(chain); slab; slab = chain_next_slab(slab))
        slab->seconds = 0;
}
