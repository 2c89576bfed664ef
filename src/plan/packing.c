#include "src/plan/packing.h"

#include <float.h>

#include "src/base/base.h"

/* With fewer, halos cost more than another rank gives. */
enum { LEAST_SLAB_POINTS = 1 << 17 };

/* Cut grids go in lock step, so a smaller imbalance than this is not worth a cut. */
static const double FIRST_DEADLINE = 1.04;
static const double NEXT_DEADLINE = 1.01;

/* A cut grid hardly moves on while any of its ranks works on a whole one. A rank with slabs of two
 * would be left with both at the end, so ranks get only one if this deadline can be met that way.
 */
static const double LAST_EXCLUSIVE_DEADLINE = 1.09;

typedef struct {
    size_t grid;
    double cost;
    int32_t longest;      /* axis, in points */
    int64_t fewest, most; /* slabs; a grid needs several if it is too large for a rank's memory */
} Candidate;

typedef struct {
    double load;
    int rank;
} Bin;

typedef struct {
    size_t size;
    Bin *bins; /* the emptiest first */
} Heap;

typedef struct {
    const Problem *problem;
    int ranks;
    Candidate *candidates; /* the costliest first */
    bool exclusive;        /* a rank takes only one slab of a cut grid */
    Heap open, closed;     /* the ranks that may take such a slab, and the others */
    Bin *taken;            /* from `open`, for the grid at hand */
    double effort;         /* the grids that were tried so far */
    Parts *parts;
} Packing;

/* Of equal grids, the last are the ones that get cut; those with a long axis suffer least. */
static int by_cost(const void *left, const void *right)
{
    const Candidate *a = left, *b = right;
    if (a->cost != b->cost)
        return a->cost > b->cost ? -1 : 1;
    if (a->longest != b->longest)
        return a->longest < b->longest ? -1 : 1;
    return (a->grid > b->grid) - (a->grid < b->grid);
}

/* Ties go by the rank's bits in reverse, so that ranks with like loads lie evenly among the rest.
 */
static bool is_emptier(Bin a, Bin b)
{
    const int differing = a.rank ^ b.rank;
    return a.load != b.load ? a.load < b.load : (b.rank & differing & -differing) != 0;
}

static void empty_bins(Packing *packing)
{
    const unsigned ranks = (unsigned)packing->ranks;
    unsigned top = 1;
    while (2 * top < ranks)
        top *= 2;
    Heap *open = &packing->open;
    open->size = packing->closed.size = 0;
    for (unsigned rank = 0; open->size < ranks;) {
        if (rank < ranks)
            open->bins[open->size++] = (Bin){0, (int)rank};
        for (unsigned bit = top; bit > 0 && ((rank ^= bit) & bit) == 0;)
            bit /= 2;
    }
}

static Bin pop(Heap *heap)
{
    Bin *bins = heap->bins;
    const size_t size = --heap->size;
    const Bin emptiest = bins[0], last = bins[size];
    size_t hole = 0;
    for (size_t child = 1; child < size; hole = child, child = 2 * hole + 1) {
        child += child + 1 < size && is_emptier(bins[child + 1], bins[child]);
        if (!is_emptier(bins[child], last))
            break;
        bins[hole] = bins[child];
    }
    bins[hole] = last;
    return emptiest;
}

static void push(Heap *heap, Bin bin)
{
    size_t hole = heap->size++;
    for (; hole > 0 && is_emptier(bin, heap->bins[(hole - 1) / 2]); hole = (hole - 1) / 2)
        heap->bins[hole] = heap->bins[(hole - 1) / 2];
    heap->bins[hole] = bin;
}

static Heap *heap_of_emptiest(Packing *packing)
{
    Heap *open = &packing->open, *closed = &packing->closed;
    return closed->size > 0 && (open->size == 0 || is_emptier(closed->bins[0], open->bins[0]))
               ? closed
               : open;
}

/* Puts a grid's slabs on the emptiest ranks that may take them, and notes those unless `owners` is
 * NULL. */
static void put_slabs(Packing *packing, size_t count, double cost, int *owners)
{
    Heap *from = count > 1 ? &packing->open : heap_of_emptiest(packing);
    Heap *to = count > 1 && packing->exclusive ? &packing->closed : from;
    for (size_t i = 0; i < count; i++)
        packing->taken[i] = pop(from);
    for (size_t i = 0; i < count; i++) {
        push(to, (Bin){packing->taken[i].load + cost, packing->taken[i].rank});
        if (owners)
            owners[i] = packing->taken[i].rank;
    }
}

