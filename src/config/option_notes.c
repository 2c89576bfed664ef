/* What a user should know about the way in which the options were understood. */
#include "src/config/scheme_options.h"
#include "src/config/timing.h"

const char *ftct_options_note(ftct_options *options, size_t index)
{
    static NoteWriter *const writers[] = {note_on_other_centres, note_on_range_rule,
                                          note_on_varying_passive_axes, note_on_missing_steps,
                                          note_on_step_of_extrapolation};
    for (size_t i = 0; i < COUNT_OF(writers); i++)
        if (writers[i](options, options->note, sizeof options->note) && index-- == 0)
            return options->note;
    return NULL;
}
