/* Lifting of any order along a whole axis that is not the contiguous one. Each step goes straight
 * from the input to the output, and the second reads what the first has written. */
#include "codelets/kernels/lifting_steps.h"
#include "codelets/kernels/simd.h"

enum { GROUP_VALUES = 2048 }; /* blocks take both steps in groups that stay in the cache */

/* Where the rows of one parity lie in an array. */
typedef struct {
    int64_t origin; /* of row 0 of block 0, which a zero axis does not store */
    int64_t row_step, block_step;
} Strides;

typedef struct {
    const double *values;
    Strides strides;
} Input;

typedef struct {
    double *values;
    Strides strides;
} Output;

/* The arrays of a step: out = own * self + the stencil on `other`. */
typedef struct {
    Input self, other;
    Output out;
} Operands;

static inline int64_t row_at(Strides strides, int64_t block, int64_t row)
{
    return strides.origin + block * strides.block_step + row * strides.row_step;
}

SPECIALISED Bits apply_to_vector(int tap_count, double own, const double *weights,
                                 const double *const *taps, int64_t at, const double *self,
                                 double *out)
{
    Vector sum = tap_count == 2 ? own * vector_load(self) : vector_load(self);
    for (int tap = 0; tap < tap_count; tap++)
        sum += weights[tap] * vector_load(taps[tap] + at);
    vector_store(out, sum);
    return tap_count > 0 ? taint(sum) : (Bits){0};
}

/* The last vector of a row overlaps the one before it. */
SPECIALISED Bits apply_run(int tap_count, double own, const Run *run, Operands arrays, Range blocks,
                           Range columns)
{
    const double *taps[HIGHEST_ORDER];
    double weights[HIGHEST_ORDER];
    for (int tap = 0; tap < tap_count; tap++) {
        taps[tap] = arrays.other.values + row_at(arrays.other.strides, 0, run->stencil.taps[tap]);
        weights[tap] = run->stencil.weights[tap];
    }
    const Range rows = run->rows;
    const int64_t last = columns.end - SIMD_LANES;
    Bits taints = {0};
    for (int64_t block = blocks.begin; block < blocks.end; block++) {
        int64_t at = block * arrays.other.strides.block_step;
        for (int64_t row = rows.begin; row < rows.end; row++, at += arrays.other.strides.row_step) {
            const double *self = arrays.self.values + row_at(arrays.self.strides, block, row);
            double *out = arrays.out.values + row_at(arrays.out.strides, block, row);
#pragma GCC unroll 2
            for (int64_t i = columns.begin; i < last; i += SIMD_LANES)
                taints |= apply_to_vector(tap_count, own, weights, taps, at + i, self + i, out + i);
            taints |=
                apply_to_vector(tap_count, own, weights, taps, at + last, self + last, out + last);
        }
    }
    return taints;
}

/* Rows of just one vector are the rule in many dimensions, and need no loop. */
SPECIALISED Bits apply_runs(int tap_count, const Step *step, const Operands *arrays, Range blocks,
                            Range columns)
{
    Bits taints = {0};
    for (const Run *run = step->runs; run < step->runs + step->run_count; run++)
        if (columns.end == SIMD_LANES)
            taints |= apply_run(tap_count, step->own, run, *arrays, blocks, (Range){0, SIMD_LANES});
        else
            taints |= apply_run(tap_count, step->own, run, *arrays, blocks, columns);
    return taints;
}

static Bits apply_step(const Step *step, const Operands *arrays, Range blocks, Range columns)
{
    if (step->tap_count == 0)
        return apply_runs(0, step, arrays, blocks, columns);
    if (step->tap_count == 2)
        return apply_runs(2, step, arrays, blocks, columns);
    if (step->tap_count == 4)
        return apply_runs(4, step, arrays, blocks, columns);
    return apply_runs(HIGHEST_ORDER, step, arrays, blocks, columns);
}

/* Both are by parity. False if a result was not finite. */
static bool lift(const Lifting *lifting, bool merging, const Input in[2], const Output out[2])
{
    Stretch stretch;
    stretch_plan(lifting, merging, lifting->rows, &stretch);
    Operands arrays[2];
    const int first = stretch.steps[0].parity, second = !first;
    arrays[0] = (Operands){in[first], in[second], out[first]};
    arrays[1] = (Operands){in[second], {out[first].values, out[first].strides}, out[second]};

    /* The hat basis has no second step, and only copies the even rows. */
    if (stretch.step_count == 1)
        stretch.steps[1] =
            (Step){.run_count = 1, .runs = {{.rows = nodes_of_parity(lifting->nodes, EVEN)}}};

    const Range blocks = lifting->blocks;
    const int64_t group = greatest(GROUP_VALUES / (2 * lifting->pairs * lifting->inner), 1);
    Bits taints = {0};
    for (int64_t block = blocks.begin; block < blocks.end; block += group)
        for (int step = 0; step < 2; step++)
            taints |=
                apply_step(&stretch.steps[step], &arrays[step],
                           (Range){block, least(block + group, blocks.end)}, lifting->columns);
    return untainted(taints);
}

static Strides in_whole(const Lifting *lifting, int parity)
{
    const int64_t inner = lifting->inner;
    return (Strides){(parity - lifting->nodes.begin) * inner, 2 * inner,
                     range_length(lifting->nodes) * inner};
}

static Strides in_half(const Lifting *lifting, int parity)
{
    const Range rows = nodes_of_parity(lifting->nodes, parity);
    return (Strides){-rows.begin * lifting->inner, lifting->inner,
                     range_length(rows) * lifting->inner};
}

static bool split(const Lifting *lifting, const double *whole, double *even, double *odd)
{
    const Input in[] = {{whole, in_whole(lifting, EVEN)}, {whole, in_whole(lifting, ODD)}};
    const Output out[] = {{even, in_half(lifting, EVEN)}, {odd, in_half(lifting, ODD)}};
    return lift(lifting, false, in, out);
}

static void merge(const Lifting *lifting, double *whole, const double *even, const double *odd)
{
    const Input in[] = {{even, in_half(lifting, EVEN)}, {odd, in_half(lifting, ODD)}};
    const Output out[] = {{whole, in_whole(lifting, EVEN)}, {whole, in_whole(lifting, ODD)}};
    lift(lifting, true, in, out);
}

extern const LiftingKernels SIMD_NAME(row_lifting);
const LiftingKernels SIMD_NAME(row_lifting) = {SIMD_LANES, split, merge};
