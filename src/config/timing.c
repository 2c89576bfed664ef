#include "src/config/timing.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "src/base/text.h"
#include "src/config/options.h"

enum { DEFAULT_COMBINATIONS = 2 };
static const double DEFAULT_END_TIME = 0.25;

/* How far end-time may be from dt times steps: the digits that people type. */
static const double TIME_TOLERANCE = 1e-9;

/* Any two of these give the third. */
typedef struct {
    const Entry *end_time, *steps, *dt;
    int64_t step_count; /* in all, where `steps` is set */
    double start;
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

static ftct_status refuse_end(double start, double end)
{
    return ftct_fail(FTCT_BAD_INPUT,
                     "the file of --start is at time %s, and the run is to end at %s; give a later "
                     "--end-time, or only --steps 0 to take no step",
                     number_text(start).text, number_text(end).text);
}

/* Where only one of the duration and the steps is 0, the one from the lower layer goes. */
static ftct_status settle_zeros(Timing *timing)
{
    const Entry *end_time = timing->end_time;
    const Entry *steps = timing->steps;
    if (!end_time || !steps ||
        (end_time->value.number == timing->start) == (timing->step_count == 0))
        return FTCT_OK;
    if (end_time->origin.layer == steps->origin.layer && timing->start != 0)
        return timing->step_count > 0
                   ? refuse_end(timing->start, timing->start)
                   : ftct_fail(FTCT_BAD_INPUT, "%s %s contradicts %s 0; leave out one of them",
                               end_time->what, end_time->text, steps->what);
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
        const double reached =
            timing->start + timing->dt->value.number * (double)timing->step_count;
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

static ftct_status refuse_dt(const Entry *dt)
{
    return ftct_fail(FTCT_BAD_INPUT,
                     "%s %s passes the limit of %" PRId64
                     " steps, or of a finite end time; check its exponent",
                     dt->what, dt->text, MAX_STEPS);
}

static ftct_status apply_timing(const Timing *timing, Schedule *schedule)
{
    schedule->end_time = timing->end_time ? timing->end_time->value.number : DEFAULT_END_TIME;
    schedule->steps = timing->steps ? timing->step_count : STEPS_AUTOMATIC;
    const double start = timing->start;
    const bool end_is_meant = start == 0 || entry_layer(timing->end_time) > LAYER_PROPOSED;
    if ((schedule->end_time == start && end_is_meant) || schedule->steps == 0) {
        schedule->end_time = start;
        schedule->steps = 0;
        return FTCT_OK;
    }
    if (timing->dt && timing->steps)
        schedule->end_time = start + timing->dt->value.number * (double)schedule->steps;
    if (schedule->end_time <= start)
        return refuse_end(start, schedule->end_time);
    if (!timing->dt)
        return FTCT_OK;
    const double quotient = (schedule->end_time - start) / timing->dt->value.number;
    if (quotient > (double)MAX_STEPS)
        return refuse_dt(timing->dt);
    if (!timing->steps) {
        const bool divides = fabs(quotient - round(quotient)) <= TIME_TOLERANCE * quotient;
        schedule->steps = MAX(1, (int64_t)(divides ? round(quotient) : ceil(quotient)));
    }
    return FTCT_OK;
}

/* DisCoTec's drivers need nsteps, but the files for its tools may go without. */
static bool lacks_nsteps(const ftct_options *options)
{
    return options->is_discotecs && options_find(options, OPTION_DT) &&
           !options_find(options, OPTION_STEPS) && !options_find(options, OPTION_NSTEPS) &&
           entry_layer(options_find(options, OPTION_END_TIME)) <= LAYER_PROPOSED;
}

static ftct_status take_one_step_a_round(const Entry *dt, Schedule *schedule)
{
    schedule->steps = schedule->combinations;
    const double duration = dt->value.number * (double)schedule->steps;
    schedule->end_time = schedule->start_time + duration;
    return duration / dt->value.number > (double)MAX_STEPS ? refuse_dt(dt) : FTCT_OK;
}

ftct_status options_schedule(const ftct_options *options, Schedule *schedule)
{
    Timing timing = {.end_time = options_find(options, OPTION_END_TIME),
                     .dt = options_find(options, OPTION_DT),
                     .start = schedule->start_time};
    schedule->combinations = options_integer(options, OPTION_COMBINATIONS, DEFAULT_COMBINATIONS);
    if (options_integer(options, OPTION_EXTRAPOLATE, 0) > 0)
        schedule->combinations = 1;
    FTCT_TRY(count_steps(options, schedule->combinations, &timing));
    FTCT_TRY(settle_zeros(&timing));
    FTCT_TRY(settle_surplus(&timing));
    FTCT_TRY(apply_timing(&timing, schedule));
    if (schedule->steps == STEPS_AUTOMATIC || schedule->steps >= schedule->combinations)
        return FTCT_OK;
    const Entry *combinations = options_find(options, OPTION_COMBINATIONS);
    if (!combinations || combinations->origin.layer == LAYER_PROPOSED)
        schedule->combinations = MAX(schedule->steps, 1);
    else if (schedule->steps > 0 && timing.dt && lacks_nsteps(options))
        return take_one_step_a_round(timing.dt, schedule);
    else if (schedule->steps > 0)
        return ftct_fail(FTCT_BAD_INPUT,
                         "%s %s is more than the run's %" PRId64
                         " steps; take more steps, or give --combinations %" PRId64 " or less",
                         combinations->what, combinations->text, schedule->steps, schedule->steps);
    return FTCT_OK;
}

bool note_on_missing_steps(const ftct_options *options, char *note, size_t size)
{
    Schedule schedule = {0};
    if (!lacks_nsteps(options) || options_schedule(options, &schedule) != FTCT_OK)
        return false;
    (void)snprintf(note, size,
                   "the file gives dt but no nsteps, so the run takes %" PRId64
                   " steps in all, and ends at time %g; add nsteps to choose the steps of one "
                   "combination",
                   schedule.steps, schedule.end_time);
    return true;
}

bool note_on_step_of_extrapolation(const ftct_options *options, char *note, size_t size)
{
    Schedule schedule = {0};
    (void)snprintf(note, size,
                   "--extrapolate cancels errors in space only, so the error of the solver's usual "
                   "time step may now be the larger one; double --steps until the result settles");
    return options_integer(options, OPTION_EXTRAPOLATE, 0) > 0 &&
           options_schedule(options, &schedule) == FTCT_OK && schedule.steps == STEPS_AUTOMATIC;
}
