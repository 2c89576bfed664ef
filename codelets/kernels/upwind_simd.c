/* The upwind step, in one pass through the array.
 *
 * Every axis is walked against the wind, so a point's upwind neighbours still hold their old
 * values; only the layer that the walk meets first, and needs last, is saved. The innermost axes
 * are too short for that. They make up a chunk, which is copied in L1 once for each of them, turned
 * by one place. What remains is a weighted sum of dim + 1 flat streams. */
#include <math.h>

#include "codelets/kernels/advection_step.h"
#include "codelets/kernels/simd.h"
#include "codelets/kernels/team.h"

enum { CHUNK = 512 };

typedef struct {
    const Advection *advection;
    double *u, *scratch;
} Operands;

typedef struct {
    const Advection *advection;
    int cut;                     /* chunks are cut from this axis, and hold all before it */
    double own, weight[MAX_DIM]; /* of a point, and of its upwind neighbours */
    double *buffer[MAX_DIM];     /* turned chunks before the cut, saved layers from it on */
} Sweep;

/* For each axis, the old values of the upwind neighbours of the block at hand. */
typedef struct {
    const double *along[MAX_DIM];
} Upwind;

static int cut_axis(const Advection *advection)
{
    int axis = 0;
    while (axis + 1 < advection->dim && advection->stride[axis + 1] <= CHUNK)
        axis++;
    return axis;
}

static int64_t buffer_size(const Advection *advection, int axis)
{
    return axis < cut_axis(advection) ? CHUNK : whole_lines(advection->stride[axis]);
}

static int64_t member_scratch(const Advection *advection)
{
    int64_t total = 0;
    for (int axis = 0; axis < advection->dim; axis++)
        total += buffer_size(advection, axis);
    return total;
}

/* Each member saves a layer, so it should have a few to work on. */
static int team_size(const Advection *advection)
{
    return (int)least(advection->threads, advection->size[advection->dim - 1] / 2);
}

static bool blows_upward(const Advection *advection, int axis)
{
    return advection->courant[axis] > 0;
}

/* to = the upwind neighbours of `from` along an axis that lies wholly within the chunk. */
static void turn(const Advection *advection, int axis, double *restrict to,
                 const double *restrict from, int64_t count)
{
    const int64_t stride = advection->stride[axis], period = advection->stride[axis + 1];
    if (blows_upward(advection, axis)) {
        copy_values(to + stride, from, count - stride);
        from += period - stride;
    } else {
        copy_values(to, from + stride, count - stride);
        to += period - stride;
    }
    int64_t i = 0;
    for (; i + SIMD_LANES <= stride; i += SIMD_LANES)
        for (int64_t at = i; at < count; at += period)
            vector_store(to + at, vector_load(from + at));
    for (; i < stride; i++)
        for (int64_t at = i; at < count; at += period)
            to[at] = from[at];
}

/* With `dim` a constant, the weights and the pointers stay in registers. */
SPECIALISED void sum_streams(const Sweep *sweep, double *u, const Upwind *upwind, int64_t count,
                             int dim)
{
    const double own = sweep->own, *along[MAX_DIM];
    double weight[MAX_DIM];
    for (int axis = 0; axis < dim; axis++) {
        weight[axis] = sweep->weight[axis];
        along[axis] = upwind->along[axis];
    }
    const bool descend = blows_upward(sweep->advection, sweep->cut);
    const int64_t step = descend ? -SIMD_LANES : SIMD_LANES, rest = count % SIMD_LANES;
    const int64_t end = descend ? rest - SIMD_LANES : count - rest;
#pragma GCC unroll 2
    for (int64_t at = descend ? count - SIMD_LANES : 0; at != end; at += step) {
        Vector sum = own * vector_load(u + at);
        for (int axis = 0; axis < dim; axis++)
            sum += weight[axis] * vector_load(along[axis] + at);
        vector_store(u + at, sum);
    }
    for (int64_t left = rest; left > 0; left--) {
        const int64_t at = descend ? left - 1 : count - left;
        double sum = own * u[at];
        for (int axis = 0; axis < dim; axis++)
            sum += weight[axis] * along[axis][at];
        u[at] = sum;
    }
}

