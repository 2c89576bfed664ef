/* From the options to the scheme. ftct_scheme_create is the way in. */
#ifndef FTCT_SCHEME_OPTIONS_H
#define FTCT_SCHEME_OPTIONS_H

#include "src/config/options.h"

/* The levels that a run with a tolerance may use. */
typedef struct {
    Level lmin, lmax;
    int top;         /* the greatest sum */
    int drop_layers; /* of its schemes */
} LevelLimits;

ftct_status options_level_limits(const ftct_options *options, LevelLimits *limits);
bool level_limits_allow(const LevelLimits *limits, Level level);

/* Where DisCoTec would take a parameter file's scheme in another way. */
NoteWriter note_on_range_rule, note_on_varying_passive_axes, note_on_other_centres;

#endif
