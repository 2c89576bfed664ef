/* Hierarchisation against the definition: lifting in place, one pole and one step at a time. */
#include "codelets/kernels/hierarchy.h"

#include <math.h>

#include "codelets/kernels/dyadic.h"
#include "codelets/kernels/finite.h"
#include "codelets/kernels/slab_peaks.h"
#include "src/scheme/level.h"
#include "tests/unit/lifting_reference.h"
#include "tests/unit/unit.h"

enum { CASES = 250, SMALL = 3000, LARGE = 100000 };

static const double TOLERANCE = 1e-9;

/* Exactly as long as asked, so that the sanitisers see any overrun, and poisoned. */
static double *new_values(int64_t count)
{
    REQUIRE(count > 0);
    double *values = calloc((size_t)count, sizeof *values);
    REQUIRE(values);
    for (int64_t i = 0; i < count; i++)
        values[i] = NAN;
    return values;
}

static SlabShape random_shape(int64_t most_values)
{
    SlabShape shape = {.dim = 1 + unit_below(unit_below(2) ? 4 : MAX_DIM),
                       .fields = 1 + unit_below(5) / 3 * unit_below(3),
                       .order = unit_below(2) ? LINEAR_ORDER : 4 + 2 * unit_below(2)};
    const int bounded_of_twelve = 2 * unit_below(4);
    for (int attempt = 0; attempt < 40; attempt++) {
        SlabShape larger = shape;
        const int axis = unit_below(shape.dim);
        if (unit_below(12) < bounded_of_twelve)
            larger.axes[axis].boundary = unit_below(2) ? BOUNDARY_CLOSED : BOUNDARY_ZERO;
        else if (unit_below(40) == 0)
            larger.axes[axis].passive_points = 1 + unit_below(11);
        else
            larger.level.at[axis]++;
        const Box box = slab_grid_box(&larger);
        if (box_values(&box) > 0 && box_values(&box) <= most_values)
            shape = larger;
    }
    const bool full = unit_below(6) == 0;
    for (int axis = 0; axis < shape.dim; axis++) {
        const int level = shape.level.at[axis], lowest = axis_first_node(shape.axes[axis]);
        const bool fixed = full || shape.axes[axis].passive_points > 0;
        shape.coarsest.at[axis] =
            (uint8_t)(fixed ? level : lowest + unit_below(level - lowest + 1));
    }
    return shape;
}

static Transform new_transform(const SlabShape *shape, Basis basis, int threads)
{
    Isa isa = ISA_COUNT;
    do
        isa = (Isa)unit_below(ISA_COUNT);
    while (!isa_available(isa));
    return (Transform){shape,
                       basis,
                       isa,
                       threads,
                       new_values(slab_capacity(shape)),
                       hierarchy_scratch(shape) > 0 ? new_values(hierarchy_scratch(shape)) : NULL,
                       .reader = NULL};
}

static void free_transform(const Transform *transform)
{
    free(transform->values);
    free(transform->scratch);
}

/* A whole grid, with the values and the surpluses both in the order of its points. */
typedef struct {
    SlabShape shape;
    Basis basis;
    Box box;
    double *values, *surpluses;
} Grid;

static Grid grid_of(SlabShape shape, Basis basis)
{
    Grid grid = {.shape = shape, .basis = basis};
    grid.box = slab_owned_box(&grid.shape);
    const int64_t count = box_values(&grid.box);
    grid.values = new_values(count);
    grid.surpluses = new_values(count);
    for (int64_t i = 0; i < count; i++)
        grid.values[i] = grid.surpluses[i] = unit_uniform() - 0.5;

    int64_t stride = 1;
    for (int axis = 0; axis < grid.box.dim; axis++) {
        const int64_t size = grid.box.size[axis];
        for (int64_t pole = 0; pole < count / size; pole++) {
            double *start = grid.surpluses + pole / stride * stride * size + pole % stride;
            const int finest = grid.shape.level.at[axis];
            const Axis along = grid.shape.axes[axis];
            for (int level = finest; level > grid.shape.coarsest.at[axis]; level--) {
                const int64_t step = stride << (finest - level);
                lift_pole(grid.basis, grid.shape.order,
                          (Pole){start + axis_first_node(along) * (step - stride), step,
                                 axis_cells(along, level), along.boundary});
            }
        }
        stride *= size;
    }
    return grid;
}

