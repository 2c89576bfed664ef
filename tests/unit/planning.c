/* Layout, placement and routes, and the sharing of cores and memory: all without StarPU. */
#include <sys/stat.h>

#include "src/base/memory_room.h"
#include "src/plan/footprint.h"
#include "src/plan/placement.h"
#include "src/plan/plan.h"
#include "src/plan/trades.h"
#include "src/plan/tree.h"
#include "src/runtime/platform/cores.h"
#include "tests/unit/unit.h"

static ftct_solver solver = {.name = "test", .halo = 1};

/* `settings` are names and values in turn, ending with NULL. */
static ftct_plan *plan_for(int ranks, const char *const *settings)
{
    ftct_options *options = NULL;
    ftct_plan *plan = NULL;
    REQUIRE_OK(ftct_options_create(&options));
    for (; *settings; settings += 2)
        REQUIRE_OK(ftct_options_set(options, settings[0], settings[1]));
    REQUIRE_OK(ftct_plan_create(options, &solver, ranks, &plan));
    ftct_options_free(options);
    return plan;
}

#define PLAN(ranks, ...) plan_for((ranks), (const char *const[]){__VA_ARGS__, NULL})

static double imbalance(const ftct_plan *plan)
{
    double most = 0;
    for (int rank = 0; rank < plan->ranks; rank++)
        most = MAX(most, ftct_plan_load(plan, rank));
    return most;
}

static void loads_are_even_and_little_is_sent(void)
{
    for (int ranks = 2; ranks <= 7; ranks++) {
        ftct_plan *plan = PLAN(ranks, "level", "18");
        double sent = 0;
        for (int rank = 0; rank < ranks; rank++)
            sent += ftct_plan_bytes_sent(plan, rank);
        CU_ASSERT(imbalance(plan) < 1.02);
        CU_ASSERT(sent > 0 && sent < 0.2 * ftct_plan_bytes_allreduce(plan));
        CU_ASSERT(plan->layout.slab_count == 80);
        ftct_plan_free(plan);
    }
}

static void a_slow_rank_gets_its_share(void)
{
    ftct_plan *plan = PLAN(2, "level", "18");
    double costs[80], loads[2] = {0};
    for (size_t slab = 0; slab < COUNT_OF(costs); slab++)
        costs[slab] = plan->layout.slabs[slab].cost;
    REQUIRE_OK(
        trades_even_out(&plan->layout, &(Workload){2, costs, (double[]){2, 1}, 0}, plan->owners));
    for (size_t slab = 0; slab < COUNT_OF(costs); slab++)
        loads[plan->owners[slab]] += costs[slab];
    CU_ASSERT_DOUBLE_EQUAL(loads[0] / loads[1], 2, 0.02);
    ftct_plan_free(plan);
}

static void a_full_grid_is_shared_evenly(void)
{
    ftct_plan *alone = PLAN(1, "lmin", "8,8,8", "lmax", "8,8,8");
    for (int ranks = 2; ranks <= 5; ranks++) {
        ftct_plan *plan = PLAN(ranks, "lmin", "8,8,8", "lmax", "8,8,8");
        for (int rank = 0; rank < ranks; rank++) {
            CU_ASSERT(ftct_plan_slabs(plan, rank) == 1 && ftct_plan_bytes_sent(plan, rank) == 0);
            CU_ASSERT(ftct_plan_memory(plan, rank) < 1.3 * ftct_plan_memory(alone, 0) / ranks);
        }
        ftct_plan_free(plan);
    }
    ftct_plan_free(alone);
}