/* Gives the cost of a slab in the least cut that meets the deadline, or 0 if none does. */
static double find_cut(Packing *packing, const Candidate *candidate, double deadline)
{
    const Problem *problem = packing->problem;
    const SlabShape shape = problem_grid_shape(problem, candidate->grid);
    const int64_t most = MIN(candidate->most, (int64_t)packing->open.size);
    int64_t count = 0;
    double chosen_cost = 0;
    for (bool enough = false; !enough && count < most;) {
        packing->taken[count] = pop(&packing->open);
        const double room = deadline - packing->taken[count++].load;
        Parts parts;
        if (room * (double)most < candidate->cost)
            break;
        if (room * (double)count < candidate->cost ||
            !cuts_by_count(problem, &shape, count, &parts))
            continue;
        const double cost = candidate->cost * cuts_slab_share(problem, &shape, &parts);
        if (cost <= room) {
            packing->parts[candidate->grid] = parts;
            chosen_cost = cost;
            enough = count >= candidate->fewest;
        }
    }
    packing->effort += (double)count;
    while (count > 0)
        push(&packing->open, packing->taken[--count]);
    return chosen_cost;
}

static bool pack_grid(Packing *packing, const Candidate *candidate, double deadline)
{
    Parts *parts = &packing->parts[candidate->grid];
    *parts = parts_whole();
    packing->effort++;
    const bool fits = heap_of_emptiest(packing)->bins[0].load + candidate->cost <= deadline;
    double cost = fits && candidate->fewest == 1 ? 0 : find_cut(packing, candidate, deadline);
    if (cost == 0 && !fits)
        return false;
    cost = cost > 0 ? cost : candidate->cost;
    put_slabs(packing, (size_t)parts_count(parts, packing->problem->scheme->dim), cost, NULL);
    return true;
}

static bool pack_all(Packing *packing, double deadline)
{
    empty_bins(packing);
    packing->effort += packing->ranks / 50.0;
    for (size_t i = 0; i < packing->problem->scheme->grid_count; i++)
        if (!pack_grid(packing, &packing->candidates[i], deadline))
            return false;
    return true;
}

/* Gives the fewest further slabs, up to `spare`, with which a cut grid's slabs get no costlier. */
static int64_t cut_finer(const Packing *packing, const Candidate *candidate, int64_t spare)
{
    const Problem *problem = packing->problem;
    const SlabShape shape = problem_grid_shape(problem, candidate->grid);
    Parts *parts = &packing->parts[candidate->grid], finer;
    const int64_t count = parts_count(parts, shape.dim);
    const double share = cuts_slab_share(problem, &shape, parts);
    for (int64_t more = 1; count > 1 && more <= MIN(spare, candidate->most - count); more++)
        if (cuts_by_count(problem, &shape, count + more, &finer) &&
            cuts_slab_share(problem, &shape, &finer) <= share) {
            *parts = finer;
            return more;
        }
    return 0;
}

/* Ranks that the packing left empty cannot shorten the round, but they can ease the others. */
static void employ_idle_ranks(const Packing *packing)
{
    int64_t idle = 0;
    for (size_t i = 0; i < packing->open.size; i++)
        idle += packing->open.bins[i].load == 0;
    for (int64_t before = 0; idle > 0 && idle != before;) {
        before = idle;
        for (size_t i = 0; idle > 0 && i < packing->problem->scheme->grid_count; i++)
            idle -= cut_finer(packing, &packing->candidates[i], idle);
    }
}

