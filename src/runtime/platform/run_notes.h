/* What the user should hear about a run, though nothing failed. */
#ifndef FTCT_RUN_NOTES_H
#define FTCT_RUN_NOTES_H

#include "ftct/status.h"

typedef struct {
    size_t count, capacity;
    char **sentences;
} RunNotes;

/* For the calling thread only. A note that finds no memory is left out. */
void run_notes_add(RunNotes *notes, const char *format, ...) FTCT_PRINTF(2, 3);
void run_notes_clear(RunNotes *notes);

#endif
