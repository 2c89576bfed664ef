/* What a run has done, in figures. */
#ifndef FTCT_REPORT_H
#define FTCT_REPORT_H

#include <jansson.h>
#include <stdatomic.h>

#include "src/runtime/ledger.h"

/* Summed over the ranks. */
typedef enum {
    TOTAL_UPDATES,
    TOTAL_SOLVE,
    TOTAL_COMBINE,
    TOTAL_IDLE,
    TOTAL_BYTES_SENT,
    TOTAL_HALO_BYTES,
    TOTAL_WORKERS,
    TOTAL_CORES,
    TOTAL_COUNT
} Total;

/* The greatest of any rank. */
typedef enum { PEAK_WALL, PEAK_MEMORY, PEAK_COUNT } Peak;

typedef struct {
    /* This rank's own. */
    double started; /* when the first round began; 0 before */
    double own_updates, own_wall, own_idle;
    _Atomic int64_t reduction_meter, halo_meter;
    json_t *notes;
    char *text;

    /* The same on all ranks. */
    double totals[TOTAL_COUNT], peaks[PEAK_COUNT];
    double imbalance;
    int64_t slabs_moved;
    double mass_final, error_l1, error_max; /* NaN until they are measured */
} Figures;

/* Notes the time so far. Nothing may be pending. */
void report_stop_clock(ftct_run *run);

/* This rank's in this job. */
Effort report_own_effort(const ftct_run *run);

/* Collective. */
ftct_status report_gather(ftct_run *run);

/* Something that the user should hear, though nothing failed. */
void report_note(ftct_run *run, const char *format, ...) FTCT_PRINTF(2, 3);

void report_clear(Figures *figures);

#endif
