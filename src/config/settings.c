#include "src/config/settings.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "src/base/paths.h"
#include "src/base/text.h"
#include "src/config/options.h"

enum { DEFAULT_COMBINATIONS = 2, DEFAULT_MAX_TRIES = 20, DEFAULT_SEED = 1 };
static const double DEFAULT_END_TIME = 0.25;

/* How far end-time may be from dt times steps: the digits that people type. */
static const double TIME_TOLERANCE = 1e-9;

/* Any two of these give the third. */
typedef struct {
    const Entry *end_time, *steps, *dt;
    int64_t step_count; /* in all, where `steps` is set */
} Timing;

static ftct_status count_steps(const ftct_options *options, int64_t combinations, Timing *timing)
{
    FTCT_TRY(options_find_either(options, OPTION_STEPS, OPTION_NSTEPS, &timing->steps));
    if (!timing->steps)
        return FTCT_OK;
    const int64_t times = timing->steps->id == OPTION_NSTEPS ? combinations : 1;
    if (timing->steps->value.integer > MAX_STEPS / times)
        return ftct_fail(FTCT_BAD_INPUT,
                         "%s gives more steps than the limit of %" PRId64 "; take fewer",
                         timing->steps->what, MAX_STEPS);
    timing->step_count = timing->steps->value.integer * times;
    return FTCT_OK;
}

/* Where only one of the end time and the steps is 0, the one from the lower layer goes. */
static ftct_status settle_zeros(Timing *timing)
{
    const Entry *end_time = timing->end_time;
    const Entry *steps = timing->steps;
    if (!end_time || !steps || (end_time->value.number == 0) == (timing->step_count == 0))
        return FTCT_OK;
    if (end_time->origin.layer == steps->origin.layer)
        return ftct_fail(FTCT_BAD_INPUT,
                         "%s %s contradicts %s %s; make both 0 to interpolate only, or neither",
                         end_time->what, end_time->text, steps->what, steps->text);
    *(end_time->origin.layer < steps->origin.layer ? &timing->end_time : &timing->steps) = NULL;
    return FTCT_OK;
}

/* Of all three, the one from the lowest layer goes: by preference the steps, then dt. */
static ftct_status settle_surplus(Timing *timing)
{
    if (!timing->end_time || !timing->steps || !timing->dt)
        return FTCT_OK;
    const int end_layer = timing->end_time->origin.layer;
    const int steps_layer = timing->steps->origin.layer;
    const int dt_layer = timing->dt->origin.layer;
    if (end_layer == steps_layer && steps_layer == dt_layer) {
        const double end_time = timing->end_time->value.number;
        const double reached = timing->dt->value.number * (double)timing->step_count;
        if (fabs(reached - end_time) > TIME_TOLERANCE * end_time)
            return ftct_fail(FTCT_BAD_INPUT,
                             "%s %s contradicts %" PRId64
                             " steps of %s, which end at %s; give only two of the three",
                             timing->end_time->what, timing->end_time->text, timing->step_count,
                             timing->dt->text, number_text(reached).text);
        timing->dt = NULL;
    } else if (steps_layer <= MIN(dt_layer, end_layer)) {
        timing->steps = NULL;
    } else {
        *(dt_layer <= end_layer ? &timing->dt : &timing->end_time) = NULL;
    }
    return FTCT_OK;
}

static ftct_status apply_timing(const Timing *timing, Settings *settings)
{
    settings->end_time = timing->end_time ? timing->end_time->value.number : DEFAULT_END_TIME;
    settings->steps = timing->steps ? timing->step_count : STEPS_AUTOMATIC;
    if (settings->end_time == 0 || settings->steps == 0) {
        settings->end_time = 0;
        settings->steps = 0;
        return FTCT_OK;
    }
    if (!timing->dt)
        return FTCT_OK;
    const double dt = timing->dt->value.number;
    if (timing->steps)
        settings->end_time = dt * (double)settings->steps;
    const double quotient = settings->end_time / dt;
    if (quotient > (double)MAX_STEPS)
        return ftct_fail(FTCT_BAD_INPUT,
                         "%s %s passes the limit of %" PRId64
                         " steps, or of a finite end time; check its exponent",
                         timing->dt->what, timing->dt->text, MAX_STEPS);
    if (!timing->steps) {
        const bool divides = fabs(quotient - round(quotient)) <= TIME_TOLERANCE * quotient;
        settings->steps = MAX(1, (int64_t)(divides ? round(quotient) : ceil(quotient)));
    }
    return FTCT_OK;
}

