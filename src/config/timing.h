/* From the options to the end time, the steps and the combinations. */
#ifndef FTCT_TIMING_H
#define FTCT_TIMING_H

#include "ftct/options.h"

enum { STEPS_AUTOMATIC = -1 };

typedef struct {
    double start_time; /* the caller sets this one */
    double end_time;
    int64_t steps; /* in all, or STEPS_AUTOMATIC */
    int64_t combinations;
} Schedule;

ftct_status options_schedule(const ftct_options *options, Schedule *schedule);

/* NoteWriters. */
bool note_on_missing_steps(const ftct_options *options, char *note, size_t size);
bool note_on_step_of_extrapolation(const ftct_options *options, char *note, size_t size);

#endif
