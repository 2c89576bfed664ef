#include "src/runtime/tolerance_review.h"

#include <math.h>
#include <string.h>

#include "codelets/kernels/finite.h"
#include "src/base/base.h"
#include "src/plan/growth.h"
#include "src/runtime/diagnose/contributions.h"
#include "src/runtime/diagnose/probes.h"
#include "src/runtime/parts.h"

/* Shares of the tolerance: what a new scheme aims at, so that it seldom just misses; what losses
 * may always take; and what an estimate must be under if it is large beside the solution, and its
 * levels do not converge. */
static const double AIM = 0.93, LOSS_SHARE = 0.03, UNSURE_SHARE = 0.1;

/* A scheme that has just missed is followed by one that is clearly better. */
static const double LEAST_GAIN = 0.7;

bool tolerance_is_met(const ftct_run *run)
{
    const bool is_unsure = run->estimate.memory &&
                           run->estimate.memory->doubt == DOUBT_LARGE_ERROR &&
                           run->estimate.figures.ratio < LEAST_RATIO;
    return run->state.has_estimate &&
           run->state.error_estimate <=
               run->plan.problem.settings.tolerance * (is_unsure ? UNSURE_SHARE : 1);
}

/* What every rank knows of the grids' own results. The arrays have an entry a grid. */
typedef struct {
    ftct_run *run;
    GridValues values;
    double *contributions, *weights;
    bool *flags;
} Review;

static ftct_status review_open(ftct_run *run, size_t moments, Review *review)
{
    const ftct_scheme *scheme = run->plan.problem.scheme;
    *review = (Review){.run = run, .values = {scheme, run->estimate.probes.width, NULL}};
    FTCT_TRY(ALLOCATE(review->values.rows, moments * scheme->grid_count * review->values.width));
    FTCT_TRY(ALLOCATE(review->contributions, scheme->grid_count));
    FTCT_TRY(ALLOCATE(review->weights, scheme->grid_count));
    return ALLOCATE(review->flags, scheme->grid_count);
}

static void review_clear(Review *review)
{
    free(review->values.rows);
    free(review->contributions);
    free(review->weights);
    free(review->flags);
}

static double size_of(const Review *review, GridValues values, Comparison comparison)
{
    return grid_values_size(values, review->run->estimate.comparisons +
                                        comparison * values.scheme->grid_count);
}

/* The most that the losses since the last probes may change the solution by. */
static double allowance_for_losses(const Review *review)
{
    const ftct_run *run = review->run;
    const double tolerance = run->plan.problem.settings.tolerance;
    ErrorTally own = {0};
    for (Comparison rim = 0; rim < (Comparison)RIM_COMPARISONS; rim++)
        own.rims[rim] = size_of(review, review->values, rim);
    const double so_far = error_tally_figures(&own, 0, run->state.domain.order).error;
    if (so_far > 2 * tolerance) /* this scheme only has to show the way to the next */
        return so_far;

    ErrorFigures end = estimate_projection(&run->estimate);
    if (run->estimate.memory->tally.jumps_until == 0)
        end.error = run->estimate.memory->inherited + so_far * (double)run->state.combinations;
    return fmax((tolerance - end.error) / 2, LOSS_SHARE * tolerance) -
           run->estimate.memory->tally.losses.plain;
}

static double cost_of(const Review *review, const double *coefficients)
{
    const ftct_scheme *scheme = review->values.scheme;
    const double *pending = estimate_pending_losses(&review->run->estimate);
    for (size_t grid = 0; grid < scheme->grid_count; grid++)
        review->weights[grid] = pending[grid] + coefficients[grid] - scheme->coefficients[grid];
    return grid_values_size(review->values, review->weights);
}

/* The lost grid that is missed most: by preference one without a stand-in, and then one that has a
 * coefficient. NOT_IN_SCHEME if none is left. */
static size_t dearest_loss(const Review *review)
{
    const RoundState *round = &review->run->round;
    size_t dearest = NOT_IN_SCHEME;
    double most = -1;
    for (size_t grid = 0; grid < round->scheme->grid_count; grid++) {
        if (!round->lost[grid])
            continue;
        if (!is_finite(review->values.rows[grid * review->values.width]))
            return grid;
        const double worth =
            review->contributions[grid] * (round->scheme->coefficients[grid] != 0 ? 1 : 1e-6);
        if (dearest == NOT_IN_SCHEME || worth > most) {
            most = worth;
            dearest = grid;
        }
    }
    return dearest;
}

static ftct_status weigh_losses(Review *review, RoundAction *action)
{
    RoundState *round = &review->run->round;
    const size_t grids = round->scheme->grid_count;
    round_state_list_failed(round, review->flags);
    FTCT_TRY(grid_values_stand_in(review->values, review->flags,
                                  estimate_stand_in_ratio(&review->run->estimate)));
    FTCT_TRY(contributions_add(review->values, 1, review->contributions));
    /* A grid without a stand-in would leave the run without an estimate. */
    const bool all_stand_in = is_finite(probes_mean_size(review->contributions, grids));
    const double allowance = all_stand_in ? fmax(allowance_for_losses(review), 0) : -1;
    for (size_t grid; (grid = dearest_loss(review)) != NOT_IN_SCHEME;) {
        if (all_stand_in && cost_of(review, round->decision.coefficients) <= allowance)
            break;
        FTCT_TRY(round_state_reclaim(round, grid, action));
    }
    return FTCT_OK;
}