static void step_chunk(const Sweep *sweep, double *u, Upwind *upwind, int64_t count)
{
    for (int axis = 0; axis < sweep->cut; axis++) {
        turn(sweep->advection, axis, sweep->buffer[axis], u, count);
        upwind->along[axis] = sweep->buffer[axis];
    }
    const int dim = sweep->advection->dim;
    if (dim == 1)
        sum_streams(sweep, u, upwind, count, 1);
    else if (dim == 2)
        sum_streams(sweep, u, upwind, count, 2);
    else if (dim == 3)
        sum_streams(sweep, u, upwind, count, 3);
    else if (dim == 4)
        sum_streams(sweep, u, upwind, count, 4);
    else if (dim == 5)
        sum_streams(sweep, u, upwind, count, 5);
    else if (dim == 6)
        sum_streams(sweep, u, upwind, count, 6);
    else
        sum_streams(sweep, u, upwind, count, dim);
}

/* Keeps the old values of the layer just upwind of a range of layers. */
static void save_layer(const Sweep *sweep, int axis, const double *u, Range layers)
{
    const Advection *advection = sweep->advection;
    const int64_t size = advection->size[axis], stride = advection->stride[axis];
    const int64_t layer = blows_upward(advection, axis) ? layers.begin + size - 1 : layers.end;
    copy_values(sweep->buffer[axis], u + (layer < size ? layer : layer - size) * stride, stride);
}

static void step_layers(const Sweep *sweep, int axis, double *u, const Upwind *outer, Range layers)
{
    const Advection *advection = sweep->advection;
    const int64_t stride = advection->stride[axis], count = layers.end - layers.begin;
    const int64_t together = axis == sweep->cut ? CHUNK / stride : 1;
    const bool descend = blows_upward(advection, axis);
    for (int64_t done = 0, now; done < count; done += now) {
        const bool last = done == count - 1;
        now = last ? 1 : least(together, count - 1 - done);
        const int64_t at = stride * (descend ? layers.end - done - now : layers.begin + done);

        Upwind upwind;
        upwind.along[axis] = last ? sweep->buffer[axis] : u + at + (descend ? -stride : stride);
        for (int k = axis + 1; k < advection->dim; k++)
            upwind.along[k] = outer->along[k] + at;

        if (axis == sweep->cut) {
            step_chunk(sweep, u + at, &upwind, now * stride);
        } else {
            const Range all = {0, advection->size[axis - 1]};
            save_layer(sweep, axis - 1, u + at, all);
            step_layers(sweep, axis - 1, u + at, &upwind, all);
        }
    }
}

static void work(const void *context, Member member)
{
    const Operands *operands = context;
    const Advection *advection = operands->advection;
    Sweep sweep = {.advection = advection, .cut = cut_axis(advection), .own = 1};
    double *room = operands->scratch + member.index * member_scratch(advection);
    for (int axis = 0; axis < advection->dim; axis++) {
        sweep.weight[axis] = fabs(advection->courant[axis]);
        sweep.own -= sweep.weight[axis];
        sweep.buffer[axis] = room;
        room += buffer_size(advection, axis);
    }

    const int top = advection->dim - 1;
    const Range layers = team_share(member, advection->size[top]);
    const Upwind none = {0};
    for (int64_t step = 0; step < advection->steps; step++) {
        save_layer(&sweep, top, operands->u, layers);
        team_wait(member);
        step_layers(&sweep, top, operands->u, &none, layers);
        team_wait(member);
    }
}

static size_t scratch_size(const Advection *advection)
{
    return (size_t)(team_size(advection) * member_scratch(advection));
}

static void advance(const Advection *advection, double *u, double *scratch)
{
    team_run(team_size(advection), work, &(Operands){advection, u, scratch});
}

const AdvectionKernel SIMD_NAME(upwind) = {scratch_size, advance};
