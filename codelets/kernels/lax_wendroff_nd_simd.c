/* The staggered Lax-Wendroff step in any dimension, at three operations an axis and stage.
 *
 * Each stage is a sum over the 2^d corners of a cell, with weights that are a constant plus one
 * term for each axis on whose far side the corner lies. So it folds up one axis at a time, carrying
 * the plain sum and the weighted sum of the corners so far:
 *
 *     plain'    = plain(near) + plain(far)
 *     weighted' = weighted(near) + weighted(far) + far_term * plain(far)
 *
 * Outer axes fold a layer at a time, and inner ones a piece at a time in L1. */
#include "codelets/kernels/lax_wendroff.h"
#include "codelets/kernels/simd.h"
#include "codelets/kernels/team.h"

enum { PIECE = 256, STAGGER = 24 /* keeps buffers from sharing their low address bits */ };

typedef struct {
    const Advection *advection;
    double *u, *scratch;
} Job;

typedef struct {
    double *plain, *weighted;
} Sums;

typedef struct {
    const Advection *advection;
    Stage stage;
    bool to_nodes; /* the far side is the lower one, and the result is added */
    Sums buffer[MAX_DIM];
} Sweep;

static int64_t buffer_size(const Advection *advection, int axis)
{
    return whole_lines(greatest(PIECE, advection->stride[axis])) + STAGGER;
}

static int64_t member_scratch(const Advection *advection)
{
    if (advection->dim < 1)
        __builtin_unreachable(); /* for the static analyser */
    int64_t total = 0;
    for (int axis = 0; axis < advection->dim; axis++)
        total += 2 * buffer_size(advection, axis);
    return total;
}

/* The members' buffers together stay well below the size of the array. */
static int team_size(const Advection *advection)
{
    const int64_t room = greatest(advection->stride[advection->dim] / 2, 1 << 19);
    const int64_t most =
        least(advection->size[advection->dim - 1], room / member_scratch(advection));
    return (int)least(advection->threads, greatest(most, 1));
}

static Sums sums_at(Sums sums, int64_t at)
{
    return (Sums){sums.plain + at, sums.weighted + at};
}

/* Folds `count` points, `step` apart, with those that lie `far` further on. */
static inline void fold(const Sweep *sweep, int axis, Sums to, Sums from, int64_t far,
                        int64_t count, int64_t step)
{
    const double scale = axis == sweep->advection->dim - 1 ? sweep->stage.base : 1;
    const double term = sweep->stage.far[axis];
#pragma omp simd
    for (int64_t i = 0; i < count * step; i += step) {
        const double plain = from.plain[i + far];
        const double weighted = from.weighted[i] + from.weighted[i + far];
        to.plain[i] = from.plain[i] + plain;
        to.weighted[i] = scale * weighted + term * plain;
    }
}

/* Folds an axis that lies wholly within the piece: as if it did not wrap, and then its ends. */
static void fold_inner(const Sweep *sweep, int axis, Sums from, int64_t count)
{
    const int64_t stride = sweep->advection->stride[axis];
    const int64_t period = sweep->advection->stride[axis + 1];
    const int64_t sign = sweep->to_nodes ? -1 : 1, start = sweep->to_nodes ? stride : 0;
    const int64_t end = sweep->to_nodes ? 0 : period - stride, around = sign * (stride - period);
    const Sums to = sweep->buffer[axis];
    fold(sweep, axis, sums_at(to, start), sums_at(from, start), sign * stride, count - stride, 1);
    if (stride < SIMD_LANES) {
        for (int64_t at = end; at < end + stride; at++)
            fold(sweep, axis, sums_at(to, at), sums_at(from, at), around, count / period, period);
    } else {
        for (int64_t at = end; at < count; at += period)
            fold(sweep, axis, sums_at(to, at), sums_at(from, at), around, stride, 1);
    }
}

static void finish_piece(const Sweep *sweep, int folded, double *restrict out, int64_t count)
{
    for (int axis = folded - 1; axis >= 0; axis--)
        fold_inner(sweep, axis, sweep->buffer[axis + 1], count);
    const double *restrict result = sweep->buffer[0].weighted;
    if (sweep->to_nodes) {
#pragma omp simd
        for (int64_t i = 0; i < count; i++)
            out[i] += result[i];
    } else {
        copy_values(out, result, count);
    }
}

/* Folds consecutive layers into the axis's buffer. At most one of them wraps around. */
static void fold_layers(const Sweep *sweep, int axis, Sums from, int64_t first, int64_t count)
{
    const int64_t size = sweep->advection->size[axis], stride = sweep->advection->stride[axis];
    const int64_t far = sweep->to_nodes ? -stride : stride;
    Sums to = sweep->buffer[axis];
    from = sums_at(from, first * stride);
    if (sweep->to_nodes ? first == 0 : first + count == size) {
        const int64_t end = sweep->to_nodes ? 0 : (count - 1) * stride;
        fold(sweep, axis, sums_at(to, end), sums_at(from, end), far * (1 - size), stride, 1);
        to = sums_at(to, sweep->to_nodes ? stride : 0);
        from = sums_at(from, sweep->to_nodes ? stride : 0);
        count--;
    }
    fold(sweep, axis, to, from, far, count * stride, 1);
}

static void sweep_layers(const Sweep *sweep, int axis, double *out, Sums from, Range layers)
{
    const int64_t stride = sweep->advection->stride[axis], together = greatest(PIECE / stride, 1);
    for (int64_t layer = layers.begin; layer < layers.end; layer += together) {
        const int64_t count = least(together, layers.end - layer);
        fold_layers(sweep, axis, from, layer, count);
        if (stride <= PIECE)
            finish_piece(sweep, axis, out + layer * stride, count * stride);
        else
            sweep_layers(sweep, axis - 1, out + layer * stride, sweep->buffer[axis],
                         (Range){0, sweep->advection->size[axis - 1]});
    }
}

static void work(const void *untyped, Member member)
{
    const Job *job = untyped;
    const Advection *advection = job->advection;
    Sweep to_centres = {.advection = advection, .stage = stage_to_centres(advection, FAR_IS_UPPER)};
    double *room = job->scratch + member.index * member_scratch(advection);
    for (int axis = 0; axis < advection->dim; axis++) {
        to_centres.buffer[axis] = (Sums){room, room + buffer_size(advection, axis)};
        room += 2 * buffer_size(advection, axis);
    }
    Sweep to_nodes = to_centres;
    to_nodes.stage = stage_to_nodes(advection);
    to_nodes.to_nodes = true;

    const int top = advection->dim - 1;
    const Range layers = team_share(member, advection->size[top]);
    double *centres = job->scratch + team_size(advection) * member_scratch(advection);
    for (int64_t step = 0; step < advection->steps; step++) {
        sweep_layers(&to_centres, top, centres, (Sums){job->u, job->u}, layers);
        team_wait(member);
        sweep_layers(&to_nodes, top, job->u, (Sums){centres, centres}, layers);
        team_wait(member);
    }
}

static size_t scratch_size(const Advection *advection)
{
    return (size_t)(team_size(advection) * member_scratch(advection) +
                    advection->stride[advection->dim]);
}

static void advance(const Advection *advection, double *u, double *scratch)
{
    team_run(team_size(advection), work, &(Job){advection, u, scratch});
}

const AdvectionKernel SIMD_NAME(lax_wendroff_nd) = {scratch_size, advance};
