/* Level vectors. */
#ifndef FTCT_LEVEL_H
#define FTCT_LEVEL_H

#include "codelets/kernels/slab.h"
#include "ftct/status.h"

_Static_assert(MAX_DIM == FTCT_MAX_DIM, "the kernels and the API must agree on the most axes");

int level_sum(Level level);
bool level_equal(Level a, Level b);

/* True if a <= b on every axis. */
bool level_within(Level a, Level b);

/* As in "5,4,9". */
typedef struct {
    char text[4 * MAX_DIM];
} LevelText;
LevelText level_text(Level level, int dim);

#endif
