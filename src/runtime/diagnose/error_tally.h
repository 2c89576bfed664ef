/* From the sizes of the comparisons, round by round, to an estimate of the error. Pure.
 *
 * At the end of a round, a rim holds that round's error and the error of interpolation. Sampling
 * from the combination leaves only the latter. The jump between the two is the round's own error,
 * which stays in the solution, and so adds up. docs/accuracy.md has the method. */
#ifndef FTCT_ERROR_TALLY_H
#define FTCT_ERROR_TALLY_H

#include "src/runtime/diagnose/comparisons.h"

/* Levels that gain less than this on each other do not count as converging. */
static const double LEAST_RATIO = 1.3;

/* A sum of errors, and the same with each over the solution's spread in its round. */
typedef struct {
    double plain, relative;
} ErrorSum;

/* Sizes are mean absolute values over the probes, and times are counted in planned steps. It holds
 * only doubles, since checkpoints store it as they are. */
typedef struct {
    /* At the end of the latest round that was probed. */
    double size, spread; /* of the solution, about 0 and about its mean */
    double rims[RIM_COMPARISONS];
    double axes[MAX_DIM];

    double jumps_until; /* the end of the latest round whose jump was measured */
    ErrorSum jumps[RIM_COMPARISONS];
    ErrorSum jump_rates[RIM_COMPARISONS]; /* in that round, for each step */
    ErrorSum losses;                      /* what doing without lost grids has changed */
} ErrorTally;

/* Notes the jumps of the round that spans these steps, and makes up those since the last. */
void error_tally_add_jumps(ErrorTally *tally, const double *jumps, double first_step,
                           double last_step);

void error_tally_add_loss(ErrorTally *tally, double change);

typedef struct {
    double error;  /* without the losses */
    double losses; /* what they add to it */
    double rim;    /* with the jumps */
    double ratio;  /* by which the levels converge */
} ErrorFigures;

/* At the end of the round that began at `first_step`. The levels are not believed to converge
 * faster than interpolation of this `order` does. */
ErrorFigures error_tally_figures(const ErrorTally *tally, double first_step, int order);

#endif
