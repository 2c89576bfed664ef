#include "src/plan/balance.h"

#include <string.h>

#include "src/base/base.h"
#include "src/plan/footprint.h"
#include "src/plan/trades.h"

/* Shorter measurements, and smaller gains, are noise. */
static const double LEAST_SECONDS = 0.05, LEAST_GAIN = 0.04;

/* Roughly what new routes and first touches of new memory take; a move must win back more. */
static const double MOVE_SECONDS = 5e-3, MOVE_SECONDS_A_BYTE = 3e-10;

/* Cores change speed from moment to moment, so an imbalance must first cost this many moves. */
static const double PATIENCE = 2;

/* Jobs are sized by the plan's memory, so no rank grows far beyond its fullest. Only among very few
 * ranks does it take more than this to make up for one that has half the speed. */
static const double MOST_GROWTH = 1.12, NEGLIGIBLE_VALUES = 1 << 16;

/* A solver that is itself parallel has chosen its boxes for the ranks that they are on. */
static bool is_on(const ftct_plan *plan)
{
    return plan->problem.settings.rebalance && !plan->problem.solver->parallel && plan->ranks > 1;
}

ftct_status balance_create(const ftct_plan *plan, double headroom, Balance *balance)
{
    const size_t slabs = plan->layout.slab_count, ranks = (size_t)plan->ranks;
    balance->plan = plan;
    balance->latest_seconds = -1;
    FTCT_TRY(ALLOCATE(balance->costs, slabs));
    FTCT_TRY(ALLOCATE(balance->seconds, slabs));
    FTCT_TRY(ALLOCATE(balance->rounds, slabs));
    FTCT_TRY(ALLOCATE(balance->proposal, slabs));
    FTCT_TRY(ALLOCATE(balance->speeds, ranks));
    FTCT_TRY(ALLOCATE(balance->times, ranks));
    for (size_t slab = 0; slab < slabs; slab++)
        balance->costs[slab] = plan->layout.slabs[slab].cost;
    if (!is_on(plan))
        return FTCT_OK;
    FTCT_TRY(footprint_of_fullest(&plan->layout, plan->ranks, plan->owners, &balance->fullest));
    const double needed = 1.02 * plan->ranks / (plan->ranks - 0.5);
    const double growth =
        MAX(MAX(MOST_GROWTH, needed), 1 + NEGLIGIBLE_VALUES / MAX(balance->fullest, 1));
    balance->most_values = MIN(growth, 0.8 * headroom) * balance->fullest;
    return FTCT_OK;
}

void balance_clear(Balance *balance)
{
    free(balance->costs);
    free(balance->seconds);
    free(balance->rounds);
    free(balance->proposal);
    free(balance->speeds);
    free(balance->times);
}

double balance_record(Balance *balance, const double *slab_seconds, const bool *repeated)
{
    const ftct_plan *plan = balance->plan;
    const Layout *layout = &plan->layout;
    memset(balance->times, 0, (size_t)plan->ranks * sizeof *balance->times);
    double total = 0, slowest = 0;
    for (size_t slab = 0; slab < layout->slab_count; slab++) {
        const double seconds = slab_seconds[slab];
        balance->times[plan->owners[slab]] += seconds;
        total += seconds;
        slowest = MAX(slowest, balance->times[plan->owners[slab]]);
        if (!repeated[layout->slabs[slab].grid]) {
            balance->seconds[slab] += seconds;
            balance->rounds[slab]++;
        }
    }
    balance->seconds_since_review += slowest;
    balance->latest_seconds = slowest;
    return total > 0 ? slowest * plan->ranks / total : 1;
}

