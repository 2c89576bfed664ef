/* Saying in words how far a result can be trusted. */
#ifndef FTCT_ACCURACY_NOTES_H
#define FTCT_ACCURACY_NOTES_H

#include "src/runtime/diagnose/estimate.h"
#include "src/runtime/platform/run_notes.h"

/* They follow from what a checkpoint keeps, so a resumed run repeats them. */
void accuracy_notes_add(RunNotes *notes, const Estimate *estimate);

/* Only the one that says from when the result cannot be trusted, if that is so. */
void accuracy_notes_add_doubt(RunNotes *notes, const Estimate *estimate);

/* Why there is no estimate, and how to get one: a static text, or NULL before the first round. */
const char *accuracy_why_no_estimate(const Estimate *estimate);

#endif
