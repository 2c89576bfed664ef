#include "src/plan/hops.h"

#include <string.h>

#include "src/base/base.h"
#include "src/scheme/downset.h"

/* A message of so few values costs more to start than to carry. */
enum { SMALL_SUBSPACE = 1 << 12 };

enum { WORD_BITS = 64 };

ftct_status hops_append(Hops *hops, Hop hop)
{
    if (hops->count == hops->capacity)
        FTCT_TRY(RESERVE(hops->items, hops->capacity, hops->count + 1));
    hops->items[hops->count++] = hop;
    return FTCT_OK;
}

int hop_stage(int from, int to)
{
    return 31 - __builtin_clz((unsigned)(from ^ to));
}

typedef struct {
    uint32_t subspace, values;
    uint32_t key; /* of the ranks in a block, the sum goes to the one with the least rank ^ key */
} TileFacts;

/* Scattered keys share the adding and sending out evenly. Small subspaces all have the same key,
 * so that they take the same ways. */
static TileFacts facts_of(const Tiling *tiling, size_t number)
{
    const Tile tile = tiling_tile(tiling, number);
    const int64_t values = box_values(&tile.box);
    const size_t tiles = tiling->first_tile[tile.subspace + 1] - tiling->first_tile[tile.subspace];
    const bool small = tiles == 1 && values <= SMALL_SUBSPACE;
    return (TileFacts){(uint32_t)tile.subspace, (uint32_t)values,
                       small ? 0 : (uint32_t)(number * UINT64_C(0x9e3779b97f4a7c15) >> 40)};
}

static bool wins(int rank, int rival, uint32_t key)
{
    return ((uint32_t)rank ^ key) < ((uint32_t)rival ^ key);
}

/* What each rank holds, before and after the combination. */
typedef struct {
    const Layout *layout;
    const RouteRequest *request;
    size_t *first_held, *held; /* slabs, by rank */
    uint64_t *marks;           /* a bit a tile, all 0 between calls */
} Census;

static void hold(Census *census, int rank, size_t slab)
{
    if (census->held)
        census->held[--census->first_held[rank]] = slab;
    else
        census->first_held[rank]++;
}

static void hold_all(Census *census)
{
    const RouteRequest *request = census->request;
    for (size_t slab = 0; slab < census->layout->slab_count; slab++) {
        hold(census, request->old_owners[slab], slab);
        if (request->new_owners[slab] != request->old_owners[slab])
            hold(census, request->new_owners[slab], slab);
    }
}

/* A counting sort: the first pass counts, and the second fills. */
static ftct_status census_take(Census *census)
{
    const int ranks = census->request->ranks;
    FTCT_TRY(ALLOCATE(census->marks, census->layout->tiling.tile_count / WORD_BITS + 1));
    FTCT_TRY(ALLOCATE(census->first_held, (size_t)ranks + 1));
    hold_all(census);
    for (int rank = 0; rank < ranks; rank++)
        census->first_held[rank + 1] += census->first_held[rank];
    FTCT_TRY(ALLOCATE(census->held, census->first_held[ranks]));
    hold_all(census);
    return FTCT_OK;
}

static void census_clear(Census *census)
{
    free(census->first_held);
    free(census->held);
    free(census->marks);
}

static void visit_rank(const Census *census, int rank, const bool *within, TileRunFn *visit,
                       void *context)
{
    const Layout *layout = census->layout;
    for (size_t i = census->first_held[rank]; i < census->first_held[rank + 1]; i++)
        tiling_visit_tiles(&layout->tiling, &layout->slabs[census->held[i]].shape, within, visit,
                           context);
}

static void mark_tiles(void *context, size_t subspace, size_t first, size_t count)
{
    const Census *census = context;
    if (census->request->partial && census->layout->scheme->depths[subspace] != 1)
        return;
    for (size_t tile = first; tile < first + count; tile++)
        census->marks[tile / WORD_BITS] |= UINT64_C(1) << tile % WORD_BITS;
}

/* Appends the tiles that a rank needs in ascending order, as hops without a size or an end. */
static ftct_status list_needs(Census *census, int rank, Hops *needs)
{
    if (census->first_held[rank] == census->first_held[rank + 1])
        return FTCT_OK;
    visit_rank(census, rank, NULL, mark_tiles, census);
    uint64_t *marks = census->marks;
    const size_t words = census->layout->tiling.tile_count / WORD_BITS + 1;
    for (size_t word = 0; word < words; word++)
        for (; marks[word] != 0; marks[word] &= marks[word] - 1) {
            const size_t tile = word * WORD_BITS + (size_t)__builtin_ctzll(marks[word]);
            FTCT_TRY(hops_append(needs, (Hop){(uint32_t)tile, 0, rank, NO_RANK}));
        }
    return FTCT_OK;
}