/* The share of the work that the first of two ranks gets, if it is so many times as fast. */
static double share_within_memory(double speed, double growth)
{
    ftct_plan *plan = PLAN(2, "level", "18");
    double costs[80], total = 0, fast = 0, before = 0, after = 0;
    for (size_t slab = 0; slab < COUNT_OF(costs); slab++)
        total += costs[slab] = plan->layout.slabs[slab].cost;
    REQUIRE_OK(footprint_of_fullest(&plan->layout, 2, plan->owners, &before));
    const Workload workload = {2, costs, (double[]){speed, 1}, growth * before};
    REQUIRE_OK(trades_even_out(&plan->layout, &workload, plan->owners));
    REQUIRE_OK(footprint_of_fullest(&plan->layout, 2, plan->owners, &after));
    CU_ASSERT(after > before && after <= growth * before);
    for (size_t slab = 0; slab < COUNT_OF(costs); slab++)
        fast += plan->owners[slab] == 0 ? costs[slab] : 0;
    ftct_plan_free(plan);
    return fast / total;
}

static void moves_keep_within_a_memory_limit(void)
{
    CU_ASSERT_DOUBLE_EQUAL(share_within_memory(9, 1.2), 0.6, 0.03);
    CU_ASSERT_DOUBLE_EQUAL(share_within_memory(2, 1.35), 2.0 / 3, 0.02);
}

static void many_grids_are_cut_to_fill_the_gaps(void)
{
    /* Left whole, two of the 462 finest grids would share a rank. */
    ftct_plan *plan = PLAN(432, "dim", "6", "level", "24", "truncation", "3");
    CU_ASSERT(imbalance(plan) < 1.06);
    CU_ASSERT((double)plan->layout.slab_count < 1.5 * (double)plan->problem.scheme->grid_count);
    ftct_plan_free(plan);
}

static void few_grids_are_cut_along_several_axes(void)
{
    ftct_plan *plan = PLAN(200, "lmin", "5,5,5,5,5", "lmax", "7,7,7,7,7");
    CU_ASSERT(imbalance(plan) < 1.1);
    const Layout *layout = &plan->layout;
    int most_axes = 0;
    for (size_t slab = 0; slab < layout->slab_count; slab++) {
        const SlabShape *shape = &layout->slabs[slab].shape;
        int axes = 0;
        for (int axis = 0; axis < shape->dim; axis++) {
            const size_t above = layout_neighbour(layout, slab, (Face){axis, SIDE_ABOVE});
            const Box own = slab_owned_box(shape),
                      next = slab_owned_box(&layout->slabs[above].shape);
            CU_ASSERT((own.start[axis] + own.size[axis]) % (1 << shape->level.at[axis]) ==
                      next.start[axis]);
            CU_ASSERT(layout_neighbour(layout, above, (Face){axis, SIDE_BELOW}) == slab);
            axes += slab_is_cut_along(shape, axis);
        }
        most_axes = MAX(most_axes, axes);
    }
    CU_ASSERT(most_axes > 1);
    ftct_plan_free(plan);
}

/* As in a run: without the figures of all ranks. */
static void check_large_plan(int ranks, const char *const *settings)
{
    ftct_plan *alone = plan_for(1, settings);
    ftct_plan plan = {0};
    REQUIRE_OK(problem_read(alone->problem.options, &solver, &plan.problem));
    REQUIRE_OK(plan_build(&plan, ranks));
    static double loads[1 << 12];
    double total = 0, most = 0;
    memset(loads, 0, sizeof loads);
    for (size_t slab = 0; slab < plan.layout.slab_count; slab++) {
        total += plan.layout.slabs[slab].cost;
        loads[plan.owners[slab]] += plan.layout.slabs[slab].cost;
        most = MAX(most, loads[plan.owners[slab]]);
    }
    CU_ASSERT(most * ranks / total <= 1.1);
    plan_clear(&plan);
    ftct_plan_free(alone);
}

static void thousands_of_ranks_are_even(void)
{
    check_large_plan(1024, (const char *[]){"lmin", "5,5,5,5,5,5", "lmax", "7,7,7,7,7,7", NULL});
    check_large_plan(1024, (const char *[]){"lmin", "5,5,5,5,5,5", "lmax", "8,8,8,8,8,8", NULL});
    check_large_plan(4096, (const char *[]){"dim", "6", "level", "23", "truncation", "2", NULL});
}

