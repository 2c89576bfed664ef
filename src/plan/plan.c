#include "src/plan/plan.h"

#include "codelets/kernels/hierarchy.h"
#include <string.h>

#include "src/base/base.h"
#include "src/plan/placement.h"

enum { MOST_RANKS = 1 << 22 };

/* The bytes that the runtime keeps about things, beside their values. */
enum {
    BYTES_A_GRID = 200,    /* of the whole scheme, and */
    BYTES_A_SLAB = 450,    /* of the whole layout */
    BYTES_AN_ARRAY = 6000, /* for StarPU's handle, and its tasks or transfers */
    BYTES_A_PIECE = 80,
    BYTES_A_TILE = 80,
    BYTES_AN_OVERLAP = 500 /* of a piece and a tile that differ */
};

/* For what balance.c lets a rank grow by, and for the gaps that moves leave in the heap. */
static const double ROOM_FOR_MOVES = 1.17;

/* Adds up the shares of `count` ranks from `first` on. */
typedef struct {
    const ftct_plan *plan;
    int first, count;
    RankPlan *shares;
    bool partial;
    int64_t *lengths; /* one a rank: of the latest bundle to it from the rank at hand */
} Assessment;

static RankPlan *share_of(const Assessment *assessment, int rank)
{
    const int index = rank - assessment->first;
    return index >= 0 && index < assessment->count ? &assessment->shares[index] : NULL;
}

static void count_tiles(void *count, size_t subspace, size_t first, size_t tiles)
{
    (void)subspace, (void)first;
    *(size_t *)count += tiles;
}

static double table_bytes(const Layout *layout, const SlabShape *shape)
{
    const size_t pieces = slab_piece_count(shape);
    size_t meetings = pieces;
    if (layout->tiling.tile_count > layout->scheme->subspace_count) {
        meetings = 0;
        tiling_visit_tiles(&layout->tiling, shape, NULL, count_tiles, &meetings);
    }
    const size_t overlaps = slab_is_cut(shape) ? meetings : meetings - pieces;
    return (double)(BYTES_AN_ARRAY + BYTES_A_PIECE * pieces + BYTES_AN_OVERLAP * overlaps);
}

static void assess_slabs(const Assessment *assessment)
{
    const ftct_plan *plan = assessment->plan;
    const Layout *layout = &plan->layout;
    const size_t common =
        BYTES_A_GRID * layout->scheme->grid_count + BYTES_A_SLAB * layout->slab_count;
    for (int i = 0; i < assessment->count; i++)
        assessment->shares[i] = (RankPlan){.held_bytes = (double)common};
    double total_cost = 0;
    for (size_t slab = 0; slab < layout->slab_count; slab++)
        total_cost += layout->slabs[slab].cost;
    for (size_t slab = 0; slab < layout->slab_count; slab++) {
        RankPlan *share = share_of(assessment, plan->owners[slab]);
        if (!share)
            continue;
        const SlabShape *shape = &layout->slabs[slab].shape;
        const int64_t capacity = slab_capacity(shape), scratch = hierarchy_scratch(shape);
        share->slabs++;
        share->load += layout->slabs[slab].cost / total_cost * plan->ranks;
        share->held_bytes += (double)(capacity + slab_mailbox_values(shape)) * sizeof(double) +
                             table_bytes(layout, shape);
        /* A solver is expected to want up to one more copy of its grid. */
        share->scratch_bytes =
            MAX(share->scratch_bytes, (double)MAX(capacity, scratch) * sizeof(double));
    }
}

/* One end of a hop: a tile in a bundle or in an inbox. */
static void assess_end(const Assessment *assessment, int rank, const Hop *hop, bool opens_bundle)
{
    RankPlan *share = share_of(assessment, rank);
    if (!share)
        return;
    const Problem *problem = &assessment->plan->problem;
    const bool travels = hop->to != NO_RANK, packed = travels && problem->settings.compression > 0;
    /* Other bases are measured through a second sparse grid, in the hat basis. */
    const bool twice =
        !assessment->partial && problem->settings.basis != BASIS_HAT && problem->solver->exact;
    const double bytes = (double)hop->values * sizeof(double);
    const double arrays = (bytes + opens_bundle * BYTES_AN_ARRAY) * (packed ? 2 : 1);
    share->held_bytes += (arrays + BYTES_A_TILE) * (twice ? 2 : 1);
    if (travels && !assessment->partial) {
        share->bytes_sent += bytes;
        share->messages += (size_t)opens_bundle * (packed ? 2 : 1); /* a packet's size goes first */
    }
}

static ftct_status assess_hops(void *context, const Hop *hops, size_t count)
{
    const Assessment *assessment = context;
    for (const Hop *hop = hops; hop < hops + count; hop++) {
        bool opens_bundle = false;
        if (hop->to != NO_RANK) {
            int64_t *length = &assessment->lengths[hop->to];
            opens_bundle = *length == 0 || !bundle_has_room(*length, hop->values);
            *length = (opens_bundle ? 0 : *length) + hop->values;
        }
        assess_end(assessment, hop->from, hop, opens_bundle);
        assess_end(assessment, hop->to, hop, opens_bundle);
    }
    for (const Hop *hop = hops; hop < hops + count; hop++)
        if (hop->to != NO_RANK)
            assessment->lengths[hop->to] = 0;
    return FTCT_OK;
}

static int by_sender_and_tile(const void *left, const void *right)
{
    const Hop *a = left, *b = right;
    if (a->from != b->from)
        return a->from < b->from ? -1 : 1;
    return (a->tile > b->tile) - (a->tile < b->tile);
}

