#include "src/runtime/grids/borrowing.h"

#include "src/base/base.h"

enum { CIRCLE_RANKS = 32, SLOTS = 8 };

/* Polls are at least this far apart, and this share of the time that the attempt has taken. */
static const double LEAST_PAUSE = 2e-3, PAUSE_SHARE = 1.0 / 128;

/* Nothing but doubles, of which the ranks take the maximum. Each writes only its own part. */
struct Poll {
    double seconds;     /* since the attempt began */
    double uncommitted; /* some rank has a grid that it may yet lend */
    RankLoad loads[CIRCLE_RANKS];
    LoanNews news[CIRCLE_RANKS * SLOTS];
};

static size_t loan_count(const Borrowing *borrowing)
{
    return (size_t)borrowing->circle.count * SLOTS;
}

static RankLoad *load_of(const Borrowing *borrowing, int rank)
{
    return &borrowing->poll->loads[rank / borrowing->circle.stride];
}

ftct_status borrowing_create(const Communicator *comm, Borrowing *borrowing)
{
    /* Neighbours share a host, and so its troubles. A circle takes its ranks from all over. */
    const int circles = (comm->size - 1) / CIRCLE_RANKS + 1, first = comm->rank % circles;
    borrowing->circle = (RankSet){first, circles, (comm->size - first - 1) / circles + 1};
    FTCT_TRY(ALLOCATE(borrowing->loans, loan_count(borrowing)));
    return ALLOCATE(borrowing->poll, 1);
}

void borrowing_clear(Borrowing *borrowing)
{
    for (size_t i = 0; borrowing->loans && i < loan_count(borrowing); i++)
        loan_clear(&borrowing->loans[i]);
    free(borrowing->loans);
    free(borrowing->poll);
}

static double work_left(const LocalGrid *grid)
{
    const Layout *layout = grid->context->distribution.layout;
    double cost = 0;
    for (const Slab *slab = grid->slabs; slab; slab = slab->next)
        cost += layout->slabs[slab->number].cost;
    return cost * (double)atomic_load(&grid->steps_left);
}

/* Also puts up for loan those grids that are worth it. */
static void weigh_own_grids(const LocalGrids *grids, LoanRoom room, RankLoad *load, Poll *poll)
{
    const bool halted = atomic_load(&grids->context.halted);
    double unstarted = 0;
    for (size_t i = 0; i < grids->count; i++) {
        LocalGrid *grid = grids->held[i];
        const LoanSize size = {work_left(grid), (double)grid->slabs->data.length};
        load->work += size.work;
        Standing standing = atomic_load(&grid->standing);
        unstarted += standing == STANDING_UNSTARTED || standing == STANDING_FOR_LOAN;
        const bool suits = !halted && size.values <= room.largest &&
                           (load->pace == 0 || lending_pays(size, load->pace));
        if (suits && standing == STANDING_UNSTARTED &&
            atomic_compare_exchange_strong(&grid->standing, &standing, STANDING_FOR_LOAN))
            standing = STANDING_FOR_LOAN;
        if (!suits || standing != STANDING_FOR_LOAN)
            continue;
        load->spare_grids++;
        load->largest.work = MAX(load->largest.work, size.work);
        load->largest.values = MAX(load->largest.values, size.values);
    }
    /* A grid leaves only when a worker is free for it, so to lend the last would gain nothing. */
    load->spare_grids = MAX(MIN(load->spare_grids, unstarted - 1), 0);
    poll->uncommitted = load->spare_grids > 0;
    load->free_slots = halted ? 0 : SLOTS;
    load->free_values = room.own;
}

static void fill_in_poll(const Borrowing *borrowing, LocalGrids *grids)
{
    const GridContext *context = &grids->context;
    const int rank = context->platform->comm.rank;
    Poll *poll = borrowing->poll;
    RankLoad *load = load_of(borrowing, rank);
    load->pace = work_counts_pace(&context->counts) / context->platform->workers.cpu_count;
    weigh_own_grids(grids, borrowing->room, load, poll);
    for (size_t i = 0; i < loan_count(borrowing); i++) {
        Loan *loan = &borrowing->loans[i];
        poll->news[i] = loan_report(loan, grids);
        if (loan->stage == LOAN_AWAY && loan->borrower == rank)
            load->work += work_left(loan->grid);
    }
}

