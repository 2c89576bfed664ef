#include "src/plan/growth.h"

#include <math.h>

#include "src/base/base.h"
#include "src/plan/forecast.h"

/* A forecast is trusted up to so many times the cost of its scheme. */
static const double TRUSTED_REACH = 24, COST_OF_MARGIN = 1.15;

/* A scheme on the way costs at most a share of the one that is forecast, and so many times its
 * forerunner. Its error is at least so many times the goal. */
static const double SHARE_ON_THE_WAY = 1.0 / 12, FARTHEST_REACH = 64, NEAREST_ON_THE_WAY = 5;

/* A change of the error or the steps by less than this is not worth another run. */
static const double SMALL_FACTOR = 1.1;

/* One level of the forecast. */
typedef struct {
    double gain; /* by which it lowers the error */
    double cost, steps, bytes;
    bool is_old, is_chosen;
} Candidate;

typedef struct {
    double profit;
    size_t grid;
} Rank;

/* What a choice of candidates comes to. Its `cost` is that of one step. */
typedef struct {
    double error, cost, steps, bytes;
    bool lacks_memory;
} Totals;

typedef struct {
    double error, work, steps, bytes;
} Bounds;

typedef struct {
    const ftct_scheme *levels;
    Candidate *candidates;
    Rank *ranking;
    Totals old;
    size_t *added; /* by the latest call of `choose` */
    size_t added_count;
} Market;

static double work_of(Totals totals)
{
    return totals.cost * fmax(totals.steps, 1);
}

/* A level brings all coarser ones with it. */
static void choose(Market *market, size_t grid, Totals *totals)
{
    Candidate *candidate = &market->candidates[grid];
    if (candidate->is_chosen)
        return;
    candidate->is_chosen = true;
    market->added[market->added_count++] = grid;
    totals->error -= candidate->gain;
    totals->cost += candidate->cost;
    totals->bytes += candidate->bytes;
    totals->steps = fmax(totals->steps, candidate->steps);
    for (int axis = 0; axis < market->levels->dim; axis++) {
        Level coarser = market->levels->grids[grid];
        if (coarser.at[axis]-- > market->levels->lmin.at[axis])
            choose(market, scheme_grid_index(market->levels, coarser), totals);
    }
}

static Totals choose_by_rank(Market *market, Bounds bounds)
{
    const size_t count = market->levels->grid_count;
    for (size_t grid = 0; grid < count; grid++)
        market->candidates[grid].is_chosen = market->candidates[grid].is_old;
    Totals totals = market->old;
    for (size_t i = 0; i < count && totals.error > bounds.error; i++) {
        if (market->candidates[market->ranking[i].grid].steps > bounds.steps)
            continue;
        Totals with = totals;
        market->added_count = 0;
        choose(market, market->ranking[i].grid, &with);
        if (work_of(with) <= bounds.work && with.bytes <= bounds.bytes) {
            totals = with;
            continue;
        }
        while (market->added_count > 0)
            market->candidates[market->added[--market->added_count]].is_chosen = false;
        totals.lacks_memory = with.bytes > bounds.bytes;
        break;
    }
    return totals;
}

static double next_steps(const Market *market, double steps)
{
    double next = 0;
    for (size_t grid = 0; grid < market->levels->grid_count; grid++) {
        const double own = market->candidates[grid].steps;
        if (own > SMALL_FACTOR * steps && (next == 0 || own < next))
            next = own;
    }
    return next;
}

/* One fine grid shortens the step of all, so each length of step is tried by itself. */
static Totals choose_best(Market *market, Bounds bounds)
{
    bounds.steps = market->old.steps;
    Bounds best_bounds = bounds;
    Totals best = choose_by_rank(market, bounds);
    bool lacks_memory = best.lacks_memory;
    while ((bounds.steps = next_steps(market, bounds.steps)) > 0) {
        const Totals totals = choose_by_rank(market, bounds);
        lacks_memory |= totals.lacks_memory;
        if (best.error > bounds.error
                ? totals.error < best.error
                : totals.error <= bounds.error && work_of(totals) < work_of(best)) {
            best = totals;
            best_bounds = bounds;
        }
    }
    best = choose_by_rank(market, best_bounds);
    best.lacks_memory = lacks_memory;
    return best;
}

static int by_profit(const void *first, const void *second)
{
    const Rank *a = first, *b = second;
    if (a->profit != b->profit)
        return a->profit > b->profit ? -1 : 1;
    return (a->grid < b->grid) - (a->grid > b->grid);
}

