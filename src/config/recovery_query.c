/* The public functions that put the options' losses and fault model to the recovery policy. */
#include <math.h>

#include "codelets/kernels/finite.h"
#include "ftct/predict.h"
#include "src/base/base.h"
#include "src/config/options.h"
#include "src/config/settings.h"
#include "src/recovery/predict.h"

ftct_status ftct_scheme_losses(const ftct_scheme *scheme, const ftct_options *options, bool *lost)
{
    Settings settings;
    FTCT_TRY(options_settings(options, &settings));
    for (size_t grid = 0; grid < scheme->grid_count; grid++)
        lost[grid] = false;
    for (size_t i = 0; i < settings.loss_count; i++) {
        const PlannedLoss *loss = &settings.losses[i];
        if (loss->round != settings.losses[0].round || loss->stage != settings.losses[0].stage)
            return ftct_fail(FTCT_BAD_INPUT, "--lose names several rounds, but each has "
                                             "coefficients of its own; give one round's losses");
        const size_t grid = scheme_grid_index(scheme, loss->level);
        if (grid == NOT_IN_SCHEME)
            return ftct_fail(FTCT_BAD_INPUT,
                             "--lose %s names no grid of the scheme; `ftct scheme` without --lose "
                             "lists them",
                             level_text(loss->level, scheme->dim).text);
        lost[grid] = true;
    }
    return FTCT_OK;
}

ftct_status ftct_scheme_recover(const ftct_scheme *scheme, const ftct_options *options,
                                const bool *lost, bool *resubmit, double *coefficients,
                                double *bound_factor, bool *optimal)
{
    Decision decision = {0};
    decision.coefficients = coefficients;
    FTCT_TRY(ALLOCATE(decision.resubmit, scheme->grid_count));
    const Policy policy = options_policy(options);
    const ftct_status status = policy_decide(&policy, scheme, lost, &decision);
    for (size_t grid = 0; grid < scheme->grid_count && resubmit; grid++)
        resubmit[grid] = decision.resubmit[grid];
    if (bound_factor)
        *bound_factor = decision.bound_factor;
    if (optimal)
        *optimal = decision.optimal;
    free(decision.resubmit);
    return status;
}

struct ftct_prediction {
    Prediction figures;
};

ftct_status ftct_prediction_create(const ftct_scheme *scheme, const ftct_options *options,
                                   double grid_seconds, ftct_prediction **prediction)
{
    *prediction = NULL;
    Settings settings;
    FTCT_TRY(options_settings(options, &settings));
    if (!(grid_seconds > 0) || is_infinite(grid_seconds))
        return ftct_fail(FTCT_BAD_INPUT, "a grid cannot take %g seconds; give a time above 0",
                         grid_seconds);
    Prediction figures;
    FTCT_TRY(
        predict(&settings.policy, scheme, settings.faults, grid_seconds, settings.seed, &figures));
    FTCT_TRY(ALLOCATE(*prediction, 1));
    (*prediction)->figures = figures;
    return FTCT_OK;
}

void ftct_prediction_free(ftct_prediction *prediction)
{
    free(prediction);
}

bool ftct_prediction_figure(const ftct_prediction *prediction, size_t index, const char **key,
                            const char **meaning, double *value)
{
    const Prediction *found = &prediction->figures;
    const struct {
        const char *key, *meaning;
        double value;
    } figures[] = {
        {"failed_grids", "grids that fail at their first try", found->failed_grids},
        {"error_factor_one_layer", "error factor at most, dropping one layer (first proposition)",
         found->one_layer_factor},
        {"error_factor_two_layers", "error factor at most, dropping two (second proposition)",
         found->two_layer_factor},
        {"error_factor", "error factor of this scheme and policy, as a mean over outcomes",
         found->mean_factor},
        {"standard_error", "standard error of that mean; 0 if every outcome was enumerated",
         found->standard_error},
        {"outcomes", "outcomes enumerated or sampled", (double)found->outcomes},
        {"recomputation_share", "share of time recomputing, by the paper's estimate",
         found->recomputation},
        {"recomputation_share_all", "the same, if every failed grid were recomputed",
         found->recomputation_all},
        {"recomputation_share_summed", "share of time recomputing, summed over this scheme's grids",
         found->recomputation_summed},
    };
    if (index >= COUNT_OF(figures))
        return false;
    if (key)
        *key = figures[index].key;
    if (meaning)
        *meaning = figures[index].meaning;
    if (value)
        *value = figures[index].value;
    return true;
}
