#include "codelets/kernels/lifting_steps.h"

/* At x, of the polynomial that is 1 at `node` and 0 at the others from 0 to count - 1. */
static double lagrange_weight(double x, int64_t node, int64_t count)
{
    double above = 1, below = 1;
    for (int64_t other = 0; other < count; other++) {
        above *= other == node ? 1 : x - (double)other;
        below *= other == node ? 1 : (double)(node - other);
    }
    return above / below;
}

static Stencil prediction(const Lifting *lifting, int64_t row)
{
    const int order = (int)clamp(lifting->order, LINEAR_ORDER, HIGHEST_ORDER);
    const bool periodic = lifting->boundary == BOUNDARY_PERIODIC;
    const int64_t centred = row + 1 - order / 2;
    const int64_t count = periodic ? order : least(order, lifting->pairs + 1);
    const int64_t first = periodic ? centred : clamp(centred, 0, lifting->pairs + 1 - count);
    Stencil stencil = {{0}, {0}};
    for (int tap = 0; tap < order; tap++) {
        stencil.taps[tap] = first + least(tap, count - 1);
        if (first == centred && count == order)
            stencil.weights[tap] = CENTRED_WEIGHTS[order / 2 - 1][tap];
        else if (tap < count)
            stencil.weights[tap] = lagrange_weight((double)(row - first) + 0.5, tap, count);
        if (lifting->boundary == BOUNDARY_ZERO &&
            !range_has((Range){1, lifting->pairs}, stencil.taps[tap])) {
            stencil.taps[tap] = clamp(stencil.taps[tap], 1, lifting->pairs - 1);
            stencil.weights[tap] = 0;
        }
    }
    return stencil;
}

/* Each odd node hands on half its value in all, which conserves mass. A closed end has half the
 * weight of other nodes, and a zero end takes nothing. */
static Stencil update(const Lifting *lifting, int64_t row)
{
    Stencil stencil = {{row - 1, row}, {0.25, 0.25}};
    if (lifting->boundary == BOUNDARY_CLOSED) {
        stencil.taps[0] = greatest(row - 1, 0);
        stencil.taps[1] = least(row, lifting->pairs - 1);
    } else if (lifting->boundary == BOUNDARY_ZERO) {
        stencil.weights[0] = row == 1 ? 0.5 : 0.25;
        stencil.weights[1] = row == lifting->pairs - 1 ? 0.5 : 0.25;
    }
    return stencil;
}

/* Gives the step its runs, for those of the `wanted` rows that the axis has. Returns the rows that
 * it then reads or writes. */
static Range plan_step(const Stretch *stretch, Range wanted, Step *step)
{
    const Lifting *lifting = stretch->lifting;
    const int64_t pairs = lifting->pairs, half = step->tap_count / 2;
    const int zero = lifting->boundary == BOUNDARY_ZERO;
    const int closed = lifting->boundary != BOUNDARY_PERIODIC;
    Range rows = wanted, interior = wanted;
    if (closed || stretch->ring) {
        rows = step->parity == ODD ? (Range){0, pairs} : (Range){zero, pairs + closed - zero};
        rows = range_common(rows, wanted);
        interior = step->parity == ODD ? (Range){half - 1 + zero, pairs + closed - half - zero}
                                       : (Range){1 + zero, pairs - zero};
    }
    Range reached = wanted;
    for (int64_t row = rows.begin; row < rows.end;) {
        Run *run = &step->runs[step->run_count++];
        run->rows =
            (Range){row, range_has(interior, row) ? least(interior.end, rows.end) : row + 1};
        run->stencil = step->parity == ODD ? prediction(lifting, row) : update(lifting, row);
        for (int tap = 0; tap < step->tap_count; tap++) {
            int64_t *first = &run->stencil.taps[tap];
            *first = stretch->ring ? *first & (pairs - 1) : *first;
            reached = range_hull(reached, (Range){*first, *first + range_length(run->rows)});
            run->stencil.weights[tap] *= step->factor;
        }
        row = run->rows.end;
    }
    return reached;
}

static void add_step(Stretch *stretch, int parity, double own, double factor)
{
    Step *step = &stretch->steps[stretch->step_count++];
    step->parity = parity;
    step->tap_count = parity == ODD ? stretch->lifting->order : 2;
    step->own = own;
    step->factor = factor;
    step->run_count = 0;
}

Range stretch_nodes(const Lifting *lifting, Range rows)
{
    const bool last = rows.end == nodes_of_parity(lifting->window, ODD).end;
    return (Range){2 * rows.begin, last ? lifting->window.end : 2 * rows.end};
}

void stretch_plan(const Lifting *lifting, bool merging, Range rows, Stretch *stretch)
{
    const Basis basis = lifting->basis;
    stretch->lifting = lifting;
    stretch->ring = lifting_wraps(lifting) && range_length(rows) == lifting->pairs;
    stretch->step_count = 0;
    if (basis == BASIS_FULLWEIGHTING && !merging)
        add_step(stretch, EVEN, 0.5, 1);
    if (basis == BASIS_BIORTHOGONAL && merging)
        add_step(stretch, EVEN, 1, -1);
    add_step(stretch, ODD, 1, merging ? 1 : -1);
    if (basis == BASIS_BIORTHOGONAL && !merging)
        add_step(stretch, EVEN, 1, 1);
    if (basis == BASIS_FULLWEIGHTING && merging)
        add_step(stretch, EVEN, 2, -2);
    stretch->rows = nodes_of_parity(stretch_nodes(lifting, rows), EVEN);
    for (int step = stretch->step_count - 1; step >= 0; step--)
        stretch->rows = plan_step(stretch, stretch->rows, &stretch->steps[step]);
}
