/* --series: a row of numbers at each combination. */
#ifndef FTCT_SERIES_H
#define FTCT_SERIES_H

#include "src/io/text/series_file.h"
#include "src/runtime/diagnose/observe.h"
#include "src/runtime/diagnose/probes.h"

typedef struct {
    Probes probes;
    Scalar scalars[1 + MOST_SCALARS];
    double *points;
    bool has_estimate; /* a column for it */
    size_t width;
    double *row;      /* NULL without a series */
    SeriesFile *file; /* on rank 0 */
} Series;

/* Keeps the rows before the combination of `state`, and writes nothing yet. `series` starts zeroed,
 * and must not move. Call series_clear afterwards, even if this fails. */
ftct_status series_open(Platform *platform, const Problem *problem, const Metadata *state,
                        bool has_estimate, Series *series);
void series_clear(Series *series);

/* Collective. */
ftct_status series_add_row(Series *series, Reading reading, const Metadata *state);

#endif