static ftct_status act_on_news(const Borrowing *borrowing, GridContext *context, int64_t goal)
{
    Communicator *comm = &context->platform->comm;
    for (size_t i = 0; i < loan_count(borrowing); i++)
        loan_transfer(&borrowing->loans[i], borrowing->poll->news[i], context, &comm->messages);
    FTCT_TRY(comm_wait(comm, &comm->messages));
    for (size_t i = 0; i < loan_count(borrowing); i++)
        loan_proceed(&borrowing->loans[i], borrowing->poll->news[i], context, goal);
    return FTCT_OK;
}

/* The loads were taken before the news, and know only of grids that a rank has in hand. */
static void book_open_loans(const Borrowing *borrowing)
{
    for (size_t i = 0; i < loan_count(borrowing); i++) {
        const Loan *loan = &borrowing->loans[i];
        if (loan->stage == LOAN_FREE)
            continue;
        RankLoad *borrower = load_of(borrowing, loan->borrower);
        const bool in_hand = loan->stage == LOAN_AWAY && borrowing->poll->news[i].event == 0;
        RankLoad nobody = {0};
        lending_book(loan->stage == LOAN_CLAIMED ? load_of(borrowing, loan->lender) : &nobody,
                     borrower, (LoanSize){in_hand ? 0 : loan->size.work, loan->size.values});
    }
}

static void make_claims(const Borrowing *borrowing, GridContext *context, double pause)
{
    const RankSet circle = borrowing->circle;
    RankLoad *loads = borrowing->poll->loads;
    for (int lender = 0, borrower = 0;
         lending_match(loads, circle.count, 2 * pause, &lender, &borrower);) {
        Loan *slots = &borrowing->loans[(size_t)borrower * SLOTS];
        size_t slot = 0;
        while (slots[slot].stage != LOAN_FREE)
            slot++;
        slots[slot] = (Loan){.stage = LOAN_CLAIMED,
                             .lender = rank_set_member(circle, lender),
                             .borrower = rank_set_member(circle, borrower),
                             .slot = slot,
                             .size = loads[lender].largest};
        lending_book(&loads[lender], &loads[borrower], slots[slot].size);
        if (slots[slot].lender == context->platform->comm.rank)
            atomic_fetch_add(&context->claims, 1);
    }
}

static size_t loans_at(const Borrowing *borrowing, LoanStage stage)
{
    size_t count = 0;
    for (size_t i = 0; i < loan_count(borrowing); i++)
        count += borrowing->loans[i].stage == stage;
    return count;
}

/* Gives the seconds until the next poll, or less than 0 if there is none. */
static double decide(const Borrowing *borrowing, GridContext *context)
{
    Poll *poll = borrowing->poll;
    const int ranks = borrowing->circle.count;
    const double least = MAX(LEAST_PAUSE, PAUSE_SHARE * poll->seconds);
    if (!lending_guess_paces(poll->loads, ranks))
        return poll->uncommitted > 0 ? MAX(least, poll->seconds / 2) : -1;
    book_open_loans(borrowing);
    make_claims(borrowing, context, least);
    if (loans_at(borrowing, LOAN_FREE) < loan_count(borrowing))
        return loans_at(borrowing, LOAN_OFFERED) > 0 ? 0 : least;
    if (poll->uncommitted == 0)
        return -1;
    /* A forecast is trusted for as long as it has been measured. */
    return MAX(least, MIN(lending_respite(poll->loads, ranks), poll->seconds));
}

static ftct_status poll_until_done(const Borrowing *borrowing, LocalGrids *grids, int64_t goal)
{
    GridContext *context = &grids->context;
    Communicator *comm = &context->platform->comm;
    Poll *poll = borrowing->poll;
    const size_t length =
        (offsetof(Poll, news) + loan_count(borrowing) * sizeof *poll->news) / sizeof(double);
    const double start = seconds_now();
    double pause = 4 * LEAST_PAUSE;
    while (pause >= 0) {
        FTCT_TRY(comm_settle_within(comm, pause));
        *poll = (Poll){.seconds = seconds_now() - start};
        fill_in_poll(borrowing, grids);
        FTCT_TRY(comm_maximum_among(comm, borrowing->circle, (double *)poll, length));
        FTCT_TRY(act_on_news(borrowing, context, goal));
        pause = decide(borrowing, context);
    }
    return FTCT_OK;
}

ftct_status borrowing_run(Borrowing *borrowing, LocalGrids *grids, int64_t goal)
{
    const ftct_status status = poll_until_done(borrowing, grids, goal);
    /* After a death, this rank finishes its own grids and no other's. */
    atomic_store(&grids->context.claims, 0);
    for (size_t i = 0; i < loan_count(borrowing); i++)
        loan_cancel(&borrowing->loans[i]);
    return status;
}