/* Packs once more, with the cuts that were chosen, and notes where each slab goes. */
static ftct_status note_owners(Packing *packing, int **owners)
{
    const Problem *problem = packing->problem;
    const ftct_scheme *scheme = problem->scheme;
    size_t *first_slab = NULL;
    FTCT_TRY(ALLOCATE(first_slab, scheme->grid_count + 1));
    for (size_t grid = 0; grid < scheme->grid_count; grid++)
        first_slab[grid + 1] =
            first_slab[grid] + (size_t)parts_count(&packing->parts[grid], scheme->dim);
    const ftct_status status = ALLOCATE(*owners, first_slab[scheme->grid_count]);
    empty_bins(packing);
    for (size_t i = 0; status == FTCT_OK && i < scheme->grid_count; i++) {
        const size_t grid = packing->candidates[i].grid;
        const SlabShape shape = problem_grid_shape(problem, grid);
        const double share = cuts_slab_share(problem, &shape, &packing->parts[grid]);
        const size_t count = first_slab[grid + 1] - first_slab[grid];
        packing->exclusive &= count <= packing->open.size; /* the loads differ a little now */
        while (!packing->exclusive && packing->closed.size > 0)
            push(&packing->open, pop(&packing->closed));
        put_slabs(packing, count, packing->candidates[i].cost * share, *owners + first_slab[grid]);
    }
    free(first_slab);
    return status;
}

static int32_t longest_side(const Box *box)
{
    int32_t longest = 0;
    for (int axis = 0; axis < box->dim; axis++)
        longest = MAX(longest, box->size[axis]);
    return longest;
}

/* False if no grid is large enough to be cut. */
static bool list_candidates(Packing *packing, const double *costs)
{
    const Problem *problem = packing->problem;
    const double rank_values = problem_grid_bytes(problem) / sizeof(double) / packing->ranks;
    bool any_large = false;
    for (size_t grid = 0; grid < problem->scheme->grid_count; grid++) {
        const SlabShape shape = problem_grid_shape(problem, grid);
        const Box box = slab_grid_box(&shape);
        const int64_t values = box_values(&box);
        const int64_t most = MIN(values / box.fields / LEAST_SLAB_POINTS, packing->ranks);
        packing->candidates[grid] =
            (Candidate){.grid = grid,
                        .cost = costs[grid],
                        .longest = longest_side(&box),
                        .fewest = MAX((int64_t)((double)values / rank_values / 1.5), 1),
                        .most = MAX(most, 1)};
        any_large |= most > 1;
    }
    return any_large;
}

/* The steps grow with the effort, so that the largest schemes need only a few. */
static bool pack_between(Packing *packing, double deadline, double last_deadline)
{
    while (deadline <= last_deadline && !pack_all(packing, deadline))
        deadline *= NEXT_DEADLINE + packing->effort * 5e-8;
    return deadline <= last_deadline;
}

static ftct_status pack(Packing *packing, const double *costs, int **owners)
{
    const size_t count = packing->problem->scheme->grid_count, ranks = (size_t)packing->ranks;
    FTCT_TRY(ALLOCATE(packing->candidates, count));
    FTCT_TRY(ALLOCATE(packing->open.bins, ranks));
    FTCT_TRY(ALLOCATE(packing->closed.bins, ranks));
    FTCT_TRY(ALLOCATE(packing->taken, ranks));
    if (!list_candidates(packing, costs))
        return FTCT_OK;
    qsort(packing->candidates, count, sizeof *packing->candidates, by_cost);
    double mean = 0;
    for (size_t grid = 0; grid < count; grid++)
        mean += costs[grid] / packing->ranks;
    packing->exclusive = true;
    if (!pack_between(packing, FIRST_DEADLINE * mean, LAST_EXCLUSIVE_DEADLINE * mean)) {
        packing->exclusive = false;
        (void)pack_between(packing, FIRST_DEADLINE * mean, DBL_MAX);
    }
    employ_idle_ranks(packing);
    return note_owners(packing, owners);
}

ftct_status packing_choose_cuts(const Problem *problem, const double *costs, int ranks,
                                Parts *parts, int **owners)
{
    const bool whole = problem->solver->halo == 0 || problem->settings.partial_combinations > 0;
    const bool prescribed = !whole && problem->settings.max_slab_points > 0;
    for (size_t grid = 0; grid < problem->scheme->grid_count; grid++) {
        const SlabShape shape = problem_grid_shape(problem, grid);
        parts[grid] = prescribed ? cuts_by_size(problem, &shape) : parts_whole();
    }
    if (whole || prescribed || ranks == 1)
        return FTCT_OK;

    Packing packing = {.problem = problem, .ranks = ranks, .parts = parts};
    const ftct_status status = pack(&packing, costs, owners);
    free(packing.candidates);
    free(packing.open.bins);
    free(packing.closed.bins);
    free(packing.taken);
    return status;
}