static Grid new_grid(int64_t most_values)
{
    const SlabShape shape = random_shape(most_values);
    return grid_of(shape, (Basis)unit_below(BASIS_COUNT));
}

static void free_grid(const Grid *grid)
{
    free(grid->values);
    free(grid->surpluses);
}

/* Where in the grid a piece's value belongs. */
static int64_t grid_index(const Grid *grid, const Piece *piece, int64_t value)
{
    const Box subspace = subspace_box(&grid->shape, piece->subspace);
    int64_t index = 0;
    int64_t stride = 1;
    for (int axis = 0; axis < subspace.dim; axis++) {
        const int64_t size = subspace.size[axis];
        int64_t at = piece->box.start[axis] + value % piece->box.size[axis];
        value /= piece->box.size[axis];
        if (axis_periodic(grid->shape.axes[axis]))
            at = (at % size + size) % size;
        if (at < 0 || at >= size)
            UNIT_END("a piece reaches past a closed end");
        const int first = axis_first_node(grid->shape.axes[axis]);
        at = piece->subspace.at[axis] > grid->shape.coarsest.at[axis] ? 2 * at + 1 : at + first;
        index += stride * ((at << (grid->shape.level.at[axis] - piece->subspace.at[axis])) - first);
        stride *= grid->box.size[axis];
    }
    return index + stride * value;
}

static bool nearly_equal(const double *a, const double *b, int64_t count)
{
    for (int64_t i = 0; i < count; i++)
        if (!(fabs(a[i] - b[i]) <= TOLERANCE))
            return false;
    return true;
}

/* Gives the slab the grid's values, and a halo that would spoil whatever read it. */
static void fill_slab(const Transform *transform, const Grid *grid)
{
    const Box stored = slab_stored_box(transform->shape);
    const Box owned = slab_owned_box(transform->shape);
    double *values = new_values(box_values(&owned));
    box_copy(values, &owned, grid->values, &grid->box);
    for (int64_t i = 0; i < slab_capacity(transform->shape); i++)
        transform->values[i] = NAN;
    box_copy(transform->values, &stored, values, &owned);
    free(values);
}

static void check_slab_values(const Transform *transform, const Grid *grid)
{
    const Box stored = slab_stored_box(transform->shape);
    const Box owned = slab_owned_box(transform->shape);
    const int64_t count = box_values(&owned);
    double *values = new_values(2 * count);
    box_copy(values, &owned, transform->values, &stored);
    box_copy(values + count, &owned, grid->values, &grid->box);
    CU_ASSERT(nearly_equal(values, values + count, count));
    free(values);
    bool finite = true;
    for (int64_t i = 0; i < box_values(&stored); i++)
        finite = finite && is_finite(transform->values[i]);
    CU_ASSERT(finite);
}

typedef enum { ELSEWHERE, IN_ROOM, OWN, SUPPLY_COUNT } Supply;

typedef struct {
    int64_t offset, count;
    Supply supply;
} Offer;

typedef struct {
    Offer *offers;
    double *values;
} Store;

/* Without a store, every piece is the slab's own. */
static const double *from_store(const void *context, size_t piece, double *room)
{
    const Store *store = context;
    if (!store || store->offers[piece].supply == OWN)
        return NULL;
    const Offer *offer = &store->offers[piece];
    const double *values = store->values + offer->offset;
    if (offer->supply == IN_ROOM)
        return memcpy(room, values, (size_t)offer->count * sizeof *room);
    return values;
}

