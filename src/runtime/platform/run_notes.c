#include "src/runtime/platform/run_notes.h"

#include <stdarg.h>
#include <stdio.h>

#include "src/base/base.h"

void run_notes_add(RunNotes *notes, const char *format, ...)
{
    char sentence[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(sentence, sizeof sentence, format, arguments);
    va_end(arguments);
    if (RESERVE(notes->sentences, notes->capacity, notes->count + 1) == FTCT_OK &&
        format_text(&notes->sentences[notes->count], "%s", sentence) == FTCT_OK)
        notes->count++;
}

void run_notes_clear(RunNotes *notes)
{
    for (size_t i = 0; i < notes->count; i++)
        free(notes->sentences[i]);
    free(notes->sentences);
    *notes = (RunNotes){0};
}
