/* StarPU's calibrated models of ftct's tasks. StarPU aborts on a file that is cut or that it cannot
 * write, so it works on copies in its private directory, and the user's files change whole. */
#ifndef FTCT_CALIBRATED_MODELS_H
#define FTCT_CALIBRATED_MODELS_H

#include "src/runtime/platform/run_notes.h"

/* Makes the user's directory if need be. FTCT_BAD_INPUT if it cannot be written. */
ftct_status calibrated_models_check(const char *users);

/* Copies this host's models in. One that is not whole is left out, with a note. */
void calibrated_models_load(const char *users, const char *private, RunNotes *notes);

/* Copies out those that StarPU has written since. */
void calibrated_models_save(const char *private, const char *users);

#endif