/* One rank's way up through the blocks. A tile is open until the rank has sent it on. It keeps half
 * of the shared ones in each block, so the large blocks are searched for few. */
typedef struct {
    Census census;
    Hops needs;
    TileFacts *facts; /* one a need */
    int *rivals;      /* one a need: who has its sum in the other half of the block */
    uint32_t *open;   /* one a tile: 1 + the index of its need while it is open, and else 0 */
    bool *within;     /* one a subspace: it has an open tile, or lies below one that has */
    int visited;
} Climb;

static void note_rival(void *context, size_t subspace, size_t first, size_t count)
{
    const Climb *climb = context;
    (void)subspace;
    for (size_t tile = first; tile < first + count; tile++) {
        if (climb->open[tile] == 0)
            continue;
        const size_t need = climb->open[tile] - 1;
        if (climb->rivals[need] == NO_RANK ||
            wins(climb->visited, climb->rivals[need], climb->facts[need].key))
            climb->rivals[need] = climb->visited;
    }
}

static void narrow_search(Climb *climb)
{
    const ftct_scheme *scheme = climb->census.layout->scheme;
    bool *within = climb->within;
    memset(within, 0, scheme->subspace_count * sizeof *within);
    for (size_t need = 0; need < climb->needs.count; need++) {
        within[climb->facts[need].subspace] |= climb->needs.items[need].to == NO_RANK;
        climb->rivals[need] = NO_RANK;
    }
    for (int axis = 0; axis < scheme->dim; axis++)
        for (size_t subspace = 0; subspace < scheme->subspace_count; subspace++) {
            const uint32_t parent = downset_parent(scheme, subspace, axis);
            within[subspace] |= parent != NO_SUBSPACE && within[parent];
        }
}

static ftct_status meet_other_half(Climb *climb, int rank, int half, Hops *hops)
{
    const int first = (rank ^ half) & -half, end = MIN(first + half, climb->census.request->ranks);
    narrow_search(climb);
    for (climb->visited = first; climb->visited < end; climb->visited++)
        visit_rank(&climb->census, climb->visited, climb->within, note_rival, climb);
    for (size_t i = 0; i < climb->needs.count; i++) {
        Hop *need = &climb->needs.items[i];
        const int rival = climb->rivals[i];
        if (rival != NO_RANK && wins(rank, rival, climb->facts[i].key)) {
            FTCT_TRY(hops_append(hops, (Hop){need->tile, need->values, rival, rank}));
        } else if (rival != NO_RANK) {
            need->to = rival;
            climb->open[need->tile] = 0;
        }
    }
    return FTCT_OK;
}

static ftct_status climb_blocks(Climb *climb, int rank, Hops *hops)
{
    const Layout *layout = climb->census.layout;
    FTCT_TRY(census_take(&climb->census));
    FTCT_TRY(list_needs(&climb->census, rank, &climb->needs));
    FTCT_TRY(ALLOCATE(climb->facts, climb->needs.count));
    FTCT_TRY(ALLOCATE(climb->rivals, climb->needs.count));
    FTCT_TRY(ALLOCATE(climb->open, layout->tiling.tile_count));
    FTCT_TRY(ALLOCATE(climb->within, layout->scheme->subspace_count));
    for (size_t i = 0; i < climb->needs.count; i++) {
        Hop *need = &climb->needs.items[i];
        climb->facts[i] = facts_of(&layout->tiling, need->tile);
        need->values = climb->facts[i].values;
        climb->open[need->tile] = (uint32_t)i + 1;
    }
    for (int half = 1; half < climb->census.request->ranks; half *= 2)
        FTCT_TRY(meet_other_half(climb, rank, half, hops));
    for (size_t i = 0; i < climb->needs.count; i++)
        FTCT_TRY(hops_append(hops, climb->needs.items[i]));
    return FTCT_OK;
}

ftct_status hops_of_rank(const Layout *layout, const RouteRequest *request, int rank, Hops *hops)
{
    Climb climb = {.census = {.layout = layout, .request = request}};
    const ftct_status status = climb_blocks(&climb, rank, hops);
    census_clear(&climb.census);
    free(climb.needs.items);
    free(climb.facts);
    free(climb.rivals);
    free(climb.open);
    free(climb.within);
    return status;
}

/* All blocks, depth first. A block that is done leaves on the stack which rank has each sum. */
typedef struct {
    Census census;
    TileFacts *facts; /* one a tile */
    Hops stack, merged, made, sorted;
    size_t *first_from; /* one a rank of the block, and one more */
    HopsFn *visit;
    void *context;
} Sweep;

