/* Points from CSV, as spreadsheets, scripts and people write it. */
#ifndef FTCT_POINTS_CSV_H
#define FTCT_POINTS_CSV_H

#include "ftct/status.h"

/* Reads at least one point of `dim` finite coordinates; "-" is standard input. A header that names
 * the axes x1, x2, ... or x, y, z picks their columns. The caller frees the points. */
ftct_status points_read_csv(const char *path, int dim, size_t *count, double **points);

#endif