/* The forecast says how the error is shared out, and the estimate how large it is. */
static double scale_of(const GrowthRequest *request, const Forecast *forecast)
{
    double sum = forecast->beyond;
    for (size_t grid = 0; grid < forecast->levels->grid_count; grid++)
        if (scheme_grid_index(request->problem->scheme, forecast->levels->grids[grid]) ==
            NOT_IN_SCHEME)
            sum += forecast->contributions[grid];
    return sum > 0 ? request->error / sum : 0;
}

static ftct_status open_market(const GrowthRequest *request, const Forecast *forecast,
                               Market *market)
{
    Problem wide = *request->problem;
    market->levels = wide.scheme = forecast->levels;
    const size_t count = wide.scheme->grid_count;
    const Domain *domain = &wide.settings.domain;
    FTCT_TRY(ALLOCATE(market->candidates, count));
    FTCT_TRY(ALLOCATE(market->ranking, count));
    FTCT_TRY(ALLOCATE(market->added, count));
    market->old =
        (Totals){.error = request->error, .steps = (double)MAX(wide.steps, wide.least_steps)};
    const double scale = scale_of(request, forecast);
    for (size_t grid = 0; grid < count; grid++) {
        const Level level = wide.scheme->grids[grid];
        Candidate *candidate = &market->candidates[grid];
        *candidate = (Candidate){
            .gain = scale * forecast->contributions[grid],
            .bytes = domain_points(domain, level) * domain->fields * sizeof(double),
            .is_old = scheme_grid_index(request->problem->scheme, level) != NOT_IN_SCHEME};
        FTCT_TRY(problem_predict_cost(&wide, grid, &candidate->cost));
        FTCT_TRY(problem_grid_steps(&wide, grid, &candidate->steps));
        market->ranking[grid] = (Rank){candidate->gain / candidate->cost, grid};
        market->old.cost += candidate->is_old ? candidate->cost : 0;
        market->old.bytes += candidate->is_old ? candidate->bytes : 0;
    }
    qsort(market->ranking, count, sizeof *market->ranking, by_profit);
    return FTCT_OK;
}

static ftct_status scheme_of_choice(const Market *market, ftct_scheme **scheme)
{
    const ftct_scheme *levels = market->levels;
    Level *chosen = NULL;
    FTCT_TRY(ALLOCATE(chosen, levels->grid_count));
    size_t count = 0;
    for (size_t grid = 0; grid < levels->grid_count; grid++)
        if (market->candidates[grid].is_chosen)
            chosen[count++] = levels->grids[grid];
    const ftct_status status = scheme_below(levels->dim, levels->lmin, count, chosen, scheme);
    free(chosen);
    return status;
}

static ftct_status grow(const GrowthRequest *request, const Forecast *forecast, Market *market,
                        ftct_scheme **grown, bool *lacks_memory)
{
    FTCT_TRY(open_market(request, forecast, market));
    const double unreachable = scale_of(request, forecast) * forecast->beyond;
    const double old_work = work_of(market->old);
    Bounds bounds = {.error = fmax(request->goal, SMALL_FACTOR * unreachable),
                     .work = INFINITY,
                     .bytes = request->most_bytes};
    const Totals whole_way = choose_best(market, bounds);
    *lacks_memory = whole_way.lacks_memory;
    if (whole_way.error > request->goal && SMALL_FACTOR * whole_way.error > request->error)
        return FTCT_OK;
    const Bounds on_the_way = {
        .error = NEAREST_ON_THE_WAY * request->goal,
        .work = fmin(SHARE_ON_THE_WAY * work_of(whole_way), FARTHEST_REACH * old_work),
        .bytes = bounds.bytes};
    if (work_of(whole_way) <= TRUSTED_REACH * old_work ||
        1.3 * choose_best(market, on_the_way).error > request->error) {
        /* Just missing the goal would double the cost, so a margin is worth a little more. */
        bounds.error = fmax(request->goal / 1.5, SMALL_FACTOR * unreachable);
        bounds.work = COST_OF_MARGIN * work_of(whole_way);
        (void)choose_best(market, bounds);
    }
    return scheme_of_choice(market, grown);
}

ftct_status growth_choose(const GrowthRequest *request, ftct_scheme **grown, bool *lacks_memory)
{
    *grown = NULL;
    ForecastRequest wanted = {.scheme = request->problem->scheme,
                              .contributions = request->contributions,
                              .ratio = request->ratio,
                              .order = request->problem->settings.domain.order,
                              .negligible = request->goal / 20};
    Forecast forecast = {0};
    Market market = {0};
    ftct_status status = options_level_limits(request->problem->options, &wanted.limits);
    if (status == FTCT_OK)
        status = forecast_make(&wanted, &forecast);
    if (status == FTCT_OK)
        status = grow(request, &forecast, &market, grown, lacks_memory);
    free(market.candidates);
    free(market.ranking);
    free(market.added);
    forecast_clear(&forecast);
    return status;
}
