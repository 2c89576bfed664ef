/* Lifting of any order, on any kind of axis, whole or cut.
 *
 * A stretch of some poles is gathered side by side into a panel that fits the first-level cache,
 * with zeros or wrapped rows for what the arrays lack. The steps of the basis work on the panel in
 * place, and its rows are then scattered. So the steps know nothing of the arrays' layout, and the
 * copies nothing of the basis. */
#include "codelets/kernels/lifting_steps.h"
#include "codelets/kernels/transpose.h"

enum {
    PANEL_VECTORS = 1024 / SIMD_LANES, /* of each parity */
    MOST_ROWS = 32,                    /* pairs of nodes, which leaves room for 32 poles */
    STRETCH_ROWS = 24,                 /* those that are scattered; the others are their margin */
    MOST_WIDTH = 128 / SIMD_LANES      /* in vectors */
};

typedef struct {
    Vector rows[2][PANEL_VECTORS]; /* [parity][row][width] */
    int64_t first_row, width;

    /* The first pole of each vector. The others lie in the next columns or, along the contiguous
     * axis, in the next blocks. */
    int64_t blocks[MOST_WIDTH], columns[MOST_WIDTH];
} Panel;

/* The whole array or a half, as [block][row][inner]. Row r is node spacing * r + parity. */
typedef struct {
    const double *in;
    double *out;
    Range rows;
    int spacing, parity;
} Array;

/* The steps */

static inline Vector *panel_row(Panel *panel, int64_t parity, int64_t row)
{
    return panel->rows[parity] + (row - panel->first_row) * panel->width;
}

SPECIALISED void apply_runs(Panel *panel, const Step *step, int tap_count)
{
    const double own = step->own;
    for (const Run *run = step->runs; run < step->runs + step->run_count; run++) {
        const Vector *taps[HIGHEST_ORDER];
        double weights[HIGHEST_ORDER];
        for (int tap = 0; tap < tap_count; tap++) {
            taps[tap] = panel_row(panel, !step->parity, run->stencil.taps[tap]);
            weights[tap] = run->stencil.weights[tap];
        }
        Vector *to = panel_row(panel, step->parity, run->rows.begin);
        const int64_t length = range_length(run->rows) * panel->width;
        for (int64_t i = 0; i < length; i++) {
            Vector sum = tap_count == 2 ? own * to[i] : to[i];
            for (int tap = 0; tap < tap_count; tap++)
                sum += weights[tap] * taps[tap][i];
            to[i] = sum;
        }
    }
}

static void apply_step(Panel *panel, const Step *step)
{
    if (step->tap_count == 2)
        apply_runs(panel, step, 2);
    else if (step->tap_count == 4)
        apply_runs(panel, step, 4);
    else
        apply_runs(panel, step, HIGHEST_ORDER);
}

/* The copies */

/* A copy between some rows of an array and the panel. */
typedef struct {
    Array array;
    Range rows;
    int64_t wrap; /* the array's row r stands for row r + wrap */
    bool scatters;
} Copy;

SPECIALISED Vector *panel_place(Panel *panel, Copy copy, int64_t row)
{
    row += copy.wrap;
    if (copy.array.spacing == 1)
        return panel_row(panel, row & 1, (row - (row & 1)) / 2);
    return panel_row(panel, copy.array.parity, row);
}

SPECIALISED void copy_across(Panel *panel, const Lifting *lifting, Copy copy)
{
    const int64_t inner = lifting->inner, width = panel->width;
    int64_t offsets[MOST_WIDTH];
    for (int64_t i = 0; i < width; i++)
        offsets[i] = panel->blocks[i] * range_length(copy.array.rows) * inner + panel->columns[i];
    for (int64_t row = copy.rows.begin; row < copy.rows.end; row++) {
        Vector *place = panel_place(panel, copy, row);
        const int64_t start = (row - copy.array.rows.begin) * inner;
        for (int64_t i = 0; i < width; i++)
            if (copy.scatters)
                vector_store(copy.array.out + start + offsets[i], place[i]);
            else
                place[i] = vector_load(copy.array.in + start + offsets[i]);
    }
}

