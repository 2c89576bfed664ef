/* Linear equations with a weighted sum of absolute values to minimise: all that we ask of GLPK. */
#ifndef FTCT_GLPK_MODEL_H
#define FTCT_GLPK_MODEL_H

#include "ftct/status.h"

typedef struct {
    int row, column; /* from 0 */
    int value;
} ModelEntry;

typedef struct {
    double cost;
    double value; /* a solution on entry, and the best one found on return */
    bool zero;    /* it is held at 0 */
} ModelColumn;

typedef struct {
    bool binary; /* or else the columns are real, of either sign */
    size_t row_count, column_count, entry_count;
    double *right_sides;
    ModelColumn *columns;
    ModelEntry *entries;
    double effort, work;
    bool optimal;
} Model;

/* Fills in the values, `work` and `optimal`. GLPK neither prints nor aborts: if it fails, the
 * values stay as they were. */
ftct_status glpk_model_solve(Model *model);

#endif
