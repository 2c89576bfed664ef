/* From the options to the scheme. ftct_scheme_create is the way in. */
#ifndef FTCT_SCHEME_OPTIONS_H
#define FTCT_SCHEME_OPTIONS_H

#include "src/config/options.h"

/* Where DisCoTec would take a parameter file's scheme in another way. */
NoteWriter note_on_range_rule, note_on_varying_passive_axes, note_on_other_centres;

#endif