ftct_status tolerance_review_losses(ftct_run *run, RoundAction *action)
{
    if (run->plan.problem.settings.tolerance == 0 || !run->estimate.memory ||
        !round_state_any_failed(&run->round))
        return FTCT_OK;
    const PassingProbes *passing = &run->estimate.probes;
    const Probes probes = {.point_count = passing->count, .points = passing->points};
    Review review;
    ftct_status status = comm_agree(&run->platform.comm, review_open(run, 1, &review));
    if (status == FTCT_OK)
        status = probes_read_own(&probes, &run->grids, review.values.rows);
    if (status == FTCT_OK && review.flags)
        status = comm_agree(&run->platform.comm, weigh_losses(&review, action));
    review_clear(&review);
    return status;
}

/* What a grid's contribution changed by in the last round stands for its share of the errors that
 * the earlier rounds have left. */
static ftct_status find_contributions(Review *review)
{
    const Estimate *estimate = &review->run->estimate;
    const GridValues end = review->values;
    const size_t length = end.scheme->grid_count * end.width;
    const GridValues change = {end.scheme, end.width, end.rows + length};
    const double ratio = estimate_stand_in_ratio(estimate);
    round_state_list_failed(&review->run->round, review->flags);
    FTCT_TRY(grid_values_stand_in(end, review->flags, ratio));
    FTCT_TRY(contributions_add(end, 1, review->contributions));
    if (review->run->state.round == 0)
        return FTCT_OK;
    FTCT_TRY(grid_values_stand_in(change, review->flags, ratio));
    for (size_t i = 0; i < length; i++)
        change.rows[i] -= end.rows[i];
    const double changed = size_of(review, change, COMPARE_RIM);
    const double earlier = estimate->figures.rim - estimate->memory->tally.rims[COMPARE_RIM];
    return changed > 0 ? contributions_add(change, earlier / changed, review->contributions)
                       : FTCT_OK;
}

/* Even at the best rate, and along one axis alone, the largest grid could not be held. */
static bool is_hopeless(const ftct_run *run, double memory)
{
    const Problem *problem = &run->plan.problem;
    const Domain *domain = &problem->settings.domain;
    const double growth =
        pow(run->state.error_estimate / problem->settings.tolerance, 1.0 / domain->order);
    return run->estimate.memory->doubt == DOUBT_NONE &&
           growth * problem_grid_bytes(problem) / 4 > memory;
}

static ftct_status choose_next(Review *review)
{
    ftct_run *run = review->run;
    Search *search = &run->search;
    const Problem *problem = &run->plan.problem;
    const Estimate *estimate = &run->estimate;
    const double error = estimate->figures.error - estimate->memory->inherited;
    const double wanted = AIM * (problem->settings.tolerance - estimate->memory->inherited);
    GrowthRequest request = {.problem = problem,
                             .contributions = review->contributions,
                             .error = error,
                             .goal = fmin(wanted, LEAST_GAIN * error),
                             .ratio = fmax(estimate->figures.ratio, 2),
                             .most_bytes = search->room};
    FTCT_TRY(comm_allreduce(&run->platform.comm, find_contributions(review), ALLREDUCE_SUM,
                            &request.most_bytes, 1));
    search->lacks_memory = is_hopeless(run, request.most_bytes);
    if (search->lacks_memory)
        return FTCT_OK;
    for (double headroom = 0; headroom < 1;) {
        ftct_scheme_free(search->next);
        FTCT_TRY(comm_agree(&run->platform.comm,
                            growth_choose(&request, &search->next, &search->lacks_memory)));
        if (!search->next)
            return FTCT_OK;
        FTCT_TRY(parts_headroom(run, search->next, &headroom));
        Problem next = *problem;
        next.scheme = search->next;
        request.most_bytes = 0.95 * headroom * problem_grid_bytes(&next);
    }
    return FTCT_OK;
}

static ftct_status share_values(Review *review)
{
    const PassingProbes *probes = &review->run->estimate.probes;
    const size_t length = review->values.scheme->grid_count * probes->width;
    passing_probes_list(probes, MOMENT_END, review->values.rows);
    passing_probes_list(probes, MOMENT_START, review->values.rows + length);
    return comm_allreduce(&review->run->platform.comm, FTCT_OK, ALLREDUCE_SUM, review->values.rows,
                          2 * length);
}

ftct_status tolerance_review_scheme(ftct_run *run)
{
    if (run->plan.problem.settings.tolerance == 0 || ftct_run_rounds_left(run) > 1 ||
        !run->state.has_estimate || tolerance_is_met(run))
        return FTCT_OK;
    Review review;
    ftct_status status = comm_agree(&run->platform.comm, review_open(run, MOMENT_COUNT, &review));
    if (status == FTCT_OK && review.flags)
        status = share_values(&review);
    if (status == FTCT_OK && review.flags)
        status = choose_next(&review);
    review_clear(&review);
    return status;
}
