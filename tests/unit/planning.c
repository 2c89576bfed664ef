/* Layout, placement and routes, and the sharing of cores and memory: all without StarPU. */
#include <sys/stat.h>

#include "src/base/memory_room.h"
#include "src/plan/placement.h"
#include "src/plan/plan.h"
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
    REQUIRE_OK(placement_improve(&plan->layout, costs, 2, (double[]){2, 1}, plan->owners));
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

static void no_message_reaches_two_gibibytes(void)
{
    ftct_plan *plan = PLAN(3, "lmin", "15,15", "lmax", "17,17");
    Routes routes;
    REQUIRE_OK(routes_create(&plan->layout, (RouteRequest){3, plan->owners, plan->owners, false},
                             &routes));
    double values = 0;
    for (size_t i = 0; i < routes.bundle_count; i++) {
        CU_ASSERT(routes.bundles[i].length * 8 < INT32_MAX);
        values += (double)routes.bundles[i].length;
    }
    CU_ASSERT(values == 0x1p33); /* 1 + 2 + 5 times the coarsest grid */
    routes_clear(&routes);
    ftct_plan_free(plan);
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
        UNIT_TEST(no_message_reaches_two_gibibytes),
        UNIT_TEST(trees_reach_everyone_in_logarithmic_depth),
        UNIT_TEST(ranks_get_cores_of_their_own),
        UNIT_TEST(the_tightest_memory_limit_counts),
    };
    return unit_run("planning", tests, COUNT_OF(tests));
}
