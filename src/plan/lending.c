#include "src/plan/lending.h"

#include "src/base/base.h"

/* Roughly what a loan takes beside its work: new memory, and two ways over a modest network. */
static const double LOAN_SECONDS = 2e-4, LOAN_SECONDS_A_VALUE = 8e-9;

/* Paces drift, so a rank borrows only once it has less than this share of the lender's time left.
 */
static const double NEARLY_DONE = 0.5;

static double overhead(LoanSize size)
{
    return LOAN_SECONDS + LOAN_SECONDS_A_VALUE * size.values;
}

static double seconds_left(const RankLoad *load)
{
    return load->work * load->pace;
}

bool lending_pays(LoanSize size, double pace)
{
    return size.work * pace > 2 * overhead(size);
}

bool lending_guess_paces(RankLoad *loads, int count)
{
    double sum = 0;
    int known = 0;
    for (int rank = 0; rank < count; rank++) {
        sum += loads[rank].pace;
        known += loads[rank].pace > 0;
    }
    for (int rank = 0; known > 0 && rank < count; rank++)
        if (loads[rank].pace == 0)
            loads[rank].pace = sum / known;
    return known > 0;
}

void lending_book(RankLoad *lender, RankLoad *borrower, LoanSize size)
{
    lender->work = MAX(lender->work - size.work, 0);
    lender->spare_grids--;
    borrower->work += size.work;
    borrower->free_slots--;
    borrower->free_values -= size.values;
}

/* The rank that would finish this lender's grid first, and before the lender finishes the rest. */
static int best_borrower(const RankLoad *loads, int count, const RankLoad *lender, double delay)
{
    const LoanSize size = lender->largest;
    double soonest = seconds_left(lender) - size.work * lender->pace / 2 - delay;
    int best = -1;
    for (int rank = 0; rank < count; rank++) {
        const RankLoad *load = &loads[rank];
        const double end = seconds_left(load) + size.work * load->pace + overhead(size);
        if (load->free_slots >= 1 && load->free_values >= size.values && end < soonest &&
            seconds_left(load) < NEARLY_DONE * seconds_left(lender)) {
            soonest = end;
            best = rank;
        }
    }
    return best;
}

bool lending_match(const RankLoad *loads, int count, double delay, int *lender, int *borrower)
{
    double latest = 0;
    for (int rank = 0; rank < count; rank++) {
        const RankLoad *load = &loads[rank];
        if (load->spare_grids < 1 || seconds_left(load) <= latest ||
            !lending_pays(load->largest, load->pace))
            continue;
        const int best = best_borrower(loads, count, load, delay);
        if (best >= 0) {
            latest = seconds_left(load);
            *lender = rank;
            *borrower = best;
        }
    }
    return latest > 0;
}

double lending_respite(const RankLoad *loads, int count)
{
    double least = seconds_left(loads), most = 0;
    for (int rank = 0; rank < count; rank++) {
        least = MIN(least, seconds_left(&loads[rank]));
        if (loads[rank].spare_grids >= 1)
            most = MAX(most, seconds_left(&loads[rank]));
    }
    return MAX(least - NEARLY_DONE * most, 0);
}