static void small_subspaces_travel_together(void)
{
    ftct_plan *plan = PLAN(32, "dim", "4", "level", "12", "truncation", "1");
    size_t messages = 0;
    for (int rank = 0; rank < plan->ranks; rank++)
        messages += ftct_plan_messages(plan, rank);
    CU_ASSERT(messages >= 2 * 31 && messages < 400);
    ftct_plan_free(plan);
}

static void no_message_reaches_two_gibibytes(void)
{
    ftct_plan *plan = PLAN(3, "lmin", "15,15", "lmax", "17,17");
    const RouteRequest request = {3, plan->owners, plan->owners, false};
    double values = 0;
    for (int rank = 0; rank < 3; rank++) {
        Routes routes;
        REQUIRE_OK(routes_create(&plan->layout, &request, rank, &routes));
        for (size_t i = 0; i < routes.bundle_count; i++) {
            CU_ASSERT(routes.bundles[i].length * 8 < INT32_MAX);
            values += routes.bundles[i].peer == NO_RANK ? (double)routes.bundles[i].length : 0;
        }
        routes_clear(&routes);
    }
    CU_ASSERT(values == 0x1p33); /* 1 + 2 + 5 times the coarsest grid */
    ftct_plan_free(plan);
}

enum { MOST_TEST_RANKS = 13, MOST_TEST_TILES = 1 << 12, MOST_TEST_SLABS = 1 << 12 };

/* A reduction on paper, in which each rank gives its own bit to each tile that it holds. */
typedef struct {
    const Layout *layout;
    bool partial;
    Routes routes[MOST_TEST_RANKS];
    unsigned holders[MOST_TEST_TILES];
    int rank;
} Rehearsal;

static ftct_status note_holder(void *context, const Piece *piece, const Box *box, size_t number,
                               const Box *tile_box)
{
    Rehearsal *rehearsal = context;
    const ftct_scheme *scheme = rehearsal->layout->scheme;
    const Tile tile = tiling_tile(&rehearsal->layout->tiling, number);
    Box common;
    CU_ASSERT(box_equal(&tile.box, tile_box) && box_intersect(box, tile_box, &common));
    CU_ASSERT(level_equal(scheme->subspaces[tile.subspace], piece->subspace));
    if (!rehearsal->partial || scheme->depths[tile.subspace] == 1)
        rehearsal->holders[number] |= 1U << rehearsal->rank;
    return FTCT_OK;
}

static bool same_tiles(const Routes *a, const Bundle *from_a, const Routes *b, const Bundle *from_b)
{
    bool same = from_a->tile_count == from_b->tile_count && from_a->length == from_b->length;
    for (size_t i = 0; same && i < from_a->tile_count; i++)
        same = routes_tile(a, from_a, i)->number == routes_tile(b, from_b, i)->number;
    return same;
}

/* The bits of the ranks whose shares of a tile reach `rank`, through messages that match. */
static unsigned gathered(const Rehearsal *rehearsal, int rank, size_t number, int below_stage)
{
    const Routes *routes = &rehearsal->routes[rank];
    unsigned bits = 1U << rank;
    for (int child = 0; child < MOST_TEST_RANKS; child++) {
        const Routes *other = &rehearsal->routes[child];
        const HeldTile *tile = other->tiles ? routes_find(other, number) : NULL;
        if (!tile || other->bundles[tile->bundle].peer != rank)
            continue;
        const Bundle *bundle = &other->bundles[tile->bundle];
        int matches = 0;
        for (const Bundle *inbox = routes->inboxes; inbox < routes->inboxes + routes->inbox_count;
             inbox++)
            matches += inbox->peer == child && inbox->serial == bundle->serial &&
                       same_tiles(routes, inbox, other, bundle);
        CU_ASSERT(matches == 1 && hop_stage(child, rank) < below_stage);
        if (hop_stage(child, rank) < below_stage)
            bits += gathered(rehearsal, child, number, hop_stage(child, rank));
    }
    return bits;
}

