#include "src/plan/placement.h"

#include <math.h>

#include "src/base/base.h"

/* Steps of the search for better places, so that the largest schemes still plan in seconds. */
static const double MOST_EFFORT = 3e8;

/* How far a grid leans towards an axis. A grid and those just above it lean nearly alike. */
static double lean(const Layout *layout, size_t slab, int axis)
{
    const SlabShape *shape = &layout->slabs[slab].shape;
    return shape->level.at[axis] - (double)level_sum(shape->level) / shape->dim;
}

typedef struct {
    size_t slab;
    double key;
} Item;

static int by_key(const void *left, const void *right)
{
    const Item *a = left, *b = right;
    if (a->key != b->key)
        return a->key < b->key ? -1 : 1;
    return (a->slab > b->slab) - (a->slab < b->slab);
}

static void sort_along_widest_axis(const Layout *layout, Item *items, size_t count)
{
    const int dim = layout->scheme->dim;
    int widest = 0;
    double widest_spread = 0;
    for (int axis = 0; axis < dim; axis++) {
        double sum = 0, squares = 0;
        for (size_t i = 0; i < count; i++) {
            const double x = lean(layout, items[i].slab, axis);
            sum += x;
            squares += x * x;
        }
        const double spread = squares - sum * sum / (double)count;
        if (spread > widest_spread) {
            widest = axis;
            widest_spread = spread;
        }
    }
    /* The next axis breaks ties, so that a cut through equal keys is straight too. */
    for (size_t i = 0; i < count; i++)
        items[i].key = lean(layout, items[i].slab, widest) +
                       1e-3 * lean(layout, items[i].slab, (widest + 1) % dim);
    qsort(items, count, sizeof *items, by_key);
}

static void bisect(const Layout *layout, Item *items, size_t count, int first_rank, int ranks,
                   int *owners)
{
    if (ranks == 1 || count <= 1) {
        for (size_t i = 0; i < count; i++)
            owners[items[i].slab] = first_rank;
        return;
    }
    sort_along_widest_axis(layout, items, count);
    const int low_ranks = ranks / 2;
    double wanted = 0;
    for (size_t i = 0; i < count; i++)
        wanted += layout->slabs[items[i].slab].cost * low_ranks / ranks;
    size_t low = 0;
    for (; low < count && layout->slabs[items[low].slab].cost / 2 <= wanted; low++)
        wanted -= layout->slabs[items[low].slab].cost;
    bisect(layout, items, low, first_rank, low_ranks, owners);
    bisect(layout, items + low, count - low, first_rank + low_ranks, ranks - low_ranks, owners);
}

typedef struct {
    const Layout *layout;
    const double *costs, *speeds;
    int ranks;
    int *owners;
    double *loads;
    size_t *givers, *takers; /* the slabs of the two ranks at hand */
    double effort;
} Search;

/* The giver hands over one slab, and may get one back. */
typedef struct {
    size_t given, returned; /* SIZE_MAX for none */
    double time;            /* of the slower of the two, afterwards */
    double distance;
} Trade;

static double time_of(const Search *search, int rank, double added)
{
    return (search->loads[rank] + added) / (search->speeds ? search->speeds[rank] : 1);
}

static size_t list_slabs(Search *search, int rank, size_t *slabs)
{
    size_t count = 0;
    for (size_t slab = 0; slab < search->layout->slab_count; slab++)
        if (search->owners[slab] == rank)
            slabs[count++] = slab;
    search->effort += (double)search->layout->slab_count;
    return count;
}

static void consider(const Search *search, int giver, int taker, Trade trade, Trade *best)
{
    const double rounding = 1e-9;
    const double moved = search->costs[trade.given] -
                         (trade.returned == SIZE_MAX ? 0 : search->costs[trade.returned]);
    trade.time = MAX(time_of(search, giver, -moved), time_of(search, taker, moved));
    if (trade.time < best->time * (1 - rounding) ||
        (trade.time < best->time * (1 + rounding) && trade.distance < best->distance))
        *best = trade;
}

