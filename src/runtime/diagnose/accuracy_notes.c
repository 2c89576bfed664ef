#include "src/runtime/diagnose/accuracy_notes.h"

static void note_dropped_grids(RunNotes *notes, const Metadata *state)
{
    size_t dropped = 0;
    for (size_t i = 0; i < state->fault_count; i++)
        dropped += state->faults[i].dropped;
    /* Dropping only spare grids leaves the combination, and so the bound, as it was. */
    if (dropped > 0 && state->bound_factor > 1)
        run_notes_add(notes,
                      "accuracy fell: %zu lost grid%s left out, which can make the error several "
                      "times that of a run without faults; to keep the full accuracy, give "
                      "--recovery resubmit, which computes lost grids again",
                      dropped, dropped == 1 ? " was" : "s were");
}

void accuracy_notes_add(RunNotes *notes, const Metadata *state)
{
    note_dropped_grids(notes, state);
}
