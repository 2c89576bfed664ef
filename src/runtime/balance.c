#include "src/runtime/balance.h"

#include <string.h>

#include "src/base/base.h"
#include "src/plan/placement.h"
#include "src/runtime/run.h"

/* Shorter measurements, and smaller gains, are noise. */
static const double LEAST_SECONDS = 0.05, LEAST_GAIN = 0.04;

/* Roughly what new routes and first touches of new memory take; a move must win back more. */
static const double MOVE_SECONDS = 5e-3, MOVE_SECONDS_A_BYTE = 3e-10;

/* Cores change speed from moment to moment, so an imbalance must first cost this many moves. */
static const double PATIENCE = 2;

ftct_status balance_create(const ftct_plan *plan, double headroom, Balance *balance)
{
    const size_t slabs = plan->layout.slab_count, ranks = (size_t)plan->ranks;
    FTCT_TRY(ALLOCATE(balance->costs, slabs));
    FTCT_TRY(ALLOCATE(balance->seconds, slabs));
    FTCT_TRY(ALLOCATE(balance->rounds, slabs));
    FTCT_TRY(ALLOCATE(balance->proposal, slabs));
    FTCT_TRY(ALLOCATE(balance->speeds, ranks));
    FTCT_TRY(ALLOCATE(balance->times, ranks));
    FTCT_TRY(ALLOCATE(balance->shares, ranks));
    for (size_t slab = 0; slab < slabs; slab++)
        balance->costs[slab] = plan->layout.slabs[slab].cost;
    for (size_t rank = 0; rank < ranks; rank++)
        balance->most_bytes =
            MAX(balance->most_bytes, 0.8 * headroom * plan->shares[rank].held_bytes);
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
    free(balance->shares);
}

/* Notes the times of the grids that ran just once, and gives the round's slowest rank's. */
static double take_times(ftct_run *run)
{
    Balance *balance = &run->balance;
    const Layout *layout = &run->plan.layout;
    memset(balance->times, 0, (size_t)run->group.size * sizeof *balance->times);
    double total = 0, slowest = 0;
    for (size_t slab = 0; slab < layout->slab_count; slab++) {
        const double seconds = run->round.slab_seconds[slab];
        balance->times[run->owners[slab]] += seconds;
        total += seconds;
        slowest = MAX(slowest, balance->times[run->owners[slab]]);
        if (run->round.outcomes[layout->slabs[slab].grid].failures == 0) {
            balance->seconds[slab] += seconds;
            balance->rounds[slab]++;
        }
    }
    run->figures.imbalance = total > 0 ? slowest * run->group.size / total : 1;
    return slowest;
}

/* A rank's speed explains what its slabs have in common, and their costs take up the rest. */
static void fit_speeds_and_costs(ftct_run *run)
{
    Balance *balance = &run->balance;
    const size_t slabs = run->plan.layout.slab_count, ranks = (size_t)run->group.size;
    memset(balance->speeds, 0, ranks * sizeof *balance->speeds);
    memset(balance->times, 0, ranks * sizeof *balance->times);
    double cost = 0, seconds = 0;
    for (size_t slab = 0; slab < slabs; slab++) {
        balance->speeds[run->owners[slab]] += balance->costs[slab] * balance->rounds[slab];
        balance->times[run->owners[slab]] += balance->seconds[slab];
        cost += balance->costs[slab] * balance->rounds[slab];
        seconds += balance->seconds[slab];
    }
    const double usual_speed = seconds > 0 ? cost / seconds : 1;
    for (size_t rank = 0; rank < ranks; rank++)
        balance->speeds[rank] =
            balance->times[rank] > 0 ? balance->speeds[rank] / balance->times[rank] : usual_speed;
    for (size_t slab = 0; slab < slabs; slab++) {
        if (balance->rounds[slab] > 0) {
            const double measured =
                balance->seconds[slab] / balance->rounds[slab] * balance->speeds[run->owners[slab]];
            balance->costs[slab] = (balance->costs[slab] + measured) / 2;
        }
        balance->seconds[slab] = balance->rounds[slab] = 0;
    }
}

static double predict_round(const ftct_run *run, const int *owners)
{
    const Balance *balance = &run->balance;
    memset(balance->times, 0, (size_t)run->group.size * sizeof *balance->times);
    double slowest = 0;
    for (size_t slab = 0; slab < run->plan.layout.slab_count; slab++) {
        balance->times[owners[slab]] += balance->costs[slab] / balance->speeds[owners[slab]];
        slowest = MAX(slowest, balance->times[owners[slab]]);
    }
    return slowest;
}

static ftct_status propose(ftct_run *run, bool *pays)
{
    Balance *balance = &run->balance;
    const Layout *layout = &run->plan.layout;
    fit_speeds_and_costs(run);
    memcpy(balance->proposal, run->owners, layout->slab_count * sizeof *run->owners);
    FTCT_TRY(placement_improve(layout, balance->costs, run->group.size, balance->speeds,
                               balance->proposal));
    const double now = predict_round(run, run->owners);
    const double gain = now - predict_round(run, balance->proposal);
    if (gain <= LEAST_GAIN * now) {
        balance->seconds_lost = 0;
        return FTCT_OK;
    }
    balance->seconds_lost += balance->seconds_since_review * gain / now;

    FTCT_TRY(plan_assess(&run->plan, balance->proposal, balance->shares));
    double bytes = 0;
    for (int rank = 0; rank < run->group.size; rank++)
        bytes = MAX(bytes, balance->shares[rank].held_bytes);
    const double move = MOVE_SECONDS + MOVE_SECONDS_A_BYTE * bytes;
    *pays = bytes <= balance->most_bytes && balance->seconds_lost > PATIENCE * move &&
            gain * (double)ftct_run_rounds_left(run) > move;
    return FTCT_OK;
}

ftct_status balance_review(ftct_run *run, const int **takers)
{
    Balance *balance = &run->balance;
    *takers = NULL;
    balance->seconds_since_review += take_times(run);
    if (!run->plan.problem.settings.rebalance || run->group.size == 1 ||
        ftct_run_rounds_left(run) == 0 || balance->seconds_since_review < LEAST_SECONDS)
        return FTCT_OK;

    bool pays = false;
    FTCT_TRY(group_agree(&run->group, propose(run, &pays)));
    balance->seconds_since_review = 0;
    if (pays) {
        balance->seconds_lost = 0;
        *takers = balance->proposal;
        for (size_t slab = 0; slab < run->plan.layout.slab_count; slab++)
            run->figures.slabs_moved += balance->proposal[slab] != run->owners[slab];
    }
    return FTCT_OK;
}