/* A rank's speed explains what its slabs have in common, and their costs take up the rest. */
static void fit_speeds_and_costs(Balance *balance)
{
    const ftct_plan *plan = balance->plan;
    const size_t slabs = plan->layout.slab_count, ranks = (size_t)plan->ranks;
    memset(balance->speeds, 0, ranks * sizeof *balance->speeds);
    memset(balance->times, 0, ranks * sizeof *balance->times);
    double cost = 0, seconds = 0;
    for (size_t slab = 0; slab < slabs; slab++) {
        balance->speeds[plan->owners[slab]] += balance->costs[slab] * balance->rounds[slab];
        balance->times[plan->owners[slab]] += balance->seconds[slab];
        cost += balance->costs[slab] * balance->rounds[slab];
        seconds += balance->seconds[slab];
    }
    const double usual_speed = seconds > 0 ? cost / seconds : 1;
    for (size_t rank = 0; rank < ranks; rank++)
        balance->speeds[rank] =
            balance->times[rank] > 0 ? balance->speeds[rank] / balance->times[rank] : usual_speed;
    for (size_t slab = 0; slab < slabs; slab++) {
        if (balance->rounds[slab] > 0) {
            const double measured = balance->seconds[slab] / balance->rounds[slab] *
                                    balance->speeds[plan->owners[slab]];
            balance->costs[slab] = (balance->costs[slab] + measured) / 2;
        }
        balance->seconds[slab] = balance->rounds[slab] = 0;
    }
}

static double predict_round(const Balance *balance, const int *owners)
{
    const ftct_plan *plan = balance->plan;
    memset(balance->times, 0, (size_t)plan->ranks * sizeof *balance->times);
    double slowest = 0;
    for (size_t slab = 0; slab < plan->layout.slab_count; slab++) {
        balance->times[owners[slab]] += balance->costs[slab] / balance->speeds[owners[slab]];
        slowest = MAX(slowest, balance->times[owners[slab]]);
    }
    return slowest;
}

static ftct_status propose(Balance *balance, int64_t rounds_left, bool *pays)
{
    const ftct_plan *plan = balance->plan;
    const Layout *layout = &plan->layout;
    fit_speeds_and_costs(balance);
    memcpy(balance->proposal, plan->owners, layout->slab_count * sizeof *plan->owners);
    const Workload workload = {plan->ranks, balance->costs, balance->speeds, balance->most_values};
    FTCT_TRY(trades_even_out(layout, &workload, balance->proposal));
    const double now = predict_round(balance, plan->owners);
    const double gain = now - predict_round(balance, balance->proposal);
    if (gain <= LEAST_GAIN * now) {
        balance->seconds_lost = 0;
        return FTCT_OK;
    }
    balance->seconds_lost += balance->seconds_since_review * gain / now;

    const double move = MOVE_SECONDS + MOVE_SECONDS_A_BYTE * balance->fullest * sizeof(double);
    *pays = balance->seconds_lost > PATIENCE * move && gain * (double)rounds_left > move;
    return FTCT_OK;
}

bool balance_allows_loans(const Balance *balance)
{
    return is_on(balance->plan) &&
           (balance->latest_seconds < 0 || balance->latest_seconds >= LEAST_SECONDS);
}

ftct_status balance_loan_room(const Balance *balance, int rank, LoanRoom *room)
{
    const ftct_plan *plan = balance->plan;
    double own = 0;
    if (is_on(plan))
        FTCT_TRY(footprint_of_rank(&plan->layout, plan->owners, rank, &own));
    *room = (LoanRoom){MAX(balance->most_values - own, 0), balance->most_values - balance->fullest};
    return FTCT_OK;
}

bool balance_is_due(const Balance *balance, int64_t rounds_left)
{
    return is_on(balance->plan) && rounds_left > 0 &&
           balance->seconds_since_review >= LEAST_SECONDS;
}

ftct_status balance_review(Balance *balance, int64_t rounds_left, const int **new_owners)
{
    bool pays = false;
    *new_owners = NULL;
    FTCT_TRY(propose(balance, rounds_left, &pays));
    balance->seconds_since_review = 0;
    if (pays) {
        balance->seconds_lost = 0;
        *new_owners = balance->proposal;
    }
    return FTCT_OK;
}
