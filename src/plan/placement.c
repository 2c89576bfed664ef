#include "src/plan/placement.h"

#include <math.h>
#include <string.h>

#include "src/base/base.h"
#include "src/plan/footprint.h"

/* Steps of the search for better places, so that the largest schemes still plan in a second. */
static const double MOST_EFFORT = 5e7;

/* How far a grid leans towards an axis. A grid and those just above it lean nearly alike. */
static double lean(Level level, double mean_level, int axis)
{
    return level.at[axis] - mean_level;
}

static double mean_level(const SlabShape *shape)
{
    return (double)level_sum(shape->level) / shape->dim;
}

/* A slab or a rank, to be sorted. */
typedef struct {
    size_t number;
    double key;
    int size_class; /* the rest is for slabs; the costliest are in class 0 */
    Level level;
    double mean_level, cost;
} Item;

static int by_class_and_key(const void *left, const void *right)
{
    const Item *a = left, *b = right;
    if (a->size_class != b->size_class)
        return a->size_class < b->size_class ? -1 : 1;
    if (a->key != b->key)
        return a->key < b->key ? -1 : 1;
    return (a->number > b->number) - (a->number < b->number);
}

static void sort_along_widest_axis(int dim, Item *items, size_t count)
{
    int widest = 0;
    double widest_spread = 0;
    for (int axis = 0; axis < dim; axis++) {
        double sum = 0, squares = 0;
        for (size_t i = 0; i < count; i++) {
            const double x = lean(items[i].level, items[i].mean_level, axis);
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
    for (Item *item = items; item < items + count; item++)
        item->key = lean(item->level, item->mean_level, widest) +
                    1e-3 * lean(item->level, item->mean_level, (widest + 1) % dim);
    qsort(items, count, sizeof *items, by_class_and_key);
}

/* Moves a share of the cost to the front, and gives the number of its items. Each size class is
 * divided by itself, so that both sides get small slabs to fill the gaps between the large. */
static size_t take_share(Item *items, size_t count, double share)
{
    size_t taken = 0;
    double wanted = 0;
    for (size_t begin = 0, end = 0; begin < count; begin = end) {
        for (const int size_class = items[begin].size_class;
             end < count && items[end].size_class == size_class; end++)
            wanted += items[end].cost * share;
        for (size_t i = begin; i < end && items[i].cost / 2 <= wanted; i++) {
            const Item item = items[i];
            wanted -= item.cost;
            items[i] = items[taken];
            items[taken++] = item;
        }
    }
    return taken;
}

/* The halves are those of a reduction, so that sums meet soon: the first has a power of two. */
static void bisect(int dim, Item *items, size_t count, int first_rank, int ranks, int *owners)
{
    if (ranks == 1 || count <= 1) {
        for (size_t i = 0; i < count; i++)
            owners[items[i].number] = first_rank;
        return;
    }
    int low_ranks = 1;
    while (2 * low_ranks < ranks)
        low_ranks *= 2;
    sort_along_widest_axis(dim, items, count);
    const size_t low = take_share(items, count, (double)low_ranks / ranks);
    bisect(dim, items, low, first_rank, low_ranks, owners);
    bisect(dim, items + low, count - low, first_rank + low_ranks, ranks - low_ranks, owners);
}

#define NO_SLAB SIZE_MAX

typedef struct {
    double load;
    size_t first_slab, slab_count;
    int cut_slabs;

    /* Of its slabs, and of all tiles that it needs before or after the move; 0 until weighed. */
    double values;
} Holding;

/* One of the two ranks in a trade, under a limit on memory. */
typedef struct {
    int rank;
    Footprint footprint;
} Party;

enum { GIVER, TAKER, PARTY_COUNT };

typedef struct {
    const Layout *layout;
    const Workload *workload;
    int *owners;
    Holding *holdings; /* one a rank */
    size_t *next_slab; /* of the same rank */
    Party parties[PARTY_COUNT];
    Item *ranking; /* the quickest rank first */
    bool exclusive;
    double effort;
} Search;

/* The giver hands over one slab, and may get one back. */
typedef struct {
    size_t given, returned;
    double time; /* of the slower of the two, afterwards */
    double distance;
} Trade;

static double time_of(const Search *search, int rank, double added)
{
    const double *speeds = search->workload->speeds;
    return (search->holdings[rank].load + added) / (speeds ? speeds[rank] : 1);
}

static double capacity_of(const Search *search, size_t slab)
{
    return slab == NO_SLAB ? 0 : (double)slab_capacity(&search->layout->slabs[slab].shape);
}

static Footprint *footprint_of(Search *search, int role, int rank)
{
    Party *party = &search->parties[role];
    Holding *holding = &search->holdings[rank];
    if (party->rank == rank)
        return &party->footprint;
    party->rank = rank;
    footprint_empty(&party->footprint);
    const bool weighed = holding->values > 0;
    for (size_t slab = holding->first_slab; slab != NO_SLAB; slab = search->next_slab[slab]) {
        const double tiles = footprint_add(&party->footprint, slab);
        holding->values += weighed ? 0 : capacity_of(search, slab) + tiles;
    }
    return &party->footprint;
}

static bool has_room(Search *search, int role, int rank, size_t taken, size_t given)
{
    if (search->workload->most_values == 0 || taken == NO_SLAB)
        return true;
    const double growth = footprint_growth(footprint_of(search, role, rank), taken) +
                          capacity_of(search, taken) - capacity_of(search, given);
    return growth <= 0 || search->holdings[rank].values + growth <= search->workload->most_values;
}

static void weigh_trade(Search *search, int role, int rank, size_t taken, size_t given)
{
    if (search->workload->most_values == 0)
        return;
    Footprint *footprint = footprint_of(search, role, rank);
    search->holdings[rank].values += (taken == NO_SLAB ? 0 : footprint_add(footprint, taken)) +
                                     capacity_of(search, taken) - capacity_of(search, given);
}

static int is_cut(const Search *search, size_t slab)
{
    const size_t *first_slab = search->layout->first_slab;
    const size_t grid = slab == NO_SLAB ? 0 : search->layout->slabs[slab].grid;
    return slab != NO_SLAB && first_slab[grid + 1] - first_slab[grid] > 1;
}

/* Where the packing gave no rank slabs of two cut grids, neither does a trade. */
static bool stays_exclusive(const Search *search, int giver, int taker, Trade trade)
{
    const int gain = is_cut(search, trade.given) - is_cut(search, trade.returned);
    return !search->exclusive || gain == 0 ||
           search->holdings[gain > 0 ? taker : giver].cut_slabs == 0;
}

static void consider(Search *search, int giver, int taker, Trade trade, Trade *best)
{
    const double rounding = 1e-9, *costs = search->workload->costs;
    const double cost =
        costs[trade.given] - (trade.returned == NO_SLAB ? 0 : costs[trade.returned]);
    trade.time = MAX(time_of(search, giver, -cost), time_of(search, taker, cost));
    const bool better =
        trade.time < best->time * (1 - rounding) ||
        (trade.time < best->time * (1 + rounding) && trade.distance < best->distance);
    if (better && stays_exclusive(search, giver, taker, trade) &&
        has_room(search, TAKER, taker, trade.given, trade.returned) &&
        has_room(search, GIVER, giver, trade.returned, trade.given))
        *best = trade;
}

/* Of equally good trades, the one whose slab is most like the taker's own. */
static Trade best_trade(Search *search, int giver, int taker)
{
    const SlabSpec *slabs = search->layout->slabs;
    const Holding *giving = &search->holdings[giver], *taking = &search->holdings[taker];
    const int dim = search->layout->scheme->dim;
    double centre[MAX_DIM] = {0};
    for (size_t slab = taking->first_slab; slab != NO_SLAB; slab = search->next_slab[slab]) {
        const double mean = mean_level(&slabs[slab].shape);
        for (int axis = 0; axis < dim; axis++)
            centre[axis] += lean(slabs[slab].shape.level, mean, axis) / (double)taking->slab_count;
    }

    /* Among many slabs, plain moves are fine-grained enough. */
    const bool swaps = giving->slab_count * taking->slab_count <= 10000;
    Trade best = {NO_SLAB, NO_SLAB, time_of(search, giver, 0), -1};
    for (size_t slab = giving->first_slab; slab != NO_SLAB; slab = search->next_slab[slab]) {
        Trade trade = {.given = slab, .returned = NO_SLAB};
        const double mean = mean_level(&slabs[slab].shape);
        for (int axis = 0; axis < dim; axis++)
            trade.distance += fabs(lean(slabs[slab].shape.level, mean, axis) - centre[axis]);
        consider(search, giver, taker, trade, &best);
        for (trade.returned = taking->first_slab; swaps && trade.returned != NO_SLAB;
             trade.returned = search->next_slab[trade.returned])
            consider(search, giver, taker, trade, &best);
    }
    search->effort += 20.0 * (double)(giving->slab_count + taking->slab_count + 1) +
                      (swaps ? 2.0 * (double)(giving->slab_count * taking->slab_count) : 0);
    return best;
}

static void hold(Search *search, size_t slab, int rank)
{
    Holding *holding = &search->holdings[rank];
    search->owners[slab] = rank;
    search->next_slab[slab] = holding->first_slab;
    holding->first_slab = slab;
    holding->slab_count++;
    holding->cut_slabs += is_cut(search, slab);
    holding->load += search->workload->costs[slab];
}

static void move(Search *search, size_t slab, int rank)
{
    Holding *holding = &search->holdings[search->owners[slab]];
    size_t *link = &holding->first_slab;
    while (*link != slab)
        link = &search->next_slab[*link];
    *link = search->next_slab[slab];
    holding->load -= search->workload->costs[slab];
    holding->slab_count--;
    holding->cut_slabs -= is_cut(search, slab);
    hold(search, slab, rank);
}

static bool has_effort_left(const Search *search)
{
    const Party *parties = search->parties;
    return search->effort + parties[GIVER].footprint.effort + parties[TAKER].footprint.effort <
           MOST_EFFORT;
}

/* Tries `count` places of the ranking from `*place` on, and leaves it after the one that helped. */
static bool relieve(Search *search, int giver, size_t count, size_t *place)
{
    const size_t ranks = (size_t)search->workload->ranks;
    for (size_t i = *place; i < MIN(*place + count, ranks) && has_effort_left(search); i++) {
        const int taker = (int)search->ranking[i].number;
        if (time_of(search, giver, 0) <= 1.002 * time_of(search, taker, 0))
            return false;
        const Trade trade = best_trade(search, giver, taker);
        if (trade.given == NO_SLAB)
            continue;
        weigh_trade(search, TAKER, taker, trade.given, trade.returned);
        weigh_trade(search, GIVER, giver, trade.returned, trade.given);
        move(search, trade.given, taker);
        if (trade.returned != NO_SLAB)
            move(search, trade.returned, giver);
        *place = i + 1;
        return true;
    }
    return false;
}

/* The slowest rank may trade with any other, and false says that it could not. Those that are
 * nearly as slow then try a few of the quickest. */
static bool relieve_slowest(Search *search)
{
    const size_t ranks = (size_t)search->workload->ranks;
    Item *ranking = search->ranking;
    double mean = 0;
    for (size_t rank = 0; rank < ranks; rank++) {
        ranking[rank] = (Item){.number = rank, .key = time_of(search, (int)rank, 0)};
        mean += ranking[rank].key / (double)ranks;
    }
    qsort(ranking, ranks, sizeof *ranking, by_class_and_key);
    search->effort += 40.0 * (double)ranks;

    size_t place = 0;
    if (!relieve(search, (int)ranking[ranks - 1].number, ranks, &place))
        return false;
    const double slow = (mean + ranking[ranks - 1].key) / 2;
    for (size_t i = ranks - 2; i > place && ranking[i].key > slow; i--)
        (void)relieve(search, (int)ranking[i].number, 8, &place);
    return true;
}

/* This shortens no round as it is predicted, but predictions are rough. */
static void employ_idle_ranks(Search *search)
{
    int giver = 0;
    for (int idle = 0; idle < search->workload->ranks; idle++) {
        if (search->holdings[idle].slab_count > 0)
            continue;
        while (giver < search->workload->ranks && search->holdings[giver].slab_count < 2)
            giver++;
        if (giver < search->workload->ranks)
            move(search, search->holdings[giver].first_slab, idle);
    }
}

static ftct_status search_trades(Search *search)
{
    const Layout *layout = search->layout;
    const size_t ranks = (size_t)search->workload->ranks;
    FTCT_TRY(ALLOCATE(search->holdings, ranks));
    FTCT_TRY(ALLOCATE(search->ranking, ranks));
    FTCT_TRY(ALLOCATE(search->next_slab, layout->slab_count));
    for (int role = 0; search->workload->most_values > 0 && role < PARTY_COUNT; role++) {
        search->parties[role].rank = -1;
        FTCT_TRY(footprint_create(layout, &search->parties[role].footprint));
    }
    for (size_t rank = 0; rank < ranks; rank++)
        search->holdings[rank].first_slab = NO_SLAB;
    for (size_t slab = layout->slab_count; slab-- > 0;)
        hold(search, slab, search->owners[slab]);
    search->exclusive = layout->packed_owners != NULL;
    for (size_t rank = 0; rank < ranks; rank++)
        search->exclusive &= search->holdings[rank].cut_slabs <= 1;
    while (has_effort_left(search) && relieve_slowest(search))
        continue;
    if (!search->workload->speeds)
        employ_idle_ranks(search);
    return FTCT_OK;
}

ftct_status placement_improve(const Layout *layout, const Workload *workload, int *owners)
{
    Search search = {.layout = layout, .workload = workload};
    search.owners = owners;
    const ftct_status status = search_trades(&search);
    free(search.holdings);
    free(search.ranking);
    free(search.next_slab);
    for (int role = 0; role < PARTY_COUNT; role++)
        footprint_clear(&search.parties[role].footprint);
    return status;
}

/* A class spans a factor of two, and the last has all below an eighth of a rank's load. */
static int size_class_of(double cost, double mean_load)
{
    int size_class = 0;
    while (size_class < 3 && 2 * cost < mean_load) {
        size_class++;
        cost *= 2;
    }
    return size_class;
}

static ftct_status place_by_level(const Layout *layout, int ranks, int *owners)
{
    double mean_load = 0;
    for (size_t slab = 0; slab < layout->slab_count; slab++)
        mean_load += layout->slabs[slab].cost / ranks;
    Item *items = NULL;
    FTCT_TRY(ALLOCATE(items, layout->slab_count));
    for (size_t slab = 0; slab < layout->slab_count; slab++) {
        const SlabSpec *spec = &layout->slabs[slab];
        items[slab] = (Item){.number = slab,
                             .size_class = size_class_of(spec->cost, mean_load),
                             .level = spec->shape.level,
                             .mean_level = mean_level(&spec->shape),
                             .cost = spec->cost};
    }
    bisect(layout->scheme->dim, items, layout->slab_count, 0, ranks, owners);
    free(items);
    return FTCT_OK;
}

static int by_value(const void *left, const void *right)
{
    return *(const int *)left - *(const int *)right;
}

/* Slabs of nearly the same cost can take each other's places. So each such group keeps the ranks
 * that the packing gave it, but takes them in the order of its present owners. */
static ftct_status follow_packing(const Layout *layout, int *owners)
{
    Item *items = NULL;
    FTCT_TRY(ALLOCATE(items, layout->slab_count));
    int *places = NULL;
    const ftct_status status = ALLOCATE(places, layout->slab_count);
    const size_t count = status == FTCT_OK ? layout->slab_count : 0;
    for (size_t slab = 0; slab < count; slab++)
        items[slab] = (Item){.number = slab,
                             .size_class = 2 * (int)lround(log2(layout->slabs[slab].cost) * 64) +
                                           slab_is_cut(&layout->slabs[slab].shape),
                             .key = owners[slab]};
    qsort(items, count, sizeof *items, by_class_and_key);
    for (size_t i = 0; i < count; i++)
        places[i] = layout->packed_owners[items[i].number];
    for (size_t begin = 0, end = 0; begin < count; begin = end) {
        while (end < count && items[end].size_class == items[begin].size_class)
            end++;
        qsort(places + begin, end - begin, sizeof *places, by_value);
    }
    for (size_t i = 0; i < count; i++)
        owners[items[i].number] = places[i];
    free(items);
    free(places);
    return status;
}

/* The most on any rank. */
typedef struct {
    double load;
    int cut_slabs;
} Fullness;

static ftct_status find_fullness(const Layout *layout, int ranks, const int *owners, Fullness *most)
{
    Fullness *each = NULL;
    FTCT_TRY(ALLOCATE(each, (size_t)ranks));
    *most = (Fullness){0};
    for (size_t slab = 0; slab < layout->slab_count; slab++) {
        Fullness *own = &each[owners[slab]];
        own->load += layout->slabs[slab].cost;
        own->cut_slabs += slab_is_cut(&layout->slabs[slab].shape);
        *most = (Fullness){MAX(most->load, own->load), MAX(most->cut_slabs, own->cut_slabs)};
    }
    free(each);
    return FTCT_OK;
}

/* With few slabs to a rank, only the packing that the cuts were made for may be even. */
static ftct_status place(const Layout *layout, int ranks, double *costs, int *owners)
{
    for (size_t slab = 0; slab < layout->slab_count; slab++)
        costs[slab] = layout->slabs[slab].cost;
    const Workload workload = {.ranks = ranks, .costs = costs};
    FTCT_TRY(place_by_level(layout, ranks, owners));
    FTCT_TRY(placement_improve(layout, &workload, owners));
    if (!layout->packed_owners)
        return FTCT_OK;

    Fullness by_level, packed;
    FTCT_TRY(find_fullness(layout, ranks, owners, &by_level));
    FTCT_TRY(find_fullness(layout, ranks, layout->packed_owners, &packed));
    if (by_level.load <= 1.015 * packed.load && (by_level.cut_slabs <= 1 || packed.cut_slabs > 1))
        return FTCT_OK;
    FTCT_TRY(follow_packing(layout, owners));
    return placement_improve(layout, &workload, owners);
}

ftct_status placement_choose(const Layout *layout, int ranks, int *owners)
{
    if (ranks == 1) {
        memset(owners, 0, layout->slab_count * sizeof *owners);
        return FTCT_OK;
    }
    double *costs = NULL;
    FTCT_TRY(ALLOCATE(costs, layout->slab_count));
    const ftct_status status = place(layout, ranks, costs, owners);
    free(costs);
    return status;
}
