/* A slab that starts from a file gets the interpolant of the grid that the file was made from. */
#include "src/runtime/restart/start.h"

#include <math.h>

#include "codelets/hierarchise.h"
#include "src/base/text.h"
#include "src/grid/interpolate.h"
#include "src/io/hdf5/file.h"
#include "tests/unit/unit.h"

enum { DIM = 2, FIELDS = 2, MOST_VALUES = 4 * FIELDS * 65 * 65, TRIALS = 150 };

static Workspace workspace = {.threads = 1, .isa = ISA_PORTABLE};

typedef struct {
    Domain domain;
    SlabShape shape;
    double values[MOST_VALUES];
} Grid;

/* On the boundaries of `like`, or on any. */
static void choose_grid(const Grid *like, Grid *grid)
{
    grid->domain = (Domain){.dim = DIM,
                            .fields = FIELDS,
                            .lower = {-2, 0},
                            .upper = {3, 1},
                            .order = 2 + 2 * unit_below(3)};
    Level level = {{0}}, coarsest = {{0}};
    for (int axis = 0; axis < DIM; axis++) {
        const int32_t passive = unit_below(5) == 0 ? 5 + unit_below(20) : 0;
        grid->domain.axes[axis] =
            (Axis){like ? like->domain.axes[axis].boundary : (Boundary)unit_below(3), passive};
        coarsest.at[axis] = (uint8_t)(1 + unit_below(2));
        level.at[axis] = (uint8_t)(coarsest.at[axis] + (passive ? 0 : unit_below(5)));
    }
    grid->shape = domain_whole_grid(&grid->domain, level, coarsest);
    for (int64_t i = 0; i < slab_capacity(&grid->shape); i++)
        grid->values[i] = unit_uniform();
}

static void write_solution(const Grid *grid, Basis basis)
{
    static double pieces[MOST_VALUES];
    memcpy(pieces, grid->values, sizeof pieces);
    Transform transform;
    REQUIRE_OK(transform_in(&workspace, &grid->shape, basis, pieces, &transform));
    REQUIRE(hierarchise(&transform));
    Level level = grid->shape.level;
    const Metadata metadata = {.domain = grid->domain,
                               .basis = basis,
                               .lmin = grid->shape.coarsest,
                               .grid_count = 1,
                               .grids = &level,
                               .coefficients = &(double){1},
                               .time = 0.5};
    ArchiveWriter *writer = NULL;
    REQUIRE_OK(archive_writer_open("file", ARCHIVE_SUBSPACES, &metadata, &writer));
    Piece piece = slab_first_piece(&grid->shape);
    do
        REQUIRE_OK(archive_writer_add(writer, piece.subspace, &piece.box, pieces + piece.offset));
    while (slab_next_piece(&grid->shape, &piece));
    REQUIRE_OK(archive_writer_close(writer, FTCT_OK, false));
}

static void label_in_our_order(const Hdf5File *file, const char *name)
{
    Hdf5Scope scope;
    hdf5_enter(&scope);
    const hid_t text = hdf5_keep(&scope, H5Tcopy(H5T_C_S1));
    REQUIRE(H5Tset_size(text, H5T_VARIABLE) >= 0);
    const hid_t labels = H5Acreate2(
        hdf5_keep(&scope, H5Dopen2(file->id, name, H5P_DEFAULT)), "DIMENSION_LABELS", text,
        hdf5_keep(&scope, H5Screate_simple(1, &(hsize_t){DIM}, NULL)), H5P_DEFAULT, H5P_DEFAULT);
    REQUIRE(H5Awrite(hdf5_keep(&scope, labels), text, (const char *[]){"x1", "x2"}) >= 0);
    hdf5_leave(&scope);
}

static void write_array(const Grid *grid, bool transposed)
{
    static double values[MOST_VALUES];
    const ftct_grid view = view_of(&grid->domain, &grid->shape);
    const int32_t *size = view.stored.size, points = size[0] * size[1];
    Hdf5File file = {0};
    REQUIRE_OK(hdf5_create(&file, "file", HDF5_PORTABLE));
    REQUIRE_OK(hdf5_write_attribute(&file, "time", H5T_NATIVE_DOUBLE, 0, &(double){0.5}));
    for (int field = 0; field < FIELDS; field++) {
        for (int i = 0; i < points; i++)
            values[transposed ? i % size[0] * size[1] + i / size[0] : i] =
                grid->values[field * points + i];
        const hsize_t extent[] = {(hsize_t)size[!transposed], (hsize_t)size[transposed]};
        REQUIRE_OK(hdf5_write_array(&file, field_name(field, FIELDS).text, DIM, extent, values));
        if (transposed)
            label_in_our_order(&file, field_name(field, FIELDS).text);
    }
    for (int axis = 0; axis < DIM; axis++) {
        for (int i = 0; i < size[axis]; i++)
            values[i] = ftct_grid_coordinate(&view, axis, i);
        if (view.shape.axes[axis].passive_points > 0 ||
            grid->domain.axes[axis].boundary != BOUNDARY_CLOSED)
            REQUIRE_OK(hdf5_write_array(&file, axis_name(axis).text, 1,
                                        &(hsize_t){(hsize_t)size[axis]}, values));
    }
    REQUIRE_OK(hdf5_close(&file, FTCT_OK, false));
}

