/* How often a launch takes checkpoints unless the user says: as often as costs little. Pure. */
#ifndef FTCT_CHECKPOINT_PACE_H
#define FTCT_CHECKPOINT_PACE_H

#include <stdbool.h>

/* In seconds. It starts zeroed. */
typedef struct {
    double spent, latest;
} CheckpointPace;

static inline void checkpoint_pace_record(CheckpointPace *pace, double seconds)
{
    pace->spent += seconds;
    pace->latest = seconds;
}

/* Whether one more like the latest keeps them all within a sixtieth of the time `elapsed`. The
 * share of the first two seconds may be spent at once. */
static inline bool checkpoint_pace_allows(const CheckpointPace *pace, double elapsed)
{
    return 60 * (pace->spent + pace->latest) <= (elapsed > 2 ? elapsed : 2);
}

#endif
