#include "src/grid/resample.h"

#include <string.h>

#include "src/base/base.h"

enum { TASK_VALUES = 1 << 15, MOST_TASK_ROWS = 256 };

/* Replaces an axis by its ticks. It lies between `outer` slower entries and axis.stride faster. */
typedef struct {
    StencilAxis axis;
    Ticks ticks;
    int64_t outer;
    double factor;
    const double *from;
    double *to;
} Step;

static void add_row(const Stencil *stencil, double factor, int64_t length, const double *from,
                    double *to)
{
    int term = 0;
    for (; term + 1 < stencil->count; term += 2) {
        const Term a = stencil->terms[term], b = stencil->terms[term + 1];
#pragma omp simd
        for (int64_t i = 0; i < length; i++)
            to[i] +=
                factor * a.weight * from[a.offset + i] + factor * b.weight * from[b.offset + i];
    }
    if (term < stencil->count) {
        const Term a = stencil->terms[term];
#pragma omp simd
        for (int64_t i = 0; i < length; i++)
            to[i] += factor * a.weight * from[a.offset + i];
    }
}

static void add_part(const Step *step, int64_t first_row, int64_t rows, int64_t outer,
                     int64_t outer_end)
{
    Stencil stencils[MOST_TASK_ROWS];
    for (int64_t row = 0; row < rows; row++)
        stencil_at(&step->axis, (step->ticks.first + (double)(first_row + row)) / step->ticks.cells,
                   &stencils[row]);
    const int64_t inner = step->axis.stride;
    for (; outer < outer_end; outer++) {
        const double *from = step->from + outer * step->axis.stored * inner;
        double *to = step->to + (outer * step->ticks.count + first_row) * inner;
        for (int64_t row = 0; row < rows; row++) {
            if (inner == 1)
                to[row] += step->factor * terms_sum(stencils[row].terms, stencils[row].count, from);
            else
                add_row(&stencils[row], step->factor, inner, from, to + row * inner);
        }
    }
}

static void take_step(const Step *step)
{
    const int64_t count = step->ticks.count, inner = step->axis.stride;
    const int64_t rows = MIN(count, MIN(MAX(TASK_VALUES / inner, 1), MOST_TASK_ROWS));
    const int64_t outers = MAX(TASK_VALUES / (rows * inner), 1);
#pragma omp parallel for collapse(2) \
    schedule(dynamic) if (step->outer * count * inner > TASK_VALUES)
    for (int64_t outer = 0; outer < step->outer; outer += outers)
        for (int64_t row = 0; row < count; row += rows)
            add_part(step, row, MIN(rows, count - row), outer, MIN(outer + outers, step->outer));
}

/* Axes that shrink come first, so that no step is larger than both the grid and the result. Those
 * that grow follow from the fastest, so that the largest steps add long rows. */
static int next_axis(const Interpolant *interpolant, const Ticks *ticks, const bool *done)
{
    int next = -1;
    double least = 2;
    for (int axis = 0; axis < interpolant->dim; axis++) {
        const double growth =
            MIN((double)ticks[axis].count / (double)interpolant->axes[axis].stored, 1);
        if (!done[axis] && growth < least) {
            least = growth;
            next = axis;
        }
    }
    return next;
}

ftct_status resample_add(const Interpolant *interpolant, double factor, const Ticks *ticks,
                         ResampleRoom *room, double *results)
{
    for (int field = 0; interpolant->dim == 0 && field < interpolant->fields; field++)
        results[field] += factor * interpolant->values[field];

    bool done[MAX_DIM] = {false};
    const double *from = interpolant->values;
    int64_t length = interpolant->field_stride * interpolant->fields;
    for (int left = interpolant->dim - 1; left >= 0; left--) {
        const int axis = next_axis(interpolant, ticks, done);
        Step step = {interpolant->axes[axis], ticks[axis], 0, factor, from, results};
        step.axis.stride = 1;
        for (int inner = 0; inner < axis; inner++)
            step.axis.stride *= done[inner] ? ticks[inner].count : interpolant->axes[inner].stored;
        step.outer = length / step.axis.stored / step.axis.stride;
        length = length / step.axis.stored * ticks[axis].count;
        if (left > 0) {
            FTCT_TRY(RESERVE(room->values[left % 2], room->capacities[left % 2], (size_t)length));
            step.to = memset(room->values[left % 2], 0, (size_t)length * sizeof *step.to);
            step.factor = 1;
        }
        take_step(&step);
        from = step.to;
        done[axis] = true;
    }
    return FTCT_OK;
}

void resample_room_clear(ResampleRoom *room)
{
    free(room->values[0]);
    free(room->values[1]);
    *room = (ResampleRoom){0};
}
