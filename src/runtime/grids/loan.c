#include "src/runtime/grids/loan.h"

#include <string.h>

#include "src/base/base.h"
#include "src/runtime/grids/chain.h"
#include "src/runtime/grids/solver_calls.h"

typedef enum {
    EVENT_NONE,
    EVENT_REFUSED, /* the lender has started all its grids meanwhile */
    EVENT_OFFERED,
    EVENT_ACCEPTED,
    EVENT_DECLINED, /* the borrower is short of memory, or has been halted */
    EVENT_FINISHED,
    EVENT_FAILED
} LoanEvent;

static bool borrows(const Loan *loan)
{
    return loan->grid && loan->grid->chain.borrowed;
}

static LoanNews offer_or_refuse(Loan *loan, LocalGrids *grids)
{
    bool may_come = false;
    for (size_t i = 0; i < grids->count; i++) {
        LocalGrid *grid = grids->held[i];
        const Standing standing = atomic_load(&grid->standing);
        may_come |= standing == STANDING_FOR_LOAN;
        if (standing != STANDING_SET_ASIDE)
            continue;
        atomic_store(&grid->standing, STANDING_KEPT);
        loan->grid = grid;
        return (LoanNews){.event = EVENT_OFFERED,
                          .index = (double)grid->index,
                          .step = (double)grid->chain.step,
                          .attempt = grid->chain.attempt};
    }
    const bool refuses = !may_come && chain_take_claim(&grids->context);
    return (LoanNews){.event = refuses ? EVENT_REFUSED : EVENT_NONE};
}

/* A solver may keep more from `fill` than the values, so a grid that it filled is filled anew. */
static bool is_filled_anew(const Loan *loan, const GridContext *context)
{
    return !context->combined && !context->start.fill && loan->step == context->round.first_step;
}

static ftct_status make_copy(Loan *loan, GridContext *context)
{
    FTCT_TRY(ALLOCATE(loan->grid, 1));
    LocalGrid *grid = loan->grid;
    *grid = (LocalGrid){.context = context, .index = loan->index};
    chain_state_borrow(&grid->chain, is_filled_anew(loan, context) ? FORM_NOTHING : FORM_VALUES,
                       loan->step, loan->attempt);
    return slab_create(grid, context->distribution.layout->first_slab[loan->index], &grid->slabs);
}

static LoanNews outcome_of(const LocalGrid *grid)
{
    if (atomic_load(&grid->standing) != STANDING_SET_ASIDE)
        return (LoanNews){.event = EVENT_NONE};
    if (atomic_load(&grid->failed))
        return (LoanNews){.event = EVENT_FAILED, .cause = grid->cause};
    return (LoanNews){.event =
                          atomic_load(&grid->context->halted) ? EVENT_DECLINED : EVENT_FINISHED};
}

LoanNews loan_report(Loan *loan, LocalGrids *grids)
{
    const int rank = grids->context.platform->comm.rank;
    if (loan->stage == LOAN_CLAIMED && rank == loan->lender)
        return offer_or_refuse(loan, grids);
    if (loan->stage == LOAN_OFFERED && rank == loan->borrower)
        return (LoanNews){.event = make_copy(loan, &grids->context) == FTCT_OK ? EVENT_ACCEPTED
                                                                               : EVENT_DECLINED};
    if (loan->stage == LOAN_AWAY && rank == loan->borrower)
        return outcome_of(loan->grid);
    return (LoanNews){.event = EVENT_NONE};
}

void loan_transfer(Loan *loan, LoanNews news, GridContext *context, Latch *latch)
{
    const LoanEvent event = (LoanEvent)news.event;
    LocalGrid *grid = loan->grid;
    const bool outward = event == EVENT_ACCEPTED && !is_filled_anew(loan, context);
    if (!grid || !(outward || event == EVENT_FINISHED || event == EVENT_FAILED))
        return;
    const Address address = comm_address(
        &context->platform->comm, outward == borrows(loan) ? RECEIVE : SEND,
        borrows(loan) ? loan->lender : loan->borrower, CHANNEL_LOAN, 2 * loan->slot + outward);
    TaskOptions options = slab_task_options(grid->slabs, PRIORITY_SHARED);
    options.latch = latch;
    if (event == EVENT_FAILED)
        submit_byte_transfer(&options, grid->reason, sizeof grid->reason, address);
    else
        submit_transfer(&options, &grid->slabs->data, address);
}

/* The balance hears what the grid would have taken here, since it is to cure that by moves. */
static void take_back(const Loan *loan, LoanNews news, GridContext *context)
{
    LocalGrid *grid = loan->grid;
    const LoanEvent event = (LoanEvent)news.event;
    if (event == EVENT_FAILED) {
        char reason[sizeof grid->reason];
        memcpy(reason, grid->reason, sizeof reason);
        local_grid_fail(grid, (FaultCause)news.cause, reason);
    }
    if (event != EVENT_DECLINED) {
        grid->slabs->seconds += loan->size.work * work_counts_pace(&context->counts);
        solver_call_release(grid->slabs); /* its state has missed these steps */
    }
    chain_resume(grid, event != EVENT_DECLINED);
}

static void note_offer(Loan *loan, LoanNews news, const GridContext *context, int64_t goal)
{
    const Layout *layout = context->distribution.layout;
    loan->stage = LOAN_OFFERED;
    loan->index = (size_t)news.index;
    loan->step = (int64_t)news.step;
    loan->attempt = (int)news.attempt;
    const SlabSpec *slab = &layout->slabs[layout->first_slab[loan->index]];
    loan->size =
        (LoanSize){slab->cost * (double)(goal - loan->step), (double)slab_capacity(&slab->shape)};
}

void loan_proceed(Loan *loan, LoanNews news, GridContext *context, int64_t goal)
{
    const LoanEvent event = (LoanEvent)news.event;
    if (event == EVENT_OFFERED) {
        note_offer(loan, news, context, goal);
    } else if (event == EVENT_ACCEPTED) {
        loan->stage = LOAN_AWAY;
        if (loan->grid)
            context->work += borrows(loan) ? loan->size.work : -loan->size.work;
        if (borrows(loan))
            chain_start(loan->grid, goal);
    } else if (event != EVENT_NONE) {
        context->grids_borrowed += event == EVENT_FINISHED && borrows(loan);
        if (loan->grid && !borrows(loan))
            take_back(loan, news, context);
        loan_clear(loan);
    }
}

void loan_cancel(const Loan *loan)
{
    if (borrows(loan))
        atomic_store(&loan->grid->failed, true);
}

void loan_clear(Loan *loan)
{
    if (borrows(loan)) {
        if (loan->grid->slabs)
            solver_call_release_now(loan->grid->slabs);
        slab_free(loan->grid->slabs);
        free(loan->grid);
    }
    *loan = (Loan){.stage = LOAN_FREE};
}
