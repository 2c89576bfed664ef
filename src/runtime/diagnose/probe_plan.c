#include "src/runtime/diagnose/probe_plan.h"

#include <math.h>

#include "src/base/base.h"

/* In seconds. A run's are those of the cheapest solver, so that any other has time to spare. */
static const double VALUE_STEP = 0.5e-9, VALUE_ROUND = 3e-9, GRID_ROUND = 4e-6;
static const double PROBE_GRID = 0.5e-6, PROBE_POINT = 12e-9, PROBE_NODE = 1.2e-9, EXCHANGE = 1e-4;

/* The probes may take this share of a run, and a time that its start dwarfs. */
static const double SHARE = 0.01, ALLOWANCE = 1e-3;

enum {
    MOST_VALUES = 1024, /* of all fields together */
    POINTS_FOR_TOLERANCE = 512,
    FEW_POINTS = 96,
    FEWEST_POINTS = 8,
    MANY_NODES = 64, /* with more to a point, even few points cost too much */
    WANTED_ROUNDS = 4,
    MOST_ROUNDS = 256
};

typedef struct {
    double run;
    double nodes; /* that a point reads, in all grids together */
} Costs;

static Costs costs_of(const Problem *problem)
{
    const Domain *domain = &problem->settings.domain;
    const ftct_scheme *scheme = problem->scheme;
    const double rounds = (double)problem->settings.combinations;
    const double values = problem_grid_bytes(problem) / sizeof(double);
    Costs costs = {.run = values * (VALUE_STEP * (double)problem->steps + VALUE_ROUND * rounds) +
                          (GRID_ROUND * (double)scheme->grid_count + EXCHANGE / 2) * rounds};
    for (size_t grid = 0; grid < scheme->grid_count; grid++) {
        double nodes = domain->fields;
        for (int axis = 0; axis < domain->dim; axis++)
            nodes *=
                MIN(domain->order, axis_points(domain->axes[axis], scheme->grids[grid].at[axis]));
        costs.nodes += nodes;
    }
    return costs;
}

/* A round before the last is probed twice: before its combination and after it. */
ProbePlan probe_plan_make(const Problem *problem)
{
    const Settings *settings = &problem->settings;
    const Costs costs = costs_of(problem);
    const double grids = (double)problem->scheme->grid_count,
                 rounds = (double)settings->combinations;
    const double budget = SHARE * costs.run + ALLOWANCE;
    const double point = PROBE_POINT * grids + PROBE_NODE * costs.nodes;

    /* Under a tolerance, a noisy estimate would cost more than any probes. */
    const double fewest =
        settings->tolerance > 0
            ? POINTS_FOR_TOLERANCE
            : MAX(FEW_POINTS * MIN(MANY_NODES * grids / costs.nodes, 1), FEWEST_POINTS);
    const double affordable = budget / (2 * MIN(rounds, WANTED_ROUNDS) - 1) / point;
    const double most = MAX((double)MOST_VALUES / settings->domain.fields, MIN(fewest, FEW_POINTS));
    const double points = settings->estimate_points != POINTS_AUTOMATIC
                              ? settings->estimate_points
                              : floor(fmin(fmax(affordable, fewest), most));

    const double passes = budget / (points * point + PROBE_GRID * grids + EXCHANGE);
    const double probed = fmin(fmax(floor((passes - 1) / 2), 1), MOST_ROUNDS);
    /* The first combination in a conserving basis also projects the initial values. */
    return (ProbePlan){.points = (size_t)points,
                       .rounds = settings->combinations,
                       .leading = settings->basis == BASIS_HAT ? 1 : 2,
                       .stride = (int64_t)ceil(rounds / probed)};
}

bool probe_plan_includes(const ProbePlan *plan, int64_t round)
{
    return round <= plan->leading || round == plan->rounds || (round - 1) % plan->stride == 0;
}
