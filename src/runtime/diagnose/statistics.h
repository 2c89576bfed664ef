/* What a run has cost, on this rank and on all. */
#ifndef FTCT_STATISTICS_H
#define FTCT_STATISTICS_H

#include "src/runtime/grids/grid_context.h"

/* Point updates, and seconds. */
typedef struct {
    double updates, solve, combine;
    double wall;
} Effort;

/* Summed over the ranks. */
typedef enum {
    TOTAL_UPDATES,
    TOTAL_SOLVE,
    TOTAL_COMBINE,
    TOTAL_COPY,
    TOTAL_BUSY, /* in tasks of any kind */
    TOTAL_IDLE,
    TOTAL_BYTES_COPIED,
    TOTAL_BYTES_SENT,
    TOTAL_MESSAGES,
    TOTAL_HALO_BYTES,
    TOTAL_GRIDS_BORROWED,
    TOTAL_WORKERS,
    TOTAL_CORES,
    TOTAL_COUNT
} Total;

/* The greatest of any rank. */
typedef enum { PEAK_WALL, PEAK_PATH, PEAK_MEMORY, PEAK_COUNT } Peak;

typedef struct {
    /* This rank's own. */
    double started; /* when the first round began; 0 before */
    double own_wall, own_busy, own_path;
    Effort earlier; /* on rank 0: that of a launch's earlier jobs */

    /* The same on all ranks. */
    double totals[TOTAL_COUNT], peaks[PEAK_COUNT];
    double imbalance; /* of the latest round; 0 before */
    int64_t slabs_moved, steps_taken;
} Statistics;

/* Starts the clock, unless it is running. */
void statistics_start_clock(Statistics *statistics);

/* Notes the time so far. Nothing may be pending. */
void statistics_read_clock(Statistics *statistics, const Platform *platform);

/* This rank's in this job, until now. */
Effort statistics_own_effort(const Statistics *statistics, const GridContext *grids);

/* Collective: fills in the totals and the peaks, as of the latest reading of the clock. */
ftct_status statistics_gather(Statistics *statistics, const GridContext *grids);

#endif