/* Along the contiguous axis, for as many rows from `row` as a vector has lanes. */
SPECIALISED void copy_squares(Panel *panel, Copy copy, int64_t row)
{
    const int64_t length = range_length(copy.array.rows), width = panel->width;
    Vector *places[SIMD_LANES], square[SIMD_LANES];
    for (int lane = 0; lane < SIMD_LANES; lane++)
        places[lane] = panel_place(panel, copy, row + lane);
    for (int64_t i = 0; i < width; i++) {
        const int64_t start = panel->blocks[i] * length + row - copy.array.rows.begin;
        for (int lane = 0; lane < SIMD_LANES; lane++)
            square[lane] = copy.scatters ? places[lane][i]
                                         : vector_load(copy.array.in + start + lane * length);
        transpose_square(square);
        for (int lane = 0; lane < SIMD_LANES; lane++)
            if (copy.scatters)
                vector_store(copy.array.out + start + lane * length, square[lane]);
            else
                places[lane][i] = square[lane];
    }
}

/* The same for one row. With too few blocks, the spare lanes repeat the last. */
SPECIALISED void copy_points(Panel *panel, const Lifting *lifting, Copy copy, int64_t row)
{
    const int64_t length = range_length(copy.array.rows);
    const int64_t last_lane = least(range_length(lifting->blocks), SIMD_LANES) - 1;
    Vector *place = panel_place(panel, copy, row);
    for (int64_t i = 0; i < panel->width; i++) {
        const int64_t start = panel->blocks[i] * length + row - copy.array.rows.begin;
        Vector points = copy.scatters ? place[i] : (Vector){0};
        for (int lane = 0; lane < SIMD_LANES; lane++)
            if (copy.scatters)
                copy.array.out[start + least(lane, last_lane) * length] = points[lane];
            else
                points[lane] = copy.array.in[start + least(lane, last_lane) * length];
        place[i] = points;
    }
}

/* The last square overlaps the one before it. */
SPECIALISED void copy_rows(Panel *panel, const Lifting *lifting, Copy copy)
{
    const Range rows = copy.rows;
    if (lifting->inner > 1)
        copy_across(panel, lifting, copy);
    else if (range_length(rows) >= SIMD_LANES && range_length(lifting->blocks) >= SIMD_LANES)
        for (int64_t row = rows.begin; row < rows.end; row += SIMD_LANES)
            copy_squares(panel, copy, least(row, rows.end - SIMD_LANES));
    else
        for (int64_t row = rows.begin; row < rows.end; row++)
            copy_points(panel, lifting, copy, row);
}

static Range rows_among(const Array *array, Range nodes)
{
    return array->spacing == 1 ? nodes : nodes_of_parity(nodes, array->parity);
}

static void gather(Panel *panel, const Lifting *lifting, const Array *array, Range nodes)
{
    const Range rows = rows_among(array, nodes);
    for (int64_t row = rows.begin; row < rows.end;) {
        const int64_t source = lifting_wraps(lifting) ? row & (array->rows.end - 1) : row;
        const Range rest =
            range_common(range_moved((Range){row, rows.end}, source - row), array->rows);
        const Copy copy = {*array, rest, row - source, .scatters = false};
        if (range_has(array->rows, source)) {
            copy_rows(panel, lifting, copy);
            row += range_length(rest);
        } else {
            memset(panel_place(panel, copy, row++), 0, (size_t)panel->width * sizeof(Vector));
        }
    }
}

static void scatter(Panel *panel, const Lifting *lifting, const Array *array, Range nodes)
{
    const Range rows = range_common(rows_among(array, nodes), array->rows);
    copy_rows(panel, lifting, (Copy){*array, rows, 0, .scatters = true});
}

/* The panels */

/* Fills the panel's list with the vectors of poles from `*block` and `*column` on, and moves those.
 * The last vector of a row, or of the blocks, overlaps the one before it. */