/* Hands over hops from the `count` ranks from `first` on, each rank's in one call. */
static ftct_status deliver(Sweep *sweep, const Hops *hops, int first, int count)
{
    size_t *first_from = sweep->first_from;
    FTCT_TRY(RESERVE(sweep->sorted.items, sweep->sorted.capacity, hops->count));
    memset(first_from, 0, ((size_t)count + 1) * sizeof *first_from);
    for (size_t i = 0; i < hops->count; i++)
        first_from[hops->items[i].from - first]++;
    for (int i = 0; i < count; i++)
        first_from[i + 1] += first_from[i];
    for (size_t i = hops->count; i-- > 0;)
        sweep->sorted.items[--first_from[hops->items[i].from - first]] = hops->items[i];
    for (int i = 0; i < count; i++)
        if (first_from[i + 1] > first_from[i])
            FTCT_TRY(sweep->visit(sweep->context, sweep->sorted.items + first_from[i],
                                  first_from[i + 1] - first_from[i]));
    return FTCT_OK;
}

/* Joins the two lists that lie on the stack from `bottom` and from `middle` on. */
static ftct_status join_halves(Sweep *sweep, size_t bottom, size_t middle)
{
    const size_t top = sweep->stack.count;
    FTCT_TRY(RESERVE(sweep->merged.items, sweep->merged.capacity, top - bottom));
    FTCT_TRY(RESERVE(sweep->made.items, sweep->made.capacity, middle - bottom));
    Hop *stack = sweep->stack.items, *merged = sweep->merged.items;
    size_t count = 0;
    sweep->made.count = 0;
    for (size_t low = bottom, high = middle; low < middle || high < top;) {
        if (low < middle && high < top && stack[low].tile == stack[high].tile) {
            const Hop a = stack[low++], b = stack[high++];
            const bool keeps = wins(a.from, b.from, sweep->facts[a.tile].key);
            merged[count++] = keeps ? a : b;
            sweep->made.items[sweep->made.count++] =
                (Hop){a.tile, a.values, keeps ? b.from : a.from, keeps ? a.from : b.from};
        } else {
            const bool lower = high == top || (low < middle && stack[low].tile < stack[high].tile);
            merged[count++] = stack[lower ? low++ : high++];
        }
    }
    memcpy(stack + bottom, merged, count * sizeof *stack);
    sweep->stack.count = bottom + count;
    return FTCT_OK;
}

static ftct_status sweep_block(Sweep *sweep, int first, int size)
{
    const size_t bottom = sweep->stack.count;
    const int count = MIN(size, sweep->census.request->ranks - first);
    if (count == 1) {
        FTCT_TRY(list_needs(&sweep->census, first, &sweep->stack));
        for (size_t i = bottom; i < sweep->stack.count; i++)
            sweep->stack.items[i].values = sweep->facts[sweep->stack.items[i].tile].values;
        return FTCT_OK;
    }
    FTCT_TRY(sweep_block(sweep, first, size / 2));
    const size_t middle = sweep->stack.count;
    if (count > size / 2)
        FTCT_TRY(sweep_block(sweep, first + size / 2, size / 2));
    if (middle == bottom || middle == sweep->stack.count)
        return FTCT_OK;
    FTCT_TRY(join_halves(sweep, bottom, middle));
    return deliver(sweep, &sweep->made, first, count);
}

static ftct_status sweep_all(Sweep *sweep)
{
    const Tiling *tiling = &sweep->census.layout->tiling;
    const int ranks = sweep->census.request->ranks;
    FTCT_TRY(census_take(&sweep->census));
    FTCT_TRY(ALLOCATE(sweep->first_from, (size_t)ranks + 1));
    FTCT_TRY(ALLOCATE(sweep->facts, tiling->tile_count));
    for (size_t tile = 0; tile < tiling->tile_count; tile++)
        sweep->facts[tile] = facts_of(tiling, tile);
    FTCT_TRY(sweep_block(sweep, 0, ranks > 1 ? 2 << hop_stage(0, ranks - 1) : 1));
    return deliver(sweep, &sweep->stack, 0, ranks);
}

ftct_status hops_visit_all(const Layout *layout, const RouteRequest *request, HopsFn *visit,
                           void *context)
{
    Sweep sweep = {
        .census = {.layout = layout, .request = request}, .visit = visit, .context = context};
    const ftct_status status = sweep_all(&sweep);
    census_clear(&sweep.census);
    free(sweep.facts);
    free(sweep.stack.items);
    free(sweep.merged.items);
    free(sweep.made.items);
    free(sweep.sorted.items);
    free(sweep.first_from);
    return status;
}
