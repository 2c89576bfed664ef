/* One level of lifting in any basis and order, as one or two steps of stencils on rows. Row k has
 * the even node 2k and the odd node 2k + 1. */
#ifndef FTCT_LIFTING_STEPS_H
#define FTCT_LIFTING_STEPS_H

#include "codelets/kernels/lifting.h"

enum { EVEN, ODD };
enum { MOST_RUNS = HIGHEST_ORDER + 1 }; /* the interior, and each row that an end affects */

/* Row k of one parity gains the sum over t of weights[t] times row taps[t] of the other. */
typedef struct {
    int64_t taps[HIGHEST_ORDER];
    double weights[HIGHEST_ORDER];
} Stencil;

/* Rows that have the stencil of the first, moved along. */
typedef struct {
    Range rows;
    Stencil stencil;
} Run;

/* Each row of one parity becomes `own` times itself, plus its stencil. */
typedef struct {
    int parity, tap_count;
    double own, factor;
    int run_count;
    Run runs[MOST_RUNS];
} Step;

/* The steps for some rows, which are the same for every pole. */
typedef struct {
    const Lifting *lifting;
    bool ring;  /* it is a whole period, so that the taps wrap around inside it */
    Range rows; /* that the steps read or write */
    int step_count;
    Step steps[2];
} Stretch;

static inline bool lifting_wraps(const Lifting *lifting)
{
    return lifting->boundary == BOUNDARY_PERIODIC && !lifting->cut;
}

/* The nodes that go with some rows of the window. */
Range stretch_nodes(const Lifting *lifting, Range rows);

/* The steps that give those nodes. No tap reaches an end that is zero. */
void stretch_plan(const Lifting *lifting, bool merging, Range rows, Stretch *stretch);

#endif
