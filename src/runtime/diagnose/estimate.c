#include "src/runtime/diagnose/estimate.h"

#include <math.h>
#include <string.h>

#include "codelets/kernels/finite.h"
#include "src/base/base.h"
#include "src/runtime/diagnose/probes.h"

enum { MEMORY_VERSION = 1, MEMORY_HEAD = sizeof(EstimateMemory) / sizeof(double) };

/* An error is large from this share of the solution's spread, and is rounding up to that share of
 * its size. */
static const double LARGE = 0.2, ROUNDING = 1e-11;

static const Problem *problem_of(const Estimate *estimate)
{
    return estimate->probes.grids->context.distribution.problem;
}

/* An exchange has the comparisons at the end of a round, the change that losses made, and then the
 * rims at its start. */
static size_t loss_row(const Estimate *estimate)
{
    return comparison_count(problem_of(estimate)->scheme);
}

static size_t row_count(const Estimate *estimate)
{
    return loss_row(estimate) + 1 + RIM_COMPARISONS;
}

double *estimate_pending_losses(const Estimate *estimate)
{
    return estimate->memory->values + RIM_COMPARISONS * estimate->probes.width;
}

/* A run that has no jump to go by, as after a checkpoint of release 1.0, does not wait for one. */
static bool probes_end_of(const Estimate *estimate, int64_t round)
{
    const EstimateMemory *memory = estimate->memory;
    const bool lacks_jump = memory->tally.jumps_until == 0 && memory->awaited_round == 0;
    return probe_plan_includes(&estimate->plan, round) || memory->is_current == 0 ||
           (lacks_jump && problem_of(estimate)->steps > 0);
}

static void arm_round(Estimate *estimate, int64_t round)
{
    const bool is_due = round <= estimate->plan.rounds;
    const bool guides_growth =
        problem_of(estimate)->settings.tolerance > 0 && round == estimate->plan.rounds;
    passing_probes_arm(&estimate->probes, MOMENT_START,
                       is_due && (estimate->memory->awaited_round > 0 || guides_growth));
    passing_probes_arm(&estimate->probes, MOMENT_END, is_due && probes_end_of(estimate, round));
}

static ErrorFigures figures_after(const Estimate *estimate, int64_t round)
{
    const Problem *problem = problem_of(estimate);
    ErrorFigures figures = error_tally_figures(
        &estimate->memory->tally, (double)round_steps_plan(problem, round - 1).first_step,
        problem->settings.domain.order);
    figures.error += estimate->memory->inherited;
    return figures;
}

ErrorFigures estimate_projection(const Estimate *estimate)
{
    return figures_after(estimate, estimate->plan.rounds);
}

static void publish(Estimate *estimate, int64_t round)
{
    const EstimateMemory *memory = estimate->memory;
    Metadata *state = estimate->state;
    estimate->figures = figures_after(estimate, round);
    state->error_estimate = estimate->figures.error + estimate->figures.losses;
    state->has_estimate = memory->is_current > 0 && is_finite(state->error_estimate) &&
                          (round == 1 || state->steps == 0 || memory->tally.jumps_until > 0);
}

/* A checkpoint's memory serves as far as it fits this run. */
static ftct_status recall(Estimate *estimate, double inherited)
{
    Metadata *state = estimate->state;
    const size_t length =
        MEMORY_HEAD + RIM_COMPARISONS * estimate->probes.width + state->grid_count;
    const EstimateMemory *stored = (const EstimateMemory *)state->estimate_memory;
    double *room = NULL;
    FTCT_TRY(ALLOCATE(room, length));
    EstimateMemory *memory = estimate->memory = (EstimateMemory *)room;
    *memory = (EstimateMemory){.version = MEMORY_VERSION, .inherited = inherited};
    if (state->estimate_memory_length >= MEMORY_HEAD && stored->version == MEMORY_VERSION) {
        const bool fits =
            state->estimate_memory_length == length &&
            stored->points == (double)estimate->plan.points &&
            (stored->awaited_round == 0 || stored->awaited_round == (double)state->round);
        memcpy(room, stored, (fits ? length : MEMORY_HEAD) * sizeof *room);
        memory->awaited_round = fits ? memory->awaited_round : 0;
    }
    memory->points = (double)estimate->plan.points;
    free(state->estimate_memory);
    state->estimate_memory = room;
    state->estimate_memory_length = length;
    return FTCT_OK;
}

