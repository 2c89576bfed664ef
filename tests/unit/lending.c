#include "src/plan/lending.h"

#include "tests/unit/unit.h"

/* With so many grids of 10 ms left. */
static RankLoad with_grids(double grids, double slowness)
{
    return (RankLoad){.work = 1000 * grids,
                      .pace = 1e-5 * slowness,
                      .spare_grids = MAX(grids - 1, 0),
                      .largest = {.work = 1000, .values = 100},
                      .free_slots = 8,
                      .free_values = 1e6};
}

static int lend_all(RankLoad *loads, int count)
{
    int loans = 0;
    for (int lender = 0, borrower = 0; lending_match(loads, count, 0, &lender, &borrower);
         loans++) {
        REQUIRE(lender != borrower);
        lending_book(&loads[lender], &loads[borrower], loads[lender].largest);
    }
    return loans;
}

static double latest_end(const RankLoad *loads, int count)
{
    double latest = 0;
    for (int rank = 0; rank < count; rank++)
        latest = MAX(latest, loads[rank].work * loads[rank].pace);
    return latest;
}

static void ranks_that_are_nearly_even_lend_nothing(void)
{
    RankLoad loads[] = {with_grids(20, 1), with_grids(24, 1), with_grids(22, 1.3)};
    CU_ASSERT(lend_all(loads, 3) == 0);
    CU_ASSERT(lending_respite(loads, 3) > 0.05 && lending_respite(loads, 3) < 0.2);
}

static void the_latest_rank_lends_to_the_one_that_is_done(void)
{
    RankLoad loads[] = {with_grids(9, 1), with_grids(0, 1), with_grids(6, 3), with_grids(2, 1)};
    int lender = 0, borrower = 0;
    REQUIRE(lending_match(loads, 4, 0, &lender, &borrower));
    CU_ASSERT(lender == 2 && borrower == 1);
    CU_ASSERT(!lending_match(loads, 4, 0.2, &lender, &borrower));
    CU_ASSERT(lending_respite(loads, 4) == 0);
}

static void a_borrower_takes_no_more_than_it_has_room_for(void)
{
    RankLoad by_slots[] = {with_grids(100, 1), with_grids(0, 1)};
    CU_ASSERT(lend_all(by_slots, 2) == 8);
    RankLoad by_values[] = {with_grids(100, 1), with_grids(0, 1)};
    by_values[1].free_values = 250;
    CU_ASSERT(lend_all(by_values, 2) == 2);
}

static void a_grid_that_is_quicker_to_advance_than_to_send_stays(void)
{
    RankLoad loads[] = {with_grids(100, 1), with_grids(0, 1)};
    loads[0].largest.values = 1e6;
    CU_ASSERT(lend_all(loads, 2) == 0);
}

static void a_rank_without_a_pace_takes_the_mean(void)
{
    RankLoad loads[] = {with_grids(1, 0), with_grids(1, 1), with_grids(1, 3)};
    CU_ASSERT(!lending_guess_paces(loads, 1));
    CU_ASSERT(lending_guess_paces(loads, 3));
    CU_ASSERT_DOUBLE_EQUAL(loads[0].pace, 2e-5, 1e-18);
}

static void no_loans_make_the_ranks_finish_later(void)
{
    enum { RANKS = 6 };
    int loans = 0;
    for (int trial = 0; trial < 500; trial++) {
        RankLoad loads[RANKS];
        for (int rank = 0; rank < RANKS; rank++)
            loads[rank] = with_grids(unit_below(12), 0.5 + 4 * unit_uniform());
        const double before = latest_end(loads, RANKS);
        loans += lend_all(loads, RANKS);
        CU_ASSERT(latest_end(loads, RANKS) <= before);
        for (int rank = 0; rank < RANKS; rank++)
            CU_ASSERT(loads[rank].spare_grids >= 0 && loads[rank].free_slots >= 0);
    }
    CU_ASSERT(loans > 500);
}

int main(void)
{
    const UnitTest tests[] = {
        UNIT_TEST(ranks_that_are_nearly_even_lend_nothing),
        UNIT_TEST(the_latest_rank_lends_to_the_one_that_is_done),
        UNIT_TEST(a_borrower_takes_no_more_than_it_has_room_for),
        UNIT_TEST(a_grid_that_is_quicker_to_advance_than_to_send_stays),
        UNIT_TEST(a_rank_without_a_pace_takes_the_mean),
        UNIT_TEST(no_loans_make_the_ranks_finish_later),
    };
    return unit_run("lending", tests, COUNT_OF(tests));
}