/* Of one field of a piece: of all its values, or of those that are the grid's whole surpluses. */
static double plain_peak(const Transform *transform, const Piece *piece, int field,
                         const Grid *if_whole)
{
    const int64_t points = box_values(&piece->box) / piece->box.fields;
    double peak = 0;
    for (int64_t i = field * points; i < (field + 1) * points; i++) {
        const double *value = &transform->values[piece->offset + i];
        if (!if_whole ||
            nearly_equal(value, &if_whole->surpluses[grid_index(if_whole, piece, i)], 1))
            peak = fmax(peak, fabs(*value));
    }
    return peak;
}

/* It covers the whole piece, or on a cut slab only surpluses that are whole. */
static bool is_fit_for_others(const Transform *transform, const Piece *piece, int field,
                              const Grid *grid, double peak)
{
    return peak == plain_peak(transform, piece, field, NULL) ||
           (slab_is_cut(transform->shape) && peak > 0 &&
            peak <= plain_peak(transform, piece, field, grid));
}

static void check_peaks(const Transform *transform, const Grid *grid, int field, const Peaks *peaks)
{
    const SlabShape *shape = transform->shape;
    Piece piece = slab_first_piece(shape);
    CU_ASSERT(peaks->coarsest == plain_peak(transform, &piece, field, NULL));
    do {
        for (int axis = 0; axis < shape->dim; axis++) {
            Level finer = piece.subspace;
            finer.at[axis]++;
            if (level_equal(finer, shape->level))
                CU_ASSERT(is_fit_for_others(transform, &piece, field, grid, peaks->below[axis]));
        }
        if (level_equal(piece.subspace, shape->level)) {
            CU_ASSERT(peaks->with_rim == plain_peak(transform, &piece, field, NULL));
            CU_ASSERT(is_fit_for_others(transform, &piece, field, grid, peaks->finest));
            CU_ASSERT(peaks->interior <= plain_peak(transform, &piece, field, grid));
            CU_ASSERT(slab_is_cut(shape) || peaks->interior == peaks->finest);
        }
    } while (slab_next_piece(shape, &piece));
}

static void hierarchise_and_check_peaks(Transform transform, const Grid *grid)
{
    SlabPeaks peaks;
    slab_peaks_attach(&peaks, &transform);
    CU_ASSERT(hierarchise(&transform));
    for (int field = 0; field < transform.shape->fields; field++)
        check_peaks(&transform, grid, field, &peaks.groups[field]);
}

/* Adds the slab's pieces to `sum`, and then restores it from the grid's surpluses. */
static void round_trip(const Transform *transform, const Grid *grid, double *sum)
{
    const SlabShape *shape = transform->shape;
    fill_slab(transform, grid);
    hierarchise_and_check_peaks(*transform, grid);

    Store store = {.values = new_values(slab_capacity(shape))};
    REQUIRE_OK(ALLOCATE(store.offers, slab_piece_count(shape)));
    Piece piece = slab_first_piece(shape);
    do {
        const Supply supply = (Supply)unit_below(slab_is_cut(shape) ? OWN : SUPPLY_COUNT);
        const Offer offer = {piece.offset, box_values(&piece.box), supply};
        REQUIRE(piece.index < slab_piece_count(shape));
        store.offers[piece.index] = offer;
        for (int64_t i = 0; i < offer.count; i++) {
            const int64_t index = grid_index(grid, &piece, i);
            sum[index] += transform->values[piece.offset + i];
            store.values[piece.offset + i] = grid->surpluses[index];
            if (supply != OWN)
                transform->values[piece.offset + i] = NAN;
        }
    } while (slab_next_piece(shape, &piece));

    dehierarchise(transform, from_store, &store);
    check_slab_values(transform, grid);
    free(store.offers);
    free(store.values);
}

