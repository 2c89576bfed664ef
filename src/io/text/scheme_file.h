/* DisCoTec's JSON schemes: a list of {"level": [...], "coeff": c}. */
#ifndef FTCT_SCHEME_FILE_H
#define FTCT_SCHEME_FILE_H

#include "src/scheme/scheme.h"

/* What a file lists, which may be only a part of a scheme. */
typedef struct {
    int dim;
    size_t count, capacity;
    Level *levels;
    double *coefficients;
} GridList;

/* Fills an empty list, which the caller clears whatever the outcome. */
ftct_status scheme_file_read(const char *path, GridList *list);

ftct_status grid_list_append(GridList *list, const GridList *more);
void grid_list_clear(GridList *list);

#endif