static ftct_status read_timing(const ftct_options *options, Settings *settings)
{
    Timing timing = {.end_time = options_find(options, OPTION_END_TIME),
                     .dt = options_find(options, OPTION_DT)};
    settings->combinations = options_integer(options, OPTION_COMBINATIONS, DEFAULT_COMBINATIONS);
    FTCT_TRY(count_steps(options, settings->combinations, &timing));
    FTCT_TRY(settle_zeros(&timing));
    FTCT_TRY(settle_surplus(&timing));
    FTCT_TRY(apply_timing(&timing, settings));
    if (settings->steps == STEPS_AUTOMATIC || settings->steps >= settings->combinations)
        return FTCT_OK;
    const Entry *combinations = options_find(options, OPTION_COMBINATIONS);
    if (!combinations || combinations->origin.layer == LAYER_PROPOSED)
        settings->combinations = MAX(settings->steps, 1);
    else if (settings->steps > 0)
        return ftct_fail(FTCT_BAD_INPUT,
                         "%s %s is more than the run's %" PRId64
                         " steps; take more steps, or fewer combinations",
                         combinations->what, combinations->text, settings->steps);
    return FTCT_OK;
}

Policy options_policy(const ftct_options *options)
{
    return (Policy){
        .recovery = (Recovery)options_integer(options, OPTION_RECOVERY, RECOVERY_RECOMBINE),
        .method =
            (CoefficientMethod)options_integer(options, OPTION_COEFFICIENTS, COEFFICIENTS_EXACT),
        .max_bound_factor = options_number(options, OPTION_MAX_BOUND_FACTOR, 0)};
}

static ftct_status check_losses(const ftct_options *options, int dim)
{
    for (size_t i = 0; i < options->entry_count; i++) {
        const Entry *entry = &options->entries[i];
        if (entry->id == OPTION_LOSE && entry->value.axes != (size_t)dim)
            return ftct_fail(FTCT_BAD_INPUT,
                             "%s %s names no grid: it has %zu levels; give %d, one for each axis",
                             entry->what, entry->text, entry->value.axes, dim);
    }
    return FTCT_OK;
}

/* No file that a run writes may replace another, or a scheme that it reads. */
static ftct_status check_outputs(const ftct_options *options)
{
    const Entry *outputs[] = {options_find(options, OPTION_OUTPUT),
                              options_find(options, OPTION_TRACE),
                              options_find(options, OPTION_GRAPH)};
    for (size_t i = 0; i < COUNT_OF(outputs); i++) {
        if (!outputs[i])
            continue;
        for (size_t j = 0; j < i; j++)
            if (outputs[j] && strcmp(outputs[i]->text, outputs[j]->text) == 0)
                return ftct_fail(FTCT_BAD_INPUT, "%s and %s both name %s; give each its own file",
                                 outputs[j]->what, outputs[i]->what, outputs[i]->text);
        for (size_t j = 0; j < options->entry_count; j++)
            if (options->entries[j].id == OPTION_SCHEME)
                FTCT_TRY(path_check_apart(outputs[i]->text, options->entries[j].text));
    }
    return FTCT_OK;
}

static const char *text_of(const ftct_options *options, OptionId id)
{
    return ftct_options_get(options, option_table[id].name);
}

ftct_status options_settings(const ftct_options *options, Settings *settings)
{
    const Entry *faults = options_find(options, OPTION_FAULTS);
    *settings = (Settings){
        .basis = (Basis)options_integer(options, OPTION_BASIS, BASIS_HAT),
        .policy = options_policy(options),
        .max_tries = (int)options_integer(options, OPTION_MAX_TRIES, DEFAULT_MAX_TRIES),
        .faults = faults ? faults->value.faults : (FaultModel){.shape = 1},
        .seed = (uint64_t)options_integer(options, OPTION_SEED, DEFAULT_SEED),
        .loss_count = options->loss_count,
        .losses = options->losses,
        .cores = (int)options_integer(options, OPTION_CORES, 0),
        .team_size = (int)options_integer(options, OPTION_TEAM_SIZE, 0),
        .block_steps = options_integer(options, OPTION_BLOCK_STEPS, 0),
        .max_slab_points = options_integer(options, OPTION_MAX_SLAB_POINTS, 0),
        .scheduler = text_of(options, OPTION_SCHEDULER),
        .rebalance = options_integer(options, OPTION_REBALANCE, true),
        .host_starpu_mpi = options_integer(options, OPTION_STARPU_MPI, false),
        .partial_combinations = (int)options_integer(options, OPTION_PARTIAL_COMBINATIONS, 0),
        .compression = options_number(options, OPTION_COMPRESS, 0),
        .output = text_of(options, OPTION_OUTPUT),
        .trace = text_of(options, OPTION_TRACE),
        .graph = text_of(options, OPTION_GRAPH),
        .checkpoint = text_of(options, OPTION_CHECKPOINT),
        .resume = text_of(options, OPTION_RESUME),
        .checkpoint_interval = options_number(options, OPTION_CHECKPOINT_INTERVAL, 0)};
    int dim = 0;
    FTCT_TRY(ftct_options_dim(options, &dim));
    FTCT_TRY(options_domain(options, &settings->domain));
    FTCT_TRY(read_timing(options, settings));
    FTCT_TRY(check_losses(options, dim));
    FTCT_TRY(check_outputs(options));
    if (settings->partial_combinations > 0 && settings->max_slab_points > 0)
        return ftct_fail(FTCT_BAD_INPUT, "--partial-combinations needs whole grids; leave out "
                                         "--max-slab-points or --partial-combinations");
    return FTCT_OK;
}
