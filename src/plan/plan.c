#include "src/plan/plan.h"

#include "src/base/base.h"
#include "src/plan/placement.h"

enum { MOST_RANKS = 1 << 22 };

static void assess_slabs(const ftct_plan *plan, const int *owners, RankPlan *shares)
{
    const Layout *layout = &plan->layout;
    double total_cost = 0;
    for (size_t slab = 0; slab < layout->slab_count; slab++)
        total_cost += layout->slabs[slab].cost;
    for (size_t slab = 0; slab < layout->slab_count; slab++) {
        const SlabShape *shape = &layout->slabs[slab].shape;
        RankPlan *share = &shares[owners[slab]];
        const int64_t capacity = slab_capacity(shape), scratch = hierarchy_scratch(shape);
        share->slabs++;
        share->load += layout->slabs[slab].cost / total_cost * plan->ranks;
        share->held_bytes += (double)(capacity + slab_mailbox_values(shape)) * sizeof(double);
        /* A solver is expected to want up to one more copy of its grid. */
        share->scratch_bytes =
            MAX(share->scratch_bytes, (double)MAX(capacity, scratch) * sizeof(double));
    }
}

static ftct_status assess_bundles(const ftct_plan *plan, const int *owners, bool partial,
                                  RankPlan *shares)
{
    const Settings *settings = &plan->problem.settings;
    Routes routes;
    const ftct_status status =
        routes_create(&plan->layout, (RouteRequest){plan->ranks, owners, owners, partial}, &routes);
    /* Other bases are measured through a second sparse grid, in the hat basis. */
    const int copies =
        !partial && settings->basis != BASIS_HAT && plan->problem.solver->exact ? 2 : 1;
    for (size_t i = 0; status == FTCT_OK && i < routes.bundle_count; i++) {
        const Bundle *bundle = &routes.bundles[i];
        const double bytes = (double)bundle->length * sizeof(double);
        const int packets = settings->compression > 0 && bundle->member_count > 1;
        for (int member = 0; member < bundle->member_count; member++) {
            const TreeNode node = bundle_tree_node(bundle, member);
            RankPlan *share = &shares[bundle->members[member]];
            share->held_bytes += bytes * (1 + node.child_count + packets) * copies;
            if (!partial)
                share->bytes_sent += bytes * (node.child_count + (node.parent >= 0));
        }
    }
    routes_clear(&routes);
    return status;
}

ftct_status plan_assess(const ftct_plan *plan, const int *owners, RankPlan *shares)
{
    for (int rank = 0; rank < plan->ranks; rank++)
        shares[rank] = (RankPlan){0};
    assess_slabs(plan, owners, shares);
    if (plan->problem.settings.partial_combinations > 0)
        FTCT_TRY(assess_bundles(plan, owners, true, shares));
    return assess_bundles(plan, owners, false, shares);
}

ftct_status plan_build(ftct_plan *plan, int ranks)
{
    if (ranks < 1 || ranks > MOST_RANKS)
        return ftct_fail(FTCT_BAD_INPUT, "cannot plan for %d ranks; give from 1 to %d", ranks,
                         MOST_RANKS);
    plan->ranks = ranks;
    FTCT_TRY(layout_create(&plan->problem, ranks, &plan->layout));
    FTCT_TRY(ALLOCATE(plan->owners, plan->layout.slab_count));
    FTCT_TRY(ALLOCATE(plan->shares, (size_t)ranks));
    FTCT_TRY(placement_choose(&plan->layout, ranks, plan->owners));

    /* At best, an all-reduce moves each value to and from all ranks but one. */
    for (size_t tile = 0; tile < plan->layout.tile_count; tile++)
        plan->bytes_allreduce +=
            2.0 * (ranks - 1) * (double)box_values(&plan->layout.tiles[tile].box) * sizeof(double);
    return plan_assess(plan, plan->owners, plan->shares);
}

void plan_clear(ftct_plan *plan)
{
    free(plan->shares);
    free(plan->owners);
    layout_clear(&plan->layout);
    problem_clear(&plan->problem);
}

ftct_status ftct_plan_create(const ftct_options *options, const ftct_solver *solver, int ranks,
                             ftct_plan **plan)
{
    FTCT_TRY(ALLOCATE(*plan, 1));
    ftct_status status = problem_read(options, solver, &(*plan)->problem);
    if (status == FTCT_OK)
        status = plan_build(*plan, ranks);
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

double ftct_plan_bytes_allreduce(const ftct_plan *plan)
{
    return plan->bytes_allreduce;
}
