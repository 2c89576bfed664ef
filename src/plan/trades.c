#include "src/plan/trades.h"

#include <math.h>

#include "src/base/base.h"
#include "src/plan/footprint.h"
#include "src/plan/lean.h"

/* Steps of the search for better places, so that the largest schemes still plan in a second. */
static const double MOST_EFFORT = 5e7;

#define NO_SLAB SIZE_MAX

typedef struct {
    double load;
    size_t first_slab, slab_count;
    int cut_slabs;

    /* Of its slabs, and of all tiles that it needs before or after the move; 0 until weighed. */
    double values;
} RankSlabs;

typedef struct {
    int rank;
    double time;
} RankTime;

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
    RankSlabs *ranks;  /* one a rank */
    size_t *next_slab; /* of the same rank */
    Party parties[PARTY_COUNT];
    RankTime *ranking; /* the quickest rank first */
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
    return (search->ranks[rank].load + added) / (speeds ? speeds[rank] : 1);
}

static double capacity_of(const Search *search, size_t slab)
{
    return slab == NO_SLAB ? 0 : (double)slab_capacity(&search->layout->slabs[slab].shape);
}

static Footprint *footprint_of(Search *search, int role, int rank)
{
    Party *party = &search->parties[role];
    RankSlabs *own = &search->ranks[rank];
    if (party->rank == rank)
        return &party->footprint;
    party->rank = rank;
    footprint_empty(&party->footprint);
    const bool weighed = own->values > 0;
    for (size_t slab = own->first_slab; slab != NO_SLAB; slab = search->next_slab[slab]) {
        const double tiles = footprint_add(&party->footprint, slab);
        own->values += weighed ? 0 : capacity_of(search, slab) + tiles;
    }
    return &party->footprint;
}

static bool has_room(Search *search, int role, int rank, size_t taken, size_t given)
{
    if (search->workload->most_values == 0 || taken == NO_SLAB)
        return true;
    const double growth = footprint_growth(footprint_of(search, role, rank), taken) +
                          capacity_of(search, taken) - capacity_of(search, given);
    return growth <= 0 || search->ranks[rank].values + growth <= search->workload->most_values;
}

static void weigh_trade(Search *search, int role, int rank, size_t taken, size_t given)
{
    if (search->workload->most_values == 0)
        return;
    Footprint *footprint = footprint_of(search, role, rank);
    search->ranks[rank].values += (taken == NO_SLAB ? 0 : footprint_add(footprint, taken)) +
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
           search->ranks[gain > 0 ? taker : giver].cut_slabs == 0;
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
    const RankSlabs *giving = &search->ranks[giver], *taking = &search->ranks[taker];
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
    RankSlabs *own = &search->ranks[rank];
    search->owners[slab] = rank;
    search->next_slab[slab] = own->first_slab;
    own->first_slab = slab;
    own->slab_count++;
    own->cut_slabs += is_cut(search, slab);
    own->load += search->workload->costs[slab];
}

static void move(Search *search, size_t slab, int rank)
{
    RankSlabs *own = &search->ranks[search->owners[slab]];
    size_t *link = &own->first_slab;
    while (*link != slab)
        link = &search->next_slab[*link];
    *link = search->next_slab[slab];
    own->load -= search->workload->costs[slab];
    own->slab_count--;
    own->cut_slabs -= is_cut(search, slab);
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
        const int taker = search->ranking[i].rank;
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

static int by_time(const void *left, const void *right)
{
    const RankTime *a = left, *b = right;
    if (a->time != b->time)
        return a->time < b->time ? -1 : 1;
    return a->rank - b->rank;
}

/* The slowest rank may trade with any other, and false says that it could not. Those that are
 * nearly as slow then try a few of the quickest. */
static bool relieve_slowest(Search *search)
{
    const size_t ranks = (size_t)search->workload->ranks;
    RankTime *ranking = search->ranking;
    double mean = 0;
    for (size_t rank = 0; rank < ranks; rank++) {
        ranking[rank] = (RankTime){(int)rank, time_of(search, (int)rank, 0)};
        mean += ranking[rank].time / (double)ranks;
    }
    qsort(ranking, ranks, sizeof *ranking, by_time);
    search->effort += 40.0 * (double)ranks;

    size_t place = 0;
    if (!relieve(search, ranking[ranks - 1].rank, ranks, &place))
        return false;
    const double slow = (mean + ranking[ranks - 1].time) / 2;
    for (size_t i = ranks - 2; i > place && ranking[i].time > slow; i--)
        (void)relieve(search, ranking[i].rank, 8, &place);
    return true;
}

/* This shortens no round as it is predicted, but predictions are rough. */
static void employ_idle_ranks(Search *search)
{
    int giver = 0;
    for (int idle = 0; idle < search->workload->ranks; idle++) {
        if (search->ranks[idle].slab_count > 0)
            continue;
        while (giver < search->workload->ranks && search->ranks[giver].slab_count < 2)
            giver++;
        if (giver < search->workload->ranks)
            move(search, search->ranks[giver].first_slab, idle);
    }
}

static ftct_status search_trades(Search *search)
{
    const Layout *layout = search->layout;
    const size_t ranks = (size_t)search->workload->ranks;
    FTCT_TRY(ALLOCATE(search->ranks, ranks));
    FTCT_TRY(ALLOCATE(search->ranking, ranks));
    FTCT_TRY(ALLOCATE(search->next_slab, layout->slab_count));
    for (int role = 0; search->workload->most_values > 0 && role < PARTY_COUNT; role++) {
        search->parties[role].rank = -1;
        FTCT_TRY(footprint_create(layout, &search->parties[role].footprint));
    }
    for (size_t rank = 0; rank < ranks; rank++)
        search->ranks[rank].first_slab = NO_SLAB;
    for (size_t slab = layout->slab_count; slab-- > 0;)
        hold(search, slab, search->owners[slab]);
    search->exclusive = layout->packed_owners != NULL;
    for (size_t rank = 0; rank < ranks; rank++)
        search->exclusive &= search->ranks[rank].cut_slabs <= 1;
    while (has_effort_left(search) && relieve_slowest(search))
        continue;
    if (!search->workload->speeds)
        employ_idle_ranks(search);
    return FTCT_OK;
}

ftct_status trades_even_out(const Layout *layout, const Workload *workload, int *owners)
{
    Search search = {.layout = layout, .workload = workload};
    search.owners = owners;
    const ftct_status status = search_trades(&search);
    free(search.ranks);
    free(search.ranking);
    free(search.next_slab);
    for (int role = 0; role < PARTY_COUNT; role++)
        footprint_clear(&search.parties[role].footprint);
    return status;
}
