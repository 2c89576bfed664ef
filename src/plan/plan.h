/* Who holds what, and what that costs. A run starts from the same plan that `ftct scheme` shows. */
#ifndef FTCT_PLAN_INTERNAL_H
#define FTCT_PLAN_INTERNAL_H

#include "ftct/plan.h"
#include "src/plan/routes.h"

typedef struct {
    size_t slabs;
    double load;
    double held_bytes;    /* slabs, halos, bundles and the room to receive them */
    double scratch_bytes; /* for each worker */
    double bytes_sent;    /* in a full combination */
} RankPlan;

struct ftct_plan {
    Problem problem;
    int ranks;
    Layout layout;
    int *owners;
    RankPlan *shares;
    double bytes_allreduce;
};

/* Completes a plan that has its problem. */
ftct_status plan_build(ftct_plan *plan, int ranks);
void plan_clear(ftct_plan *plan);

/* What each rank would need under other owners. */
ftct_status plan_assess(const ftct_plan *plan, const int *owners, RankPlan *shares);

#endif