static void check_sums(const Rehearsal *rehearsal, int ranks)
{
    for (size_t number = 0; number < rehearsal->layout->tiling.tile_count; number++) {
        int roots = 0;
        for (int rank = 0; rank < ranks; rank++) {
            const HeldTile *tile = routes_find(&rehearsal->routes[rank], number);
            if (tile && rehearsal->routes[rank].bundles[tile->bundle].peer == NO_RANK) {
                roots++;
                CU_ASSERT(gathered(rehearsal, rank, number, 32) == rehearsal->holders[number]);
            }
        }
        CU_ASSERT(roots == (rehearsal->holders[number] != 0));
    }
}

static void rehearse(const ftct_plan *plan, const int *new_owners, bool partial)
{
    const Layout *layout = &plan->layout;
    Rehearsal rehearsal = {.layout = layout, .partial = partial};
    const RouteRequest request = {plan->ranks, plan->owners, new_owners, partial};
    size_t inboxes = 0, parents = 0;
    for (int rank = 0; rank < plan->ranks; rank++) {
        const Routes *routes = &rehearsal.routes[rank];
        REQUIRE_OK(routes_create(layout, &request, rank, &rehearsal.routes[rank]));
        rehearsal.rank = rank;
        for (size_t slab = 0; slab < layout->slab_count; slab++)
            if (plan->owners[slab] == rank || new_owners[slab] == rank)
                REQUIRE_OK(tiling_visit_meetings(&layout->tiling, &layout->slabs[slab].shape,
                                                 note_holder, &rehearsal));
        size_t own_parents = 0;
        for (size_t i = 0; i < routes->bundle_count; i++)
            own_parents += routes->bundles[i].peer != NO_RANK;
        CU_ASSERT(new_owners != plan->owners || partial ||
                  ftct_plan_messages(plan, rank) == own_parents + routes->inbox_count);
        inboxes += routes->inbox_count;
        parents += own_parents;
    }
    CU_ASSERT(inboxes == parents);
    check_sums(&rehearsal, plan->ranks);
    for (int rank = 0; rank < plan->ranks; rank++)
        routes_clear(&rehearsal.routes[rank]);
}

static void routes_found_apart_sum_each_share_once(void)
{
    static int moved[MOST_TEST_SLABS];
    for (int ranks = 1; ranks <= MOST_TEST_RANKS; ranks += 3) {
        ftct_plan *plans[] = {PLAN(ranks, "dim", "4", "level", "9", "truncation", "1"),
                              PLAN(ranks, "level", "20", "truncation", "5"),
                              PLAN(ranks, "lmin", "5,6,5", "lmax", "7,8,7", "boundary",
                                   "closed,periodic,periodic", "max-slab-points", "9000")};
        for (size_t i = 0; i < COUNT_OF(plans); i++) {
            ftct_plan *plan = plans[i];
            CU_ASSERT_FATAL(plan->layout.slab_count <= MOST_TEST_SLABS &&
                            plan->layout.tiling.tile_count <= MOST_TEST_TILES);
            for (size_t slab = 0; slab < plan->layout.slab_count; slab++)
                moved[slab] = slab % 7 == 3 ? (int)slab % ranks : plan->owners[slab];
            rehearse(plan, plan->owners, false);
            rehearse(plan, plan->owners, true);
            rehearse(plan, moved, false);

            RankPlan own;
            REQUIRE_OK(plan_assess_rank(plan, ranks / 2, &own));
            CU_ASSERT(own.held_bytes == plan->shares[ranks / 2].held_bytes);
            ftct_plan_free(plan);
        }
    }
}

static void trees_reach_everyone_in_logarithmic_depth(void)
{
    for (int count = 1; count <= 70; count++) {
        int children = 0;
        for (int place = 0; place < count; place++) {
            const TreeNode node = tree_node(place, count);
            for (int i = 0; i < node.child_count; i++, children++)
                CU_ASSERT(tree_node(node.children[i], count).parent == place);
            int depth = 0;
            for (int above = place; above > 0; above = tree_node(above, count).parent)
                depth++;
            CU_ASSERT(1 << depth <= count);
        }
        CU_ASSERT(children == count - 1);

        const int twin = tree_node_in_halves(0, count).twin;
        CU_ASSERT(count == 1 ? twin == -1 : tree_node(twin, count).parent == 0);
        for (int place = 1; place < count; place++) {
            const TreeNode node = tree_node_in_halves(place, count);
            CU_ASSERT(node.twin == (place == twin ? 0 : -1) &&
                      (node.parent < 0) == (place == twin));
        }
    }
}

