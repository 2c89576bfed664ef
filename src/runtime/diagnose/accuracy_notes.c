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

static void note_repeated_suspects(RunNotes *notes, const Metadata *state)
{
    const SuspectCounts *counts = &state->suspects;
    if (counts->repeated > 0)
        run_notes_add(notes,
                      "grid %s%s looked corrupted, but the solver repeated the same suspicious "
                      "values, so they were accepted; check that the solver is stable and right "
                      "there, and if it is, --check off saves computing such grids twice",
                      level_text(counts->first_repeated, state->domain.dim).text,
                      counts->repeated > 1 ? " was the first of several that" : "");
}

void accuracy_notes_add(RunNotes *notes, const Metadata *state)
{
    note_dropped_grids(notes, state);
    note_repeated_suspects(notes, state);
}