/* Of equally good trades, the one whose slab is most like the taker's own. */
static Trade best_trade(Search *search, int giver, int taker)
{
    const Layout *layout = search->layout;
    const size_t giver_count = list_slabs(search, giver, search->givers);
    const size_t taker_count = list_slabs(search, taker, search->takers);
    double centre[MAX_DIM] = {0};
    for (size_t j = 0; j < taker_count; j++)
        for (int axis = 0; axis < layout->scheme->dim; axis++)
            centre[axis] += lean(layout, search->takers[j], axis) / (double)taker_count;

    /* Among many slabs, plain moves are fine-grained enough. */
    const size_t returnable = giver_count * taker_count <= 10000 ? taker_count : 0;
    Trade best = {SIZE_MAX, SIZE_MAX, time_of(search, giver, 0), -1};
    for (size_t i = 0; i < giver_count; i++) {
        Trade trade = {.given = search->givers[i], .returned = SIZE_MAX};
        for (int axis = 0; axis < layout->scheme->dim; axis++)
            trade.distance += fabs(lean(layout, trade.given, axis) - centre[axis]);
        consider(search, giver, taker, trade, &best);
        for (size_t j = 0; j < returnable; j++) {
            trade.returned = search->takers[j];
            consider(search, giver, taker, trade, &best);
        }
    }
    search->effort += 20.0 * (double)(giver_count * (returnable + 1) + taker_count);
    return best;
}

static void move(Search *search, size_t slab, int rank)
{
    search->loads[search->owners[slab]] -= search->costs[slab];
    search->loads[rank] += search->costs[slab];
    search->owners[slab] = rank;
}

static bool relieve_slowest(Search *search)
{
    int slowest = 0, quickest = 0;
    for (int rank = 1; rank < search->ranks; rank++) {
        if (time_of(search, rank, 0) > time_of(search, slowest, 0))
            slowest = rank;
        if (time_of(search, rank, 0) < time_of(search, quickest, 0))
            quickest = rank;
    }
    search->effort += search->ranks;
    if (time_of(search, slowest, 0) <= 1.002 * time_of(search, quickest, 0))
        return false;
    const Trade trade = best_trade(search, slowest, quickest);
    if (trade.given == SIZE_MAX)
        return false;
    move(search, trade.given, quickest);
    if (trade.returned != SIZE_MAX)
        move(search, trade.returned, slowest);
    return true;
}

static ftct_status search_trades(Search *search)
{
    const size_t count = search->layout->slab_count;
    FTCT_TRY(ALLOCATE(search->loads, (size_t)search->ranks));
    FTCT_TRY(ALLOCATE(search->givers, count));
    FTCT_TRY(ALLOCATE(search->takers, count));
    for (size_t slab = 0; slab < count; slab++)
        search->loads[search->owners[slab]] += search->costs[slab];
    while (search->effort < MOST_EFFORT && relieve_slowest(search))
        continue;
    return FTCT_OK;
}

ftct_status placement_improve(const Layout *layout, const double *costs, int ranks,
                              const double *speeds, int *owners)
{
    Search search = {.layout = layout, .costs = costs, .speeds = speeds, .ranks = ranks};
    search.owners = owners;
    const ftct_status status = search_trades(&search);
    free(search.loads);
    free(search.givers);
    free(search.takers);
    return status;
}

ftct_status placement_choose(const Layout *layout, int ranks, int *owners)
{
    Item *items = NULL;
    FTCT_TRY(ALLOCATE(items, layout->slab_count));
    for (size_t slab = 0; slab < layout->slab_count; slab++)
        items[slab].slab = slab;
    bisect(layout, items, layout->slab_count, 0, ranks, owners);
    free(items);

    double *costs = NULL;
    FTCT_TRY(ALLOCATE(costs, layout->slab_count));
    for (size_t slab = 0; slab < layout->slab_count; slab++)
        costs[slab] = layout->slabs[slab].cost;
    const ftct_status status = placement_improve(layout, costs, ranks, NULL, owners);
    free(costs);
    return status;
}