/* Each rank's cores as a string such as "1100", and the owners likewise, with '-' for none. */
static void check_shares(int ranks, const char *const *masks, const char *expected)
{
    static bool allowed[3 * MOST_CORES];
    int owners[MOST_CORES];
    memset(allowed, 0, sizeof allowed);
    for (int rank = 0; rank < ranks; rank++)
        for (int core = 0; masks[rank][core]; core++)
            allowed[rank * MOST_CORES + core] = masks[rank][core] == '1';
    REQUIRE_OK(cores_share_out(ranks, allowed, owners));
    for (int core = 0; expected[core]; core++)
        CU_ASSERT(owners[core] == (expected[core] == '-' ? -1 : expected[core] - '0'));
}

static void ranks_get_cores_of_their_own(void)
{
    check_shares(2, (const char *[]){"1111", "1111"}, "0011");
    check_shares(3, (const char *[]){"1111111", "1111111", "1111111"}, "0011220");
    check_shares(3, (const char *[]){"11000", "00110", "11000"}, "0211-");
    check_shares(2, (const char *[]){"111", "011"}, "001");
    check_shares(3, (const char *[]){"11", "11", "11"}, "--");
}

static void put(const char *path, const char *text)
{
    char directory[100];
    for (const char *slash = strchr(path, '/'); slash; slash = strchr(slash + 1, '/')) {
        (void)snprintf(directory, sizeof directory, "%.*s", (int)(slash - path), path);
        (void)mkdir(directory, 0700);
    }
    unit_write_file(path, text, strlen(text));
}

static void the_tightest_memory_limit_counts(void)
{
    put("proc/meminfo", "MemTotal: 9000 kB\nMemAvailable:    5000 kB\n");
    CU_ASSERT(memory_of_host(".").bytes == 5000 * 1024);

    put("proc/self/cgroup", "0::/job/step\n");
    put("sys/fs/cgroup/job/step/memory.max", "max\n");
    put("sys/fs/cgroup/job/memory.max", "3000000\n");
    put("sys/fs/cgroup/job/memory.stat", "anon 1000\nfile 2000000\n");
    CU_ASSERT(memory_of_host(".").bytes == 2999000);
    CU_ASSERT(strstr(memory_of_host(".").source, "cgroup") != NULL);

    put("proc/self/cgroup", "5:cpu:/other\n4:memory:/job\n");
    put("sys/fs/cgroup/memory/job/memory.limit_in_bytes", "2000000\n");
    CU_ASSERT(memory_of_host(".").bytes == 2000000);
}

int main(void)
{
    const UnitTest tests[] = {
        UNIT_TEST(loads_are_even_and_little_is_sent),
        UNIT_TEST(a_slow_rank_gets_its_share),
        UNIT_TEST(a_full_grid_is_shared_evenly),
        UNIT_TEST(moves_keep_within_a_memory_limit),
        UNIT_TEST(many_grids_are_cut_to_fill_the_gaps),
        UNIT_TEST(few_grids_are_cut_along_several_axes),
        UNIT_TEST(thousands_of_ranks_are_even),
        UNIT_TEST(small_subspaces_travel_together),
        UNIT_TEST(routes_found_apart_sum_each_share_once),
        UNIT_TEST(no_message_reaches_two_gibibytes),
        UNIT_TEST(trees_reach_everyone_in_logarithmic_depth),
        UNIT_TEST(ranks_get_cores_of_their_own),
        UNIT_TEST(the_tightest_memory_limit_counts),
    };
    return unit_run("planning", tests, COUNT_OF(tests));
}