ftct_status estimate_open(LocalGrids *grids, Metadata *state, double inherited, Estimate *estimate)
{
    const Problem *problem = grids->context.distribution.problem;
    const ftct_scheme *scheme = problem->scheme;
    *estimate = (Estimate){.state = state, .plan = probe_plan_make(problem)};
    FTCT_TRY(ALLOCATE(estimate->comparisons, comparison_count(scheme) * scheme->grid_count));
    FTCT_TRY(comparisons_find(scheme, estimate->comparisons, &estimate->obstacle));
    if (estimate->plan.points == 0)
        estimate->obstacle = OBSTACLE_NO_POINTS;
    if (estimate->obstacle != OBSTACLE_NONE) {
        state->estimate_memory_length = 0;
        return FTCT_OK;
    }
    FTCT_TRY(passing_probes_create(grids, estimate->plan.points, &estimate->probes));
    FTCT_TRY(ALLOCATE(estimate->weights, row_count(estimate) * scheme->grid_count));
    FTCT_TRY(ALLOCATE(estimate->sums, row_count(estimate) * estimate->probes.width));
    FTCT_TRY(ALLOCATE(estimate->lost, scheme->grid_count));
    FTCT_TRY(ALLOCATE(estimate->lost_before, scheme->grid_count));
    FTCT_TRY(recall(estimate, inherited));
    if (state->round > 0)
        publish(estimate, state->round);
    arm_round(estimate, state->round + 1);
    return FTCT_OK;
}

void estimate_clear(Estimate *estimate)
{
    passing_probes_clear(&estimate->probes);
    free(estimate->comparisons);
    free(estimate->weights);
    free(estimate->sums);
    free(estimate->lost);
    free(estimate->lost_before);
}

static bool any_of(const bool *flags, size_t count)
{
    return memchr(flags, true, count) != NULL;
}

/* Sums the probes of one moment into rows of the exchange, with stand-ins for the lost grids. */
static ftct_status sum_rows(Estimate *estimate, Moment moment, size_t first, size_t count,
                            const bool *lost)
{
    const ftct_scheme *scheme = problem_of(estimate)->scheme;
    const WeightedSums sums = {count, estimate->weights + first * scheme->grid_count};
    if (any_of(lost, scheme->grid_count))
        FTCT_TRY(stand_ins_apply(scheme, lost, estimate->memory->stand_in_ratio, sums));
    passing_probes_sum(&estimate->probes, moment, sums,
                       estimate->sums + first * estimate->probes.width);
    return FTCT_OK;
}

/* The rims must be those of the round before, with the same stand-ins. */
static ftct_status sum_start(Estimate *estimate)
{
    const ftct_scheme *scheme = problem_of(estimate)->scheme;
    const Metadata *state = estimate->state;
    memset(estimate->lost_before, false, scheme->grid_count * sizeof *estimate->lost_before);
    for (size_t i = state->fault_count; i-- > 0 && state->faults[i].round == state->round;) {
        const size_t grid = scheme_grid_index(scheme, state->faults[i].level);
        if (grid != NOT_IN_SCHEME)
            estimate->lost_before[grid] = state->faults[i].dropped;
    }
    const size_t first = loss_row(estimate) + 1;
    memcpy(estimate->weights + first * scheme->grid_count, estimate->comparisons,
           RIM_COMPARISONS * scheme->grid_count * sizeof *estimate->weights);
    return sum_rows(estimate, MOMENT_START, first, RIM_COMPARISONS, estimate->lost_before);
}

static ftct_status sum_end(Estimate *estimate)
{
    const size_t grids = estimate->state->grid_count, rows = loss_row(estimate);
    memcpy(estimate->weights, estimate->comparisons, rows * grids * sizeof *estimate->weights);
    memcpy(estimate->weights + rows * grids, estimate_pending_losses(estimate),
           grids * sizeof *estimate->weights);
    return sum_rows(estimate, MOMENT_END, 0, rows + 1, estimate->lost);
}

/* Before the ratio has been seen, stand-ins take that between first and second order. */
double estimate_stand_in_ratio(const Estimate *estimate)
{
    const bool seen = estimate->memory->tally.rims[COMPARE_OUTER] > 0;
    return seen ? fmax(estimate->figures.ratio, 2) : 3;
}

static ftct_status exchange(Estimate *estimate, bool start, bool end)
{
    const size_t length = row_count(estimate) * estimate->probes.width;
    memset(estimate->sums, 0, length * sizeof *estimate->sums);
    ftct_status status = start ? sum_start(estimate) : FTCT_OK;
    if (status == FTCT_OK && end) {
        estimate->memory->stand_in_ratio = estimate_stand_in_ratio(estimate);
        status = sum_end(estimate);
    }
    return comm_allreduce(&estimate->probes.grids->context.platform->comm, status, ALLREDUCE_SUM,
                          estimate->sums, length);
}

