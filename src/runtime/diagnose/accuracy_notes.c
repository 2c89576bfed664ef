#include "src/runtime/diagnose/accuracy_notes.h"

#include <math.h>
#include <stdio.h>

#include "src/base/base.h"
#include "src/base/names.h"
#include "src/base/text.h"

static void note_dropped_grids(RunNotes *notes, const Estimate *estimate)
{
    const Metadata *state = estimate->state;
    size_t dropped = 0;
    for (size_t i = 0; i < state->fault_count; i++)
        dropped += state->faults[i].dropped;
    /* Dropping only spare grids leaves the combination, and so the bound, as it was. */
    if (dropped == 0 || state->bound_factor <= 1)
        return;
    char cost[128] = "can make the error several times that of a run without faults";
    if (state->has_estimate)
        (void)snprintf(cost, sizeof cost, "raised the estimated error from %.2e to %.2e",
                       estimate->figures.error, state->error_estimate);
    run_notes_add(notes,
                  "accuracy fell: %zu lost grid%s left out, which %s; to keep the full accuracy, "
                  "give --recovery resubmit, which computes lost grids again",
                  dropped, dropped == 1 ? " was" : "s were", cost);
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

/* Those whose finest level added at least half as much as that of any other. */
static void name_worst_axes(const Estimate *estimate, char *names, size_t size)
{
    const double *added = estimate->memory->doubted_axes;
    double most = 0;
    for (int axis = 0; axis < estimate->state->domain.dim; axis++)
        most = fmax(most, added[axis]);
    for (int axis = 0; axis < estimate->state->domain.dim; axis++)
        if (added[axis] >= most / 2)
            list_append(names, size, axis_name(axis).text);
}

void accuracy_notes_add_doubt(RunNotes *notes, const Estimate *estimate)
{
    const EstimateMemory *memory = estimate->memory;
    if (!memory || memory->doubt == DOUBT_NONE)
        return;
    char axes[MAX_DIM * sizeof(ColumnName)] = "";
    name_worst_axes(estimate, axes, sizeof axes);
    run_notes_add(notes,
                  "the result cannot be trusted from time %g on, since %s; refine %s, by raising "
                  "both the least and the greatest levels there",
                  memory->doubted_from,
                  memory->doubt == DOUBT_LARGE_ERROR
                      ? "its estimated error is no longer small beside the solution"
                      : "the levels do not converge, and the error estimate may be far off",
                  axes);
}

void accuracy_notes_add(RunNotes *notes, const Estimate *estimate)
{
    note_dropped_grids(notes, estimate);
    note_repeated_suspects(notes, estimate->state);
    accuracy_notes_add_doubt(notes, estimate);
}

const char *accuracy_why_no_estimate(const Estimate *estimate)
{
    static const char *const reasons[] = {
        [OBSTACLE_FEW_LEVELS] = "it compares three levels; let --lmax exceed --lmin by 2 or more, "
                                "or raise --level",
        [OBSTACLE_NO_SPARES] = "it needs two layers of spare grids; give --recovery recombine "
                               "--drop-layers 2, or all for an uneven scheme",
        [OBSTACLE_EXTRAPOLATED] = "an extrapolation has no coarser one among its grids; leave out "
                                  "--extrapolate, or compare with a run one level lower",
        [OBSTACLE_NO_POINTS] = "it is turned off; leave out --estimate-points 0"};
    if (estimate->obstacle != OBSTACLE_NONE || estimate->state->round == 0)
        return reasons[estimate->obstacle];
    return estimate->memory->is_current == 0 && estimate->state->fault_count > 0
               ? "too many grids were lost for it; give --max-bound-factor 1, which computes them "
                 "again"
               : "the checkpoint holds none; run the problem from its start";
}
