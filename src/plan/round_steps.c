#include "src/plan/round_steps.h"

#include <math.h>

#include "codelets/kernels/finite.h"
#include "src/base/shares.h"

static double planned_time(const Problem *problem, int64_t step)
{
    const double start = problem->settings.start_time, end = problem->settings.end_time;
    if (step == 0 || step == problem->steps)
        return step == 0 ? start : end;
    return start + (end - start) * ((double)step / (double)problem->steps);
}

RoundSteps round_steps_plan(const Problem *problem, int64_t done)
{
    const int64_t first = before_share(problem->steps, problem->settings.combinations, done);
    const int64_t last = before_share(problem->steps, problem->settings.combinations, done + 1);
    return (RoundSteps){.number = done + 1,
                        .first_step = first,
                        .last_step = last,
                        .stages = problem->settings.partial_combinations + 1,
                        .start_time = planned_time(problem, first),
                        .end_time = planned_time(problem, last),
                        .dt = problem->dt};
}

int64_t round_steps_needed(const RoundSteps *round, double longest)
{
    const double most_steps = 0x1p52, rounding = 1 - 1e-12;
    const double length = round->end_time - round->start_time;
    if (is_nan(longest) || longest <= length / most_steps)
        return 0;
    return is_finite(longest) ? MAX((int64_t)ceil(length / longest * rounding), 1) : 1;
}

void round_steps_take_at_least(RoundSteps *round, int64_t steps)
{
    if (steps <= round->last_step - round->first_step)
        return;
    round->last_step = round->first_step + steps;
    round->dt = (round->end_time - round->start_time) / (double)steps;
}

int64_t round_steps_before_stage(const RoundSteps *round, int stage)
{
    return round->first_step +
           before_share(round->last_step - round->first_step, round->stages, stage);
}

double round_steps_time_at(const RoundSteps *round, int64_t step)
{
    return round->start_time + (double)(step - round->first_step) * round->dt;
}
