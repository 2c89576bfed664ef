/* Saying in words when a result is less accurate than its scheme promises. */
#ifndef FTCT_ACCURACY_NOTES_H
#define FTCT_ACCURACY_NOTES_H

#include "src/io/archive/metadata.h"
#include "src/runtime/platform/run_notes.h"

/* They follow from what a checkpoint keeps, so a resumed run repeats them. */
void accuracy_notes_add(RunNotes *notes, const Metadata *state);

#endif