static double size_of_row(const Estimate *estimate, size_t row)
{
    return probes_mean_size(estimate->sums + row * estimate->probes.width, estimate->probes.width);
}

static double spread_of_solution(const Estimate *estimate)
{
    const size_t width = estimate->probes.width, fields = width / estimate->probes.count;
    const double *values = estimate->sums + COMPARE_SOLUTION * width;
    double spread = 0;
    for (size_t field = 0; field < fields; field++) {
        double mean = 0;
        for (size_t i = field; i < width; i += fields)
            mean += values[i] / (double)estimate->probes.count;
        for (size_t i = field; i < width; i += fields)
            spread += fabs(values[i] - mean) / (double)width;
    }
    return spread;
}

static void read_start(Estimate *estimate)
{
    EstimateMemory *memory = estimate->memory;
    const size_t width = estimate->probes.width, first = loss_row(estimate) + 1;
    for (size_t i = 0; i < RIM_COMPARISONS * width; i++)
        estimate->sums[first * width + i] -= memory->values[i];
    double jumps[RIM_COMPARISONS];
    for (size_t rim = 0; rim < RIM_COMPARISONS; rim++)
        jumps[rim] = size_of_row(estimate, first + rim);
    const RoundSteps round = round_steps_plan(problem_of(estimate), estimate->state->round - 1);
    if (is_finite(probes_mean_size(jumps, RIM_COMPARISONS)))
        error_tally_add_jumps(&memory->tally, jumps, (double)round.first_step,
                              (double)round.last_step);
}

/* False if some lost grid had no stand-in. */
static bool read_end(Estimate *estimate)
{
    const size_t width = estimate->probes.width;
    if (!is_finite(probes_mean_size(estimate->sums, COMPARE_AXIS * width) +
                   size_of_row(estimate, loss_row(estimate))))
        return false;
    ErrorTally *tally = &estimate->memory->tally;
    tally->size = size_of_row(estimate, COMPARE_SOLUTION);
    tally->spread = spread_of_solution(estimate);
    for (size_t rim = 0; rim < RIM_COMPARISONS; rim++)
        tally->rims[rim] = size_of_row(estimate, rim);
    for (int axis = 0; axis < estimate->state->domain.dim; axis++)
        tally->axes[axis] = size_of_row(estimate, COMPARE_AXIS + (size_t)axis);
    error_tally_add_loss(tally, size_of_row(estimate, loss_row(estimate)));
    memset(estimate_pending_losses(estimate), 0, estimate->state->grid_count * sizeof(double));
    memcpy(estimate->memory->values, estimate->sums, RIM_COMPARISONS * width * sizeof(double));
    return true;
}

/* A large error is in the solution for good, but levels may converge again. */
static void judge(Estimate *estimate, double time)
{
    EstimateMemory *memory = estimate->memory;
    const double error = estimate->state->error_estimate;
    if (memory->doubt == DOUBT_LARGE_ERROR || !estimate->state->has_estimate)
        return;
    Doubt doubt = estimate->figures.ratio < LEAST_RATIO ? DOUBT_NO_CONVERGENCE : DOUBT_NONE;
    if (error > LARGE * memory->tally.spread)
        doubt = DOUBT_LARGE_ERROR;
    if (error <= ROUNDING * memory->tally.size)
        doubt = DOUBT_NONE;
    if (memory->doubt == DOUBT_NONE)
        memory->doubted_from = time;
    if (memory->doubt != (double)doubt)
        memcpy(memory->doubted_axes, memory->tally.axes, sizeof memory->doubted_axes);
    memory->doubt = doubt;
}

ftct_status estimate_measure(Estimate *estimate, const double *coefficients)
{
    EstimateMemory *memory = estimate->memory;
    const ftct_scheme *scheme = problem_of(estimate)->scheme;
    const RoundSteps *round = &estimate->probes.grids->context.round;
    for (size_t grid = 0; grid < scheme->grid_count; grid++)
        estimate_pending_losses(estimate)[grid] += coefficients[grid] - scheme->coefficients[grid];

    const bool start = memory->awaited_round > 0, end = probes_end_of(estimate, round->number);
    if (start || end)
        FTCT_TRY(exchange(estimate, start, end));
    if (start)
        read_start(estimate);
    if (end)
        memory->is_current = read_end(estimate);
    memory->awaited_round = end && memory->is_current > 0 ? (double)round->number : 0;
    publish(estimate, round->number);
    judge(estimate, round->end_time);
    arm_round(estimate, round->number + 1);
    return FTCT_OK;
}