/* Of a slab that is cut at random. `source` is interpolated at its own order. */
static void check_slab(const Grid *source, const Grid *target)
{
    Box owned = slab_grid_box(&target->shape);
    for (int axis = 0; axis < DIM; axis++) {
        const int32_t points = owned.size[axis];
        owned.start[axis] = unit_below(2) * unit_below(points);
        owned.size[axis] =
            points - owned.start[axis] - unit_below(2) * unit_below(points - owned.start[axis]);
    }
    const SlabShape shape = slab_of_box(&target->shape, &owned, (int32_t[]){1, 1});
    ftct_grid slab = view_of(&target->domain, &shape);
    slab.workspace = &workspace;
    REQUIRE_OK(ALLOCATE(slab.values, (size_t)slab_capacity(&shape)));
    StartFile start = {0};
    REQUIRE_OK(start_file_open("file", &target->domain, &start));
    CU_ASSERT(start.time == 0.5);
    REQUIRE_OK(start_file_fill(&start, &slab));
    start_file_close(&start);
    double error = 0;
    for (int64_t point = 0; point < ftct_grid_points(&slab); point++) {
        if (ftct_grid_weight(&slab, point) == 0)
            continue;
        double x[DIM], wanted[FIELDS] = {0};
        ftct_grid_position(&slab, point, x);
        interpolate_add(&source->domain, &source->shape, source->values, 1, 1, x, wanted);
        for (int field = 0; field < FIELDS; field++)
            error += fabs(ftct_grid_values(&slab, field)[point] - wanted[field]);
    }
    CU_ASSERT(error < 1e-9);
    free(slab.values);
}

/* In the other bases, a coarser grid gets averages. */
static void a_solution_is_interpolated(void)
{
    static Grid source, target;
    for (int trial = 0; trial < TRIALS; trial++) {
        choose_grid(NULL, &source);
        choose_grid(&source, &target);
        const bool finer = level_within(source.shape.level, target.shape.level);
        write_solution(&source, finer ? (Basis)unit_below(BASIS_COUNT) : BASIS_HAT);
        check_slab(&source, &target);
    }
}

static void an_array_is_interpolated(void)
{
    static Grid source, target;
    for (int trial = 0; trial < TRIALS; trial++) {
        choose_grid(NULL, &source);
        choose_grid(&source, &target);
        source.shape.order = target.shape.order;
        write_array(&source, trial % 2);
        check_slab(&source, &target);
    }
}

/* Opens a file with one array, of zeros but for its first value, and fills a grid from it. */
static ftct_status start_from(const char *name, hsize_t points, double first, Boundary boundary)
{
    double values[40] = {first};
    Hdf5File file = {0};
    REQUIRE_OK(hdf5_create(&file, "file", HDF5_PORTABLE));
    REQUIRE_OK(hdf5_close(&file, hdf5_write_array(&file, name, 1, &points, values), false));
    Domain domain = {
        .dim = 1, .fields = 1, .axes = {{boundary, 0}}, .upper = {1}, .order = LINEAR_ORDER};
    const SlabShape shape = domain_whole_grid(&domain, (Level){{3}}, (Level){{1}});
    ftct_grid slab = view_of(&domain, &shape);
    slab.values = values;
    StartFile start = {0};
    ftct_status status = start_file_open("file", &domain, &start);
    if (status == FTCT_OK)
        status = start_file_fill(&start, &slab);
    CU_ASSERT(
        status != FTCT_OK ||
        (start.time == 0 && values[0] == (boundary == BOUNDARY_ZERO && points == 9 ? 0 : first)));
    start_file_close(&start);
    return status;
}

static void bare_arrays_are_understood_or_refused(void)
{
    REQUIRE_OK(start_from("density", 16, 2, BOUNDARY_PERIODIC));
    REQUIRE_OK(start_from("u", 17, 2, BOUNDARY_PERIODIC));
    REQUIRE_OK(start_from("u1", 20, 2, BOUNDARY_CLOSED));
    REQUIRE_OK(start_from("u", 7, 2, BOUNDARY_ZERO));
    REQUIRE_OK(start_from("u", 9, 2, BOUNDARY_ZERO));
    CHECK_REFUSED(start_from("u", 20, 2, BOUNDARY_PERIODIC), "add a dataset x1");
    CHECK_REFUSED(start_from("u", 1, 2, BOUNDARY_CLOSED), "make no grid");
    CHECK_REFUSED(start_from("u", 16, NAN, BOUNDARY_PERIODIC), "not finite");
    CHECK_REFUSED(start_from("x1", 16, 2, BOUNDARY_PERIODIC), "no dataset u");
    workspace_clear(&workspace);
}

int main(void)
{
    const UnitTest tests[] = {
        UNIT_TEST(a_solution_is_interpolated),
        UNIT_TEST(an_array_is_interpolated),
        UNIT_TEST(bare_arrays_are_understood_or_refused),
    };
    return unit_run("start files", tests, COUNT_OF(tests));
}
