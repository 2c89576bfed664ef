#include "codelets/kernels/box.h"

#include <string.h>

enum { SHORT_ROW = 8 }; /* a loop moves so few values sooner than a call to memcpy */

typedef struct {
    int64_t count, to_stride, from_stride;
} Loop;

/* The fewest nested loops that visit what two boxes share. The first is contiguous in both. */
typedef struct {
    int depth;
    Loop loops[MAX_DIM + 2];
    int64_t to_offset, from_offset;
} Nest;

int64_t box_values(const Box *box)
{
    int64_t values = box->fields;
    for (int axis = 0; axis < box->dim; axis++)
        values *= box->size[axis];
    return values;
}

bool box_intersect(const Box *a, const Box *b, Box *common)
{
    Box result = {.dim = a->dim, .fields = a->fields};
    for (int axis = 0; axis < a->dim; axis++) {
        const int64_t a_end = (int64_t)a->start[axis] + a->size[axis];
        const int64_t b_end = (int64_t)b->start[axis] + b->size[axis];
        const int64_t end = a_end < b_end ? a_end : b_end;
        result.start[axis] = a->start[axis] > b->start[axis] ? a->start[axis] : b->start[axis];
        if (end <= result.start[axis])
            return false;
        result.size[axis] = (int32_t)(end - result.start[axis]);
    }
    *common = result;
    return true;
}

bool box_equal(const Box *a, const Box *b)
{
    const size_t bytes = (size_t)a->dim * sizeof *a->start;
    return a->dim == b->dim && a->fields == b->fields && memcmp(a->start, b->start, bytes) == 0 &&
           memcmp(a->size, b->size, bytes) == 0;
}

static void nest_append(Nest *nest, Loop loop)
{
    Loop *last = &nest->loops[nest->depth - 1];
    if (loop.to_stride == last->count * last->to_stride &&
        loop.from_stride == last->count * last->from_stride)
        last->count *= loop.count;
    else if (loop.count > 1)
        nest->loops[nest->depth++] = loop;
}

static bool nest_plan(Nest *nest, const Box *to, const Box *from)
{
    Box common;
    if (!box_intersect(to, from, &common))
        return false;
    *nest = (Nest){.depth = 1, .loops = {{1, 1, 1}, {1, 0, 0}}};
    int64_t to_stride = 1;
    int64_t from_stride = 1;
    for (int axis = 0; axis < common.dim; axis++) {
        nest->to_offset += to_stride * (common.start[axis] - to->start[axis]);
        nest->from_offset += from_stride * (common.start[axis] - from->start[axis]);
        nest_append(nest, (Loop){common.size[axis], to_stride, from_stride});
        to_stride *= to->size[axis];
        from_stride *= from->size[axis];
    }
    nest_append(nest, (Loop){common.fields, to_stride, from_stride});
    return true;
}

/* Steps all loops but the first two, which the caller runs itself. False at the end. */
static bool nest_advance(Nest *nest, int64_t *counters)
{
    for (int depth = 2; depth < nest->depth; depth++) {
        const Loop *loop = &nest->loops[depth];
        nest->to_offset += loop->to_stride;
        nest->from_offset += loop->from_stride;
        if (++counters[depth] < loop->count)
            return true;
        counters[depth] = 0;
        nest->to_offset -= loop->count * loop->to_stride;
        nest->from_offset -= loop->count * loop->from_stride;
    }
    return false;
}

static void copy_row(double *restrict to, const double *restrict from, int64_t length)
{
    if (length > SHORT_ROW) {
        memcpy(to, from, (size_t)length * sizeof *to);
        return;
    }
    for (int i = 0; i < SHORT_ROW; i++)
        if (i < length)
            to[i] = from[i];
}

static void add_row(double *restrict to, double factor, const double *restrict from, int64_t length)
{
    for (int64_t i = 0; i < length; i++)
        to[i] += factor * from[i];
}

void box_copy(double *to, const Box *to_box, const double *from, const Box *from_box)
{
    Nest nest;
    if (!nest_plan(&nest, to_box, from_box))
        return;
    const Loop rows = nest.loops[1];
    int64_t counters[MAX_DIM + 2] = {0};
    do {
        for (int64_t row = 0; row < rows.count; row++)
            copy_row(to + nest.to_offset + row * rows.to_stride,
                     from + nest.from_offset + row * rows.from_stride, nest.loops[0].count);
    } while (nest_advance(&nest, counters));
}

void box_add(double *to, const Box *to_box, double factor, const double *from, const Box *from_box)
{
    Nest nest;
    if (!nest_plan(&nest, to_box, from_box))
        return;
    const Loop rows = nest.loops[1];
    int64_t counters[MAX_DIM + 2] = {0};
    do {
        for (int64_t row = 0; row < rows.count; row++)
            add_row(to + nest.to_offset + row * rows.to_stride, factor,
                    from + nest.from_offset + row * rows.from_stride, nest.loops[0].count);
    } while (nest_advance(&nest, counters));
}
