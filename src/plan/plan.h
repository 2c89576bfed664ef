/* Who holds what, and what that costs. A run starts from the same plan that `ftct scheme` shows. */
#ifndef FTCT_PLAN_INTERNAL_H
#define FTCT_PLAN_INTERNAL_H

#include "ftct/plan.h"
#include "src/plan/routes.h"

typedef struct {
    size_t slabs;
    double load;
    double held_bytes;    /* slabs, halos, bundles, inboxes, and the tables that describe them */
    double scratch_bytes; /* for each worker */
    double bytes_sent;    /* in a full combination */
    size_t messages;      /* that carry those */
} RankPlan;

struct ftct_plan {
    Problem problem;
    int ranks;
    Groups groups; /* of a solver that is itself parallel */
    Layout layout;
    int *owners;
    double bytes_allreduce;
    RankPlan *shares; /* of all ranks; NULL in a run, where each assesses only its own */
};

/* Gives a plan that has its problem a layout and owners, and groups unless it has them. */
ftct_status plan_build(ftct_plan *plan, int ranks);
void plan_clear(ftct_plan *plan);

/* Leaves it only its problem. */
void plan_unbuild(ftct_plan *plan);

/* What one rank needs, at a cost that hardly grows with the others. */
ftct_status plan_assess_rank(const ftct_plan *plan, int rank, RankPlan *share);

#endif
