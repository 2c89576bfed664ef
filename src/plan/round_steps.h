/* The time steps of one round. They are planned in advance, but a solver that adapts its step may
 * ask for more, and so they are numbered only for the length of their round. */
#ifndef FTCT_ROUND_STEPS_H
#define FTCT_ROUND_STEPS_H

#include "src/plan/problem.h"

typedef struct {
    int64_t number; /* from 1 */
    int64_t first_step, last_step;
    int stages; /* into which the partial combinations divide it */
    double start_time, end_time, dt;
} RoundSteps;

/* The round that follows `done` others, as planned. */
RoundSteps round_steps_plan(const Problem *problem, int64_t done);

/* The fewest steps that span the round if none is longer than `longest`; 0 if no number would. */
int64_t round_steps_needed(const RoundSteps *round, double longest);
void round_steps_take_at_least(RoundSteps *round, int64_t steps);

/* The step at which a stage begins, from 0; the last step for one past the last stage. */
int64_t round_steps_before_stage(const RoundSteps *round, int stage);

double round_steps_time_at(const RoundSteps *round, int64_t step);

#endif