static void check_slab(const SlabShape *shape, const Grid *grid, int threads, double *sum)
{
    const Transform transform = new_transform(shape, grid->basis, threads);
    round_trip(&transform, grid, sum);

    fill_slab(&transform, grid);
    CU_ASSERT(hierarchise(&transform));
    dehierarchise(&transform, from_store, NULL);
    check_slab_values(&transform, grid);

    const Box owned = slab_owned_box(shape);
    Box point = owned;
    for (int axis = 0; axis < point.dim; axis++) {
        point.start[axis] += unit_below(2) ? unit_below(owned.size[axis]) : owned.size[axis] - 1;
        point.size[axis] = 1;
    }
    double poison[] = {0, 0, 0};
    poison[unit_below(point.fields)] = (double[]){NAN, INFINITY, -INFINITY}[unit_below(3)];
    const Box stored = slab_stored_box(shape);
    box_copy(transform.values, &stored, poison, &point);
    CU_ASSERT(!hierarchise(&transform));
    free_transform(&transform);
}

/* Cuts the slab unevenly along `cuts` more axes, each part in its own way, and checks the parts. */
static void check_parts(SlabShape shape, int cuts, const Grid *grid, int threads, double *sum)
{
    const int axis = unit_below(shape.dim);
    if (cuts == 0 || slab_is_cut_along(&shape, axis) || slab_capacity(&shape) > LARGE) {
        check_slab(&shape, grid, threads, sum);
        return;
    }
    Cut *cut = &shape.cuts[axis];
    for (int32_t left = grid->box.size[axis]; left > 0; left -= cut->count) {
        const int32_t count = 1 + unit_below(unit_below(3) == 0 && left > 3 ? 3 : left);
        *cut = (Cut){cut->first + cut->count, count, unit_below(4), unit_below(4)};
        check_parts(shape, cuts - 1, grid, threads, sum);
    }
}

static void check_and_free(Grid grid, int cuts, int threads)
{
    double *sum = NULL;
    REQUIRE_OK(ALLOCATE(sum, (size_t)box_values(&grid.box)));
    check_parts(grid.shape, cuts, &grid, threads, sum);
    CU_ASSERT(nearly_equal(sum, grid.surpluses, box_values(&grid.box)));
    free(sum);
    free_grid(&grid);
}

static void check_grid(int64_t most_values, int cuts, int threads)
{
    check_and_free(new_grid(most_values), cuts, threads);
}

static void whole_grids_match_the_definition(void)
{
    for (int i = 0; i < CASES; i++)
        check_grid(1 + unit_below(SMALL), 0, 1);
}

static void slabs_add_up_to_the_whole(void)
{
    for (int i = 0; i < CASES; i++)
        check_grid(1 + unit_below(SMALL >> i % 3), 1 + i % 3, 1);
}

static void teams_give_the_same(void)
{
    for (int i = 0; i < 20; i++)
        check_grid(LARGE, i % 3 == 0, 2 + i % 2);
}

/* The AVX-512 code, for any CPU. */
extern const DyadicKernels dyadic_wide;

static void check_wide_kernels(const Grid *grid, const Dyadic *dyadic)
{
    const int64_t count = box_values(&grid->box);
    double *values = new_values(count), *packed = new_values(count);
    double *room = new_values(dyadic_scratch(dyadic) - count), **pieces = NULL;
    const double **sources = NULL;
    REQUIRE_OK(ALLOCATE(pieces, slab_piece_count(&grid->shape)));
    REQUIRE_OK(ALLOCATE(sources, slab_piece_count(&grid->shape)));
    Piece piece = slab_first_piece(&grid->shape);
    do
        sources[piece.index] = pieces[piece.index] = packed + piece.offset;
    while (slab_next_piece(&grid->shape, &piece));

    dyadic_wide.split(dyadic, memcpy(values, grid->values, (size_t)count * sizeof *values), pieces,
                      room);
    piece = slab_first_piece(&grid->shape);
    do
        for (int64_t i = 0; i < box_values(&piece.box); i++)
            values[grid_index(grid, &piece, i)] = pieces[piece.index][i];
    while (slab_next_piece(&grid->shape, &piece));
    CU_ASSERT(nearly_equal(values, grid->surpluses, count));
    dyadic_wide.merge(dyadic, values, sources, room);
    CU_ASSERT(nearly_equal(values, grid->values, count));
    free(values);
    free(packed);
    free(room);
    free(pieces);
    free(sources);
}