static void choose_poles(Panel *panel, const Lifting *lifting, int64_t most, int64_t *block,
                         int64_t *column)
{
    const Range blocks = lifting->blocks, columns = lifting->columns;
    int64_t count = 0;
    for (; count < most && *block < blocks.end; count++) {
        if (lifting->inner == 1) {
            panel->blocks[count] = greatest(least(*block, blocks.end - SIMD_LANES), blocks.begin);
            *block += SIMD_LANES;
            continue;
        }
        panel->blocks[count] = *block;
        panel->columns[count] = least(*column, columns.end - SIMD_LANES);
        *column += SIMD_LANES;
        if (*column >= columns.end) {
            *column = columns.begin;
            ++*block;
        }
    }
    panel->width = count;
}

/* Every input reaches an odd row of some panel, so those are all that need checking. */
static Bits odd_taints(Panel *panel, Range rows)
{
    const Vector *odd = panel_row(panel, ODD, rows.begin);
    Bits taints = {0};
    for (int64_t i = 0; i < range_length(rows) * panel->width; i++)
        taints |= taint(odd[i]);
    return taints;
}

/* `arrays` are the whole and its halves. */
static bool lift_stretch(const Lifting *lifting, const Array arrays[3], bool merging, Range rows)
{
    const Range nodes = stretch_nodes(lifting, rows);
    Stretch stretch;
    stretch_plan(lifting, merging, rows, &stretch);
    const Range gathered = {2 * stretch.rows.begin, 2 * stretch.rows.end};
    const int64_t width = least(PANEL_VECTORS / range_length(stretch.rows), MOST_WIDTH);

    Panel panel;
    panel.first_row = stretch.rows.begin;
    Bits taints = {0};
    int64_t block = lifting->blocks.begin, column = lifting->columns.begin;
    while (block < lifting->blocks.end) {
        choose_poles(&panel, lifting, width, &block, &column);
        for (int i = 0; i < 3; i++)
            if (arrays[i].in)
                gather(&panel, lifting, &arrays[i], gathered);
        for (int step = 0; step < stretch.step_count; step++)
            apply_step(&panel, &stretch.steps[step]);
        for (int i = 0; i < 3; i++)
            if (arrays[i].out)
                scatter(&panel, lifting, &arrays[i], nodes);
        if (!merging)
            taints |= odd_taints(&panel, rows);
    }
    return untainted(taints);
}

static bool lift(const Lifting *lifting, const Array arrays[3], bool merging)
{
    const Range rows = lifting->rows;
    const bool one_ring = lifting_wraps(lifting) && range_length(rows) == lifting->pairs;
    const int64_t length = one_ring && lifting->pairs <= MOST_ROWS ? MOST_ROWS : STRETCH_ROWS;
    bool finite = true;
    for (int64_t row = rows.begin; row < rows.end; row += length)
        finite &=
            lift_stretch(lifting, arrays, merging, (Range){row, least(row + length, rows.end)});
    return finite;
}

static Array half_of(const Lifting *lifting, int parity, const double *in, double *out)
{
    return (Array){in, out, nodes_of_parity(lifting->window, parity), 2, parity};
}

static bool split(const Lifting *lifting, const double *whole, double *even, double *odd)
{
    const Array arrays[] = {{whole, NULL, lifting->nodes, 1, 0},
                            half_of(lifting, EVEN, NULL, even),
                            half_of(lifting, ODD, NULL, odd)};
    return lift(lifting, arrays, false);
}

static void merge(const Lifting *lifting, double *whole, const double *even, const double *odd)
{
    const Array arrays[] = {{NULL, whole, lifting->nodes, 1, 0},
                            half_of(lifting, EVEN, even, NULL),
                            half_of(lifting, ODD, odd, NULL)};
    lift(lifting, arrays, true);
}

extern const LiftingKernels SIMD_NAME(panel_lifting);
const LiftingKernels SIMD_NAME(panel_lifting) = {SIMD_LANES, split, merge};
