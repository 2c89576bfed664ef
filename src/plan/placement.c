#include "src/plan/placement.h"

#include <math.h>
#include <string.h>

#include "src/base/base.h"
#include "src/plan/lean.h"
#include "src/plan/trades.h"

/* A slab, to be sorted. */
typedef struct {
    size_t number;
    double key;
    int size_class; /* the costliest are in class 0 */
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
    FTCT_TRY(trades_even_out(layout, &workload, owners));
    if (!layout->packed_owners)
        return FTCT_OK;

    Fullness by_level, packed;
    FTCT_TRY(find_fullness(layout, ranks, owners, &by_level));
    FTCT_TRY(find_fullness(layout, ranks, layout->packed_owners, &packed));
    if (by_level.load <= 1.015 * packed.load && (by_level.cut_slabs <= 1 || packed.cut_slabs > 1))
        return FTCT_OK;
    FTCT_TRY(follow_packing(layout, owners));
    return trades_even_out(layout, &workload, owners);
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
