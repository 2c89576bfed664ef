/* Points from CSV, as spreadsheets, scripts and people write it. */
#ifndef FTCT_POINTS_CSV_H
#define FTCT_POINTS_CSV_H

#include "ftct/status.h"

enum { CSV_NOTE_SIZE = 512 };

typedef struct {
    size_t count;
    double *points;           /* the caller frees them */
    char note[CSV_NOTE_SIZE]; /* on a line that could be read in two ways, or "" */
} CsvPoints;

/* Reads at least one point of `dim` finite coordinates; "-" is standard input. A header that names
 * axes picks their columns, or is refused. `axes` says which axis each coordinate is, from 0 and in
 * rising order; NULL stands for the first `dim`. */
ftct_status points_read_csv(const char *path, int dim, const int *axes, CsvPoints *result);

#endif
