/* What `ftct eval` prints: a description of the file, or values as CSV or JSON. */
#ifndef FTCT_EVAL_PRINT_H
#define FTCT_EVAL_PRINT_H

#include <stdio.h>

#include "ftct/solution.h"

typedef struct {
    size_t dim, fields, count;
    int axes[FTCT_MAX_DIM]; /* of the coordinates */
    double *points, *values;
} PointValues;

ftct_status eval_print_description(ftct_solution *solution);

/* The solution's report, with the values if there are any. */
ftct_status eval_print_json(ftct_solution *solution, const PointValues *table);

void eval_print_header(FILE *stream, const PointValues *table);

/* A row of coordinates and values for each point. All numbers read back exactly. */
ftct_status eval_print_rows(FILE *stream, const PointValues *table);

#endif