static ftct_status assess_reduction(Assessment *assessment, bool partial)
{
    const ftct_plan *plan = assessment->plan;
    const RouteRequest request = {plan->ranks, plan->owners, plan->owners, partial};
    assessment->partial = partial;
    if (assessment->count > 1)
        return hops_visit_all(&plan->layout, &request, assess_hops, assessment);

    Hops hops = {0};
    ftct_status status = hops_of_rank(&plan->layout, &request, assessment->first, &hops);
    if (hops.count > 0)
        qsort(hops.items, hops.count, sizeof *hops.items, by_sender_and_tile);
    for (size_t begin = 0, end = 0; status == FTCT_OK && begin < hops.count; begin = end) {
        while (end < hops.count && hops.items[end].from == hops.items[begin].from)
            end++;
        status = assess_hops(assessment, hops.items + begin, end - begin);
    }
    free(hops.items);
    return status;
}

static ftct_status assess(const ftct_plan *plan, int first, int count, RankPlan *shares)
{
    Assessment assessment = {.plan = plan, .first = first, .count = count, .shares = shares};
    assess_slabs(&assessment);
    FTCT_TRY(ALLOCATE(assessment.lengths, (size_t)plan->ranks));
    ftct_status status = assess_reduction(&assessment, false);
    if (status == FTCT_OK && plan->problem.settings.partial_combinations > 0)
        status = assess_reduction(&assessment, true);
    free(assessment.lengths);
    for (int i = 0; plan->problem.settings.rebalance && plan->ranks > 1 && i < count; i++)
        shares[i].held_bytes *= ROOM_FOR_MOVES;
    return status;
}

ftct_status plan_assess_rank(const ftct_plan *plan, int rank, RankPlan *share)
{
    return assess(plan, rank, 1, share);
}

ftct_status plan_build(ftct_plan *plan, int ranks)
{
    if (ranks < 1 || ranks > MOST_RANKS)
        return ftct_fail(FTCT_BAD_INPUT, "cannot plan for %d ranks; give from 1 to %d", ranks,
                         MOST_RANKS);
    plan->ranks = ranks;
    const bool parallel = plan->problem.solver->parallel;
    if (parallel && !plan->groups.grids)
        FTCT_TRY(groups_create(&plan->problem, ranks, &plan->groups));
    FTCT_TRY(layout_create(&plan->problem, ranks, parallel ? &plan->groups : NULL, &plan->layout));
    FTCT_TRY(ALLOCATE(plan->owners, plan->layout.slab_count));
    if (parallel)
        memcpy(plan->owners, plan->layout.packed_owners,
               plan->layout.slab_count * sizeof *plan->owners);
    else
        FTCT_TRY(placement_choose(&plan->layout, ranks, plan->owners));

    /* At best, an all-reduce moves each value to and from all ranks but one. */
    const ftct_scheme *scheme = plan->problem.scheme;
    for (size_t subspace = 0; subspace < scheme->subspace_count; subspace++) {
        const Box box = subspace_box(&plan->layout.tiling.grid, scheme->subspaces[subspace]);
        plan->bytes_allreduce += 2.0 * (ranks - 1) * (double)box_values(&box) * sizeof(double);
    }
    return FTCT_OK;
}

void plan_unbuild(ftct_plan *plan)
{
    free(plan->shares);
    free(plan->owners);
    layout_clear(&plan->layout);
    groups_clear(&plan->groups);
    *plan = (ftct_plan){.problem = plan->problem};
}

void plan_clear(ftct_plan *plan)
{
    plan_unbuild(plan);
    problem_clear(&plan->problem);
}

static ftct_status plan_for_all(const ftct_options *options, const ftct_solver *solver, int ranks,
                                ftct_plan *plan)
{
    FTCT_TRY(problem_read(options, solver, &plan->problem));
    if (ranks > 0)
        FTCT_TRY(groups_check(&plan->problem, ranks, false));
    FTCT_TRY(plan_build(plan, ranks));
    FTCT_TRY(ALLOCATE(plan->shares, (size_t)ranks));
    return assess(plan, 0, ranks, plan->shares);
}

ftct_status ftct_plan_create(const ftct_options *options, const ftct_solver *solver, int ranks,
                             ftct_plan **plan)
{
    FTCT_TRY(ALLOCATE(*plan, 1));
    const ftct_status status = plan_for_all(options, solver, ranks, *plan);
    if (status != FTCT_OK) {
        ftct_plan_free(*plan);
        *plan = NULL;
    }
    return status;
}

void ftct_plan_free(ftct_plan *plan)
{
    if (plan)
        plan_clear(plan);
    free(plan);
}

double ftct_plan_load(const ftct_plan *plan, int rank)
{
    return plan->shares[rank].load;
}

size_t ftct_plan_slabs(const ftct_plan *plan, int rank)
{
    return plan->shares[rank].slabs;
}

double ftct_plan_memory(const ftct_plan *plan, int rank)
{
    return plan->shares[rank].held_bytes + plan->shares[rank].scratch_bytes;
}

double ftct_plan_bytes_sent(const ftct_plan *plan, int rank)
{
    return plan->shares[rank].bytes_sent;
}

size_t ftct_plan_messages(const ftct_plan *plan, int rank)
{
    return plan->shares[rank].messages;
}

double ftct_plan_bytes_allreduce(const ftct_plan *plan)
{
    return plan->bytes_allreduce;
}
