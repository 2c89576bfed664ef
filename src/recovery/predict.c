#include "src/recovery/predict.h"

#include <math.h>

#include "src/base/base.h"

enum { MOST_ENUMERATED_GRIDS = 12, FEWEST_SAMPLES = 10, MOST_SAMPLES = 10000 };
static const double SAMPLING_EFFORT = 4e8;
static const double OUTCOME_EFFORT = 1e7;

typedef struct {
    const ftct_scheme *scheme;
    Policy policy;
    FaultModel faults;
    double grid_seconds;

    size_t candidate_count; /* the grids that may be dropped */
    size_t *candidates;
    double *probabilities; /* that each fails */
    bool *lost;
    Decision decision;
} Forecast;

static double layer_hazard(const Forecast *forecast, int layer)
{
    return fault_hazard(forecast->faults,
                        ldexp(forecast->grid_seconds, layer - forecast->scheme->top));
}

static double layer_failure(const Forecast *forecast, int layer)
{
    return -expm1(-layer_hazard(forecast, layer));
}

/* The paper's estimate, for recomputing the grids whose levels sum to at most `layer`. */
static double recomputation_share(const Forecast *forecast, int layer)
{
    const ftct_scheme *scheme = forecast->scheme;
    if (layer < 0)
        return 0;
    const double hazard = layer_hazard(forecast, layer);
    const double grids =
        layer < scheme->top ? pow((double)layer / scheme->top, scheme->dim - 1) : 1;
    return grids == 0 ? 0 : ldexp(grids, layer - scheme->top) * exp(hazard) * expm1(hazard);
}

/* A failed try lasts as long as a good one, so a grid repeats exp(hazard) - 1 times on average. */
static void sum_over_grids(const Forecast *forecast, Prediction *prediction)
{
    const ftct_scheme *scheme = forecast->scheme;
    double once = 0;
    double again = 0;
    double round_hazard = 0;
    for (size_t grid = 0; grid < scheme->grid_count; grid++) {
        const int layer = level_sum(scheme->grids[grid]);
        prediction->failed_grids += layer_failure(forecast, layer);
        round_hazard += layer_hazard(forecast, layer);
        once += ldexp(1, layer);
        if (policy_resubmits_at_once(&forecast->policy, scheme, grid))
            again += ldexp(expm1(layer_hazard(forecast, layer)), layer);
    }
    prediction->recomputation_summed =
        forecast->policy.recovery == RECOVERY_RESTART ? expm1(round_hazard) : again / once;
}

static ftct_status list_candidates(Forecast *forecast)
{
    const ftct_scheme *scheme = forecast->scheme;
    FTCT_TRY(ALLOCATE(forecast->candidates, scheme->grid_count));
    FTCT_TRY(ALLOCATE(forecast->probabilities, scheme->grid_count));
    FTCT_TRY(ALLOCATE(forecast->lost, scheme->grid_count));
    FTCT_TRY(ALLOCATE(forecast->decision.resubmit, scheme->grid_count));
    FTCT_TRY(ALLOCATE(forecast->decision.coefficients, scheme->grid_count));
    for (size_t grid = 0; grid < scheme->grid_count; grid++) {
        const double probability = layer_failure(forecast, level_sum(scheme->grids[grid]));
        if (probability == 0 || forecast->policy.recovery != RECOVERY_RECOMBINE ||
            policy_resubmits_at_once(&forecast->policy, scheme, grid))
            continue;
        forecast->probabilities[forecast->candidate_count] = probability;
        forecast->candidates[forecast->candidate_count++] = grid;
    }
    return FTCT_OK;
}

static ftct_status decide(Forecast *forecast)
{
    return policy_decide(&forecast->policy, forecast->scheme, forecast->lost, &forecast->decision);
}

static ftct_status enumerate_outcomes(Forecast *forecast, Prediction *prediction)
{
    prediction->outcomes = (size_t)1 << forecast->candidate_count;
    for (size_t outcome = 0; outcome < prediction->outcomes; outcome++) {
        double probability = 1;
        for (size_t i = 0; i < forecast->candidate_count; i++) {
            const bool lost = outcome >> i & 1;
            forecast->lost[forecast->candidates[i]] = lost;
            probability *= lost ? forecast->probabilities[i] : 1 - forecast->probabilities[i];
        }
        FTCT_TRY(decide(forecast));
        prediction->mean_factor += probability * (forecast->decision.bound_factor - 1);
    }
    return FTCT_OK;
}

/* Draws an outcome in which at least one grid fails, which happens with probability `any`. */
static void draw_outcome(Forecast *forecast, double any, uint64_t *random)
{
    const double first = any * random_uniform(random);
    double so_far = 0; /* the probability that one of the grids so far fails */
    for (size_t i = 0; i < forecast->candidate_count; i++) {
        const double probability = forecast->probabilities[i];
        const bool after_first = so_far >= first;
        so_far += (1 - so_far) * probability;
        forecast->lost[forecast->candidates[i]] =
            after_first ? random_uniform(random) < probability : so_far >= first;
    }
}

/* The outcome without failures is counted exactly, so that rare faults are sampled well too. */
static ftct_status sample_outcomes(Forecast *forecast, uint64_t seed, Prediction *prediction)
{
    double any = 0;
    for (size_t i = 0; i < forecast->candidate_count; i++)
        any += (1 - any) * forecast->probabilities[i];

    double count = 0;
    double mean = 0;
    double squares = 0;
    double work = 0;
    while (count < FEWEST_SAMPLES || (count < MOST_SAMPLES && work < SAMPLING_EFFORT)) {
        draw_outcome(forecast, any, &seed);
        FTCT_TRY(decide(forecast));
        work += forecast->decision.work;
        const double step = forecast->decision.bound_factor - 1 - mean;
        mean += step / ++count;
        squares += step * step * (count - 1) / count;
    }
    prediction->mean_factor += any * mean;
    prediction->standard_error = any * sqrt(squares / (count - 1) / count);
    prediction->outcomes = (size_t)count;
    return FTCT_OK;
}

ftct_status predict(const Policy *policy, const ftct_scheme *scheme, FaultModel faults,
                    double grid_seconds, uint64_t seed, Prediction *prediction)
{
    Forecast forecast = {
        .scheme = scheme, .policy = *policy, .faults = faults, .grid_seconds = grid_seconds};
    forecast.policy.effort = OUTCOME_EFFORT;
    const double top = layer_failure(&forecast, scheme->top);
    const double second = layer_failure(&forecast, scheme->top - 1);
    *prediction = (Prediction){
        .one_layer_factor = 1 + 3 * top,
        .two_layer_factor = MIN(16, 1 + 3 * (top + (scheme->dim + 4) * second)),
        .mean_factor = 1,
        .recomputation = recomputation_share(&forecast, scheme->top - scheme->drop_layers),
        .recomputation_all = recomputation_share(&forecast, scheme->top)};
    sum_over_grids(&forecast, prediction);

    ftct_status status = list_candidates(&forecast);
    if (status == FTCT_OK)
        status = forecast.candidate_count <= MOST_ENUMERATED_GRIDS
                     ? enumerate_outcomes(&forecast, prediction)
                     : sample_outcomes(&forecast, seed, prediction);
    free(forecast.candidates);
    free(forecast.probabilities);
    free(forecast.lost);
    free(forecast.decision.resubmit);
    free(forecast.decision.coefficients);
    return status;
}