/* From a few points, which go one by one, to several slices. Short first axes share a vector. */
static void dyadic_grids_match_the_definition(void)
{
    int in_vectors = 0;
    for (int i = 0; i < CASES; i++) {
        SlabShape shape = {.dim = 1 + unit_below(7),
                           .fields = 1 + (unit_below(5) == 0),
                           .order = 2 + 2 * unit_below(3)};
        const int bits = i % 8 == 0 ? DYADIC_SLICE_BITS + 1 + unit_below(3) : 1 + unit_below(10);
        int coarsest_bits = 0;
        for (int bit = 0; bit < bits; bit++) {
            const int axis = unit_below(shape.dim), is_coarsest = unit_below(2);
            shape.level.at[axis]++;
            shape.coarsest.at[axis] += (uint8_t)is_coarsest;
            coarsest_bits += is_coarsest;
        }
        const Grid grid = grid_of(shape, BASIS_HAT);
        Dyadic dyadic;
        if (dyadic_plan(&shape, &dyadic) && coarsest_bits >= 3) {
            check_wide_kernels(&grid, &dyadic);
            in_vectors++;
        }
        check_and_free(grid, 0, 1);
    }
    CU_ASSERT(in_vectors > CASES / 4);
}

/* The trapezoidal rule on the unit cube, summed over the fields. */
static double mass(const double *values, const SlabShape *shape, Level level)
{
    SlabShape grid = *shape;
    grid.level = level;
    const Box box = slab_grid_box(&grid);
    double total = 0;
    for (int64_t i = 0; i < box_values(&box); i++) {
        double weight = 1;
        int64_t rest = i;
        for (int axis = 0; axis < box.dim; axis++) {
            const int cells = (int)greatest(axis_cells(shape->axes[axis], level.at[axis]), 1);
            const bool closed = shape->axes[axis].boundary == BOUNDARY_CLOSED;
            weight *= (closed && rest % box.size[axis] % cells == 0 ? 0.5 : 1) / cells;
            rest /= box.size[axis];
        }
        total += weight * values[i];
    }
    return total;
}

/* One-sided predictions come before the biorthogonal update, which cannot make up for them. */
static bool biorthogonal_conserves(const SlabShape *shape)
{
    bool periodic = true;
    for (int axis = 0; axis < shape->dim; axis++)
        periodic &= axis_periodic(shape->axes[axis]);
    return periodic || shape->order == LINEAR_ORDER;
}

static void the_coarsest_piece_holds_all_mass(void)
{
    for (int i = 0; i < CASES / 2; i++) {
        const Grid grid = new_grid(SMALL);
        const Transform transform = new_transform(
            &grid.shape,
            i % 2 && biorthogonal_conserves(&grid.shape) ? BASIS_BIORTHOGONAL : BASIS_FULLWEIGHTING,
            1);
        fill_slab(&transform, &grid);
        CU_ASSERT(hierarchise(&transform));
        CU_ASSERT_DOUBLE_EQUAL(mass(transform.values, &grid.shape, grid.shape.coarsest),
                               mass(grid.values, &grid.shape, grid.shape.level), 1e-14);
        free_transform(&transform);
        free_grid(&grid);
    }
}

static void a_full_grid_needs_no_scratch(void)
{
    const SlabShape shape = {3, 2, LINEAR_ORDER, .level = {{4, 5, 6}}, .coarsest = {{4, 5, 6}}};
    CU_ASSERT_EQUAL(hierarchy_scratch(&shape), 0);
}

int main(void)
{
    const UnitTest tests[] = {
        UNIT_TEST(whole_grids_match_the_definition),  UNIT_TEST(slabs_add_up_to_the_whole),
        UNIT_TEST(dyadic_grids_match_the_definition), UNIT_TEST(teams_give_the_same),
        UNIT_TEST(the_coarsest_piece_holds_all_mass), UNIT_TEST(a_full_grid_needs_no_scratch),
    };
    return unit_run("hierarchy", tests, COUNT_OF(tests));
}
