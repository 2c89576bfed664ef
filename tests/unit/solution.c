#include "ftct/solution.h"

#include <hdf5.h>
#include <math.h>
#include <unistd.h>

#include "src/grid/interpolate.h"
#include "tests/unit/sample_metadata.h"

enum { POINTS = 200, FIELDS = 2 };

/* Rough, so that a wrong node or weight shows. `share` runs from 0 to 1 along each axis. */
static double nodal_value(const Domain *domain, const double *share, int field)
{
    double phase = field;
    for (int axis = 0; axis < domain->dim; axis++)
        phase += (axis + 17.3) *
                 (axis_periodic(domain->axes[axis]) && share[axis] == 1 ? 0 : share[axis]);
    return sin(phase * phase);
}

/* The interpolant by its definition, an axis at a time. */
static double plain_interpolant(const Domain *domain, Level level, const double *x, int field,
                                int axis, double *node)
{
    if (axis == domain->dim)
        return nodal_value(domain, node, field);
    double share = (x[axis] - domain->lower[axis]) / (domain->upper[axis] - domain->lower[axis]);
    if (axis_periodic(domain->axes[axis]))
        share -= floor(share);
    const int cells = 1 << level.at[axis];
    double sum = 0;
    for (int i = 0; i <= cells; i++) {
        const double hat = 1 - fabs(share * cells - i);
        node[axis] = (double)i / cells;
        if (hat > 0)
            sum += hat * plain_interpolant(domain, level, x, field, axis + 1, node);
    }
    return sum;
}

static double plain_combination(const Metadata *metadata, const double *x, int field)
{
    double node[MAX_DIM] = {0};
    double sum = 0;
    for (size_t grid = 0; grid < metadata->grid_count; grid++)
        sum += metadata->coefficients[grid] *
               plain_interpolant(&metadata->domain, metadata->grids[grid], x, field, 0, node);
    return sum;
}

/* Its halo is not a number. */
static double *filled_slab(const Domain *domain, const SlabShape *shape)
{
    double *values = NULL;
    REQUIRE_OK(ALLOCATE(values, (size_t)slab_capacity(shape)));
    const Box stored = slab_stored_box(shape);
    for (int64_t i = 0; i < box_values(&stored); i++) {
        double share[MAX_DIM] = {0};
        int64_t rest = i;
        bool owned = true;
        for (int axis = 0; axis < shape->dim; rest /= stored.size[axis++]) {
            const int64_t index = stored.start[axis] + rest % stored.size[axis];
            share[axis] = ldexp((double)index, -shape->level.at[axis]);
            owned &= range_has(slab_owned_nodes(shape, axis), index);
        }
        values[i] = owned ? nodal_value(domain, share, (int)rest) : NAN;
    }
    return values;
}

static Domain random_domain(int dim)
{
    Domain domain = {.dim = dim, .fields = FIELDS, .order = LINEAR_ORDER};
    for (int axis = 0; axis < dim; axis++) {
        domain.axes[axis].boundary = unit_below(2) ? BOUNDARY_PERIODIC : BOUNDARY_CLOSED;
        domain.lower[axis] = -3 * unit_uniform();
        domain.upper[axis] = 0.5 + unit_uniform();
    }
    return domain;
}

/* Ends are among them, and on a periodic axis points outside. */
static void random_points(const Domain *domain, double *points)
{
    for (int i = 0; i < POINTS * domain->dim; i++) {
        const int axis = i % domain->dim;
        double share = unit_below(5) == 0 ? unit_below(2) : unit_uniform();
        if (axis_periodic(domain->axes[axis]))
            share += unit_below(5) - 2;
        points[i] = (1 - share) * domain->lower[axis] + share * domain->upper[axis];
    }
}

static void check_values(const Metadata *metadata, const double *points, const double *values)
{
    int wrong = 0;
    const int fields = metadata->domain.fields;
    for (int i = 0; i < POINTS * fields; i++) {
        const double *x = points + i / fields * metadata->domain.dim;
        wrong += !(fabs(values[i] - plain_combination(metadata, x, i % fields)) < 1e-12);
    }
    CU_ASSERT(wrong == 0);
}

static Metadata one_random_grid(int dim, Level *level)
{
    Metadata metadata = sample_metadata();
    metadata.domain = random_domain(dim);
    *level = metadata.lmin = (Level){{0}};
    for (int axis = 0; axis < dim; axis++) {
        level->at[axis] = (uint8_t)unit_below(dim < 5 ? 4 : dim > 7 && axis % 4 ? 1 : 2);
        metadata.lmin.at[axis] = (uint8_t)unit_below(level->at[axis] + 1);
    }
    metadata.grids = level;
    metadata.grid_count = 1;
    metadata.fault_count = 0;
    return metadata;
}

static void the_shares_of_slabs_add_up(void)
{
    for (int trial = 0; trial < 30; trial++) {
        Level level;
        const Metadata metadata = one_random_grid(1 + trial % 4, &level);
        const Domain *domain = &metadata.domain;
        double points[POINTS * MAX_DIM];
        double results[POINTS * FIELDS] = {0};
        random_points(domain, points);
        REQUIRE_OK(interpolate_check_points(domain, POINTS, points));
        const SlabShape grid = domain_whole_grid(domain, level, metadata.lmin);
        const int axis = unit_below(domain->dim);
        Box box = slab_grid_box(&grid);
        int32_t halos[MAX_DIM] = {0};
        halos[axis] = 1;
        for (const int planes = box.size[axis]; box.start[axis] < planes;
             box.start[axis] += box.size[axis]) {
            box.size[axis] = 1 + unit_below(planes - box.start[axis]);
            const SlabShape slab = slab_of_box(&grid, &box, halos);
            double *values = filled_slab(domain, &slab);
            interpolate_add(domain, &slab, values, 1, POINTS, points, results);
            free(values);
        }
        check_values(&metadata, points, results);
    }
}

static bool in_earlier_grid(const Metadata *metadata, size_t grid, Level subspace)
{
    for (size_t earlier = 0; earlier < grid; earlier++)
        if (level_within(subspace, metadata->grids[earlier]))
            return true;
    return false;
}

/* Takes each subspace from the first grid that has it: with hats, all grids agree on it. */
static ftct_solution *save_and_open(const Metadata *metadata)
{
    ArchiveWriter *writer = NULL;
    REQUIRE_OK(archive_writer_open("solution.h5", ARCHIVE_SUBSPACES, metadata, &writer));
    for (size_t grid = 0; grid < metadata->grid_count; grid++) {
        const SlabShape shape =
            domain_whole_grid(&metadata->domain, metadata->grids[grid], metadata->lmin);
        Transform transform = {&shape, metadata->basis, ISA_PORTABLE, 1,
                               .values = filled_slab(&metadata->domain, &shape)};
        REQUIRE_OK(ALLOCATE(transform.scratch, (size_t)hierarchy_scratch(&shape)));
        CU_ASSERT(hierarchise(&transform));
        Piece piece = slab_first_piece(&shape);
        do {
            if (!in_earlier_grid(metadata, grid, piece.subspace))
                CU_ASSERT(archive_writer_add(writer, piece.subspace, &piece.box,
                                             transform.values + piece.offset) == FTCT_OK);
        } while (slab_next_piece(&shape, &piece));
        free(transform.values);
        free(transform.scratch);
    }
    REQUIRE_OK(archive_writer_close(writer, FTCT_OK, false));
    ftct_solution *solution = NULL;
    REQUIRE_OK(ftct_solution_open("solution.h5", &solution));
    return solution;
}

static void check_evaluation(const Metadata *metadata)
{
    ftct_solution *solution = save_and_open(metadata);
    double points[POINTS * MAX_DIM];
    double values[POINTS * FIELDS];
    random_points(&metadata->domain, points);
    REQUIRE_OK(ftct_solution_evaluate(solution, POINTS, points, values));
    check_values(metadata, points, values);
    ftct_solution_free(solution);
}

static Metadata combination_of_hats(void)
{
    Metadata metadata = sample_metadata();
    metadata.basis = BASIS_HAT;
    return metadata;
}

static void values_are_the_combined_interpolants(void)
{
    for (int trial = 0; trial < 24; trial++) {
        Level level;
        Metadata metadata = one_random_grid(trial == 0 ? MAX_DIM : 1 + trial % 7, &level);
        metadata.basis = (Basis)(trial % BASIS_COUNT);
        metadata.domain.fields = 1 + trial % FIELDS;
        check_evaluation(&metadata);
    }
    const Metadata metadata = combination_of_hats();
    check_evaluation(&metadata);
}

static void bad_points_are_refused(void)
{
    const Metadata metadata = combination_of_hats();
    ftct_solution *solution = save_and_open(&metadata);
    double values[2 * FIELDS];
    CHECK_REFUSED(ftct_solution_evaluate(solution, 2, (double[]){0, 1, 0, 10.001}, values),
                  "point 2 has x2 = 10.001, outside");
    CHECK_REFUSED(ftct_solution_evaluate(solution, 1, (double[]){NAN, 1}, values), "not finite");
    REQUIRE_OK(
        ftct_solution_evaluate(solution, 2, (double[]){-1.7e308, nextafter(10, 11), 3, 0}, values));
    CU_ASSERT(isfinite(values[0]));
    CHECK_REFUSED(ftct_solution_set_quantity(solution, NULL, 3), "use 2, 4 or 6");
    CHECK_REFUSED(ftct_solution_set_quantity(solution, (int[]){0, 3}, 0), "no operation along x2");
    REQUIRE_OK(ftct_solution_set_quantity(solution, (int[]){FTCT_INTEGRAL, FTCT_VALUE}, 0));
    CHECK_REFUSED(ftct_solution_evaluate(solution, 2, (double[]){1, -1}, values),
                  "point 2 has x2 = -1, outside");
    ftct_solution_free(solution);
}

static void single_precision_may_round_past_an_end(void)
{
    Metadata metadata = combination_of_hats();
    metadata.domain.upper[1] = 0.1;
    ftct_solution *solution = save_and_open(&metadata);
    double values[2 * FIELDS];
    REQUIRE_OK(ftct_solution_evaluate(solution, 2, (double[]){1, 0.1, 1, (double)0.1F}, values));
    CU_ASSERT(values[0] == values[FIELDS]);
    CHECK_REFUSED(ftct_solution_evaluate(solution, 1, (double[]){1, 0.100000001}, values),
                  "outside");
    CHECK_REFUSED(ftct_solution_evaluate(solution, 1, (double[]){1, (double)0.100001F}, values),
                  "outside");
    ftct_solution_free(solution);
}

/* So many points are sorted first. */
static void a_value_does_not_depend_on_the_other_points(void)
{
    enum { BATCHES = 100 };
    static double points[BATCHES][POINTS * 2], values[BATCHES][POINTS * FIELDS];
    const Metadata metadata = combination_of_hats();
    ftct_solution *solution = save_and_open(&metadata);
    for (int batch = 0; batch < BATCHES; batch++)
        random_points(&metadata.domain, points[batch]);
    REQUIRE_OK(
        ftct_solution_evaluate(solution, BATCHES * POINTS, (double *)points, (double *)values));
    for (int batch = 0; batch < BATCHES; batch += 11) {
        double alone[POINTS * FIELDS];
        REQUIRE_OK(ftct_solution_evaluate(solution, POINTS, points[batch], alone));
        CU_ASSERT(memcmp((const char *)alone, (const char *)values[batch], sizeof alone) == 0);
    }
    ftct_solution_free(solution);
}

/* The caller frees the values. */
static double *read_dataset(const char *name, size_t *count)
{
    const hid_t file = H5Fopen("out.h5", H5F_ACC_RDONLY, H5P_DEFAULT);
    const hid_t dataset = H5Dopen2(file, name, H5P_DEFAULT);
    *count = H5Dget_storage_size(dataset) / sizeof(double);
    double *values = NULL;
    REQUIRE_OK(ALLOCATE(values, *count));
    CU_ASSERT(H5Dread(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0);
    CU_ASSERT(H5Dclose(dataset) >= 0 && H5Fclose(file) >= 0);
    return values;
}

/* Goes by the coordinates that the file itself gives. */
static void check_full_grid(const Metadata *metadata, const int *level, const double *position)
{
    ftct_solution *solution = save_and_open(metadata);
    REQUIRE_OK(ftct_solution_write_grid(solution, level, position, "out.h5"));
    size_t count = 0;
    double *u = read_dataset("u2", &count);
    double *in_memory = NULL;
    REQUIRE_OK(ALLOCATE(in_memory, FIELDS * count));
    REQUIRE_OK(ftct_solution_evaluate_grid(solution, level, position, in_memory));
    ftct_solution_free(solution);
    size_t same = 0;
    while (same < count && fabs(in_memory[count + same] - u[same]) < 1e-13)
        same++;
    CU_ASSERT(same == count);
    free(in_memory);
    size_t picks[POINTS] = {count - 1};
    for (int i = 1; i < POINTS; i++)
        picks[i] = (size_t)unit_below((int)count);
    double points[POINTS][MAX_DIM];
    size_t stride = 1;
    for (int axis = 0; axis < metadata->domain.dim; axis++) {
        size_t size = 0;
        double *x = read_dataset((char[]){'x', (char)('1' + axis), '\0'}, &size);
        REQUIRE(size == (level[axis] < 0 ? 1 : (1U << level[axis]) + 1));
        CU_ASSERT(x[size - 1] == (level[axis] < 0 ? position : metadata->domain.upper)[axis]);
        for (int i = 0; i < POINTS; i++)
            points[i][axis] = x[picks[i] / stride % size];
        stride *= size;
        free(x);
    }
    CU_ASSERT(stride == count);
    for (int i = 0; i < POINTS; i++)
        CU_ASSERT(fabs(u[picks[i]] - plain_combination(metadata, points[i], 1)) < 1e-12);
    free(u);
}

static void full_grids_and_slices_hold_the_same_values(void)
{
    for (int trial = 0; trial < 12; trial++) {
        Level stored;
        const Metadata metadata = one_random_grid(1 + trial % 4, &stored);
        const int dim = metadata.domain.dim;
        int level[MAX_DIM] = {0};
        for (int axis = 0; axis < dim; axis++)
            level[axis] = unit_below(5);
        if (dim > 1 && trial > 4)
            level[unit_below(dim)] = -1;
        check_full_grid(&metadata, level, (double[]){0.1, 0.2, 0.3, 0.4});
    }
    const Metadata metadata = combination_of_hats();
    check_full_grid(&metadata, (int[]){11, 10}, metadata.domain.lower); /* in two batches */
}

static void bad_exports_are_refused(void)
{
    Level stored;
    const Metadata metadata = one_random_grid(4, &stored);
    ftct_solution *solution = save_and_open(&metadata);
    const double position[4] = {0};
    const struct {
        int level[4];
        const char *path, *words;
    } cases[] = {{{-1, -1, -1, -1}, "new.h5", "single point"},
                 {{64, 1, 1, -1}, "new.h5", "too fine"},
                 {{24, 24, 24, -1}, "new.h5", "would take"},
                 {{1, 1, 1, -1}, "./solution.h5", "destroy the input"},
                 {{1, 1, 1, -1}, "a:b.h5", "XDMF cannot"},
                 {{1, 1, 1, -1}, "missing/new.h5", "No such file"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        CHECK_REFUSED(ftct_solution_write_grid(solution, cases[i].level, position, cases[i].path),
                      cases[i].words);
    CU_ASSERT(access("new.h5", F_OK) != 0 && access("new.xdmf", F_OK) != 0);
    ftct_solution_free(solution);
}

static void add_table(const char *name, hsize_t rows, hsize_t columns)
{
    const hid_t file = H5Fopen("points.h5", H5F_ACC_RDWR, H5P_DEFAULT);
    const hid_t space = H5Screate_simple(2, (hsize_t[]){rows, columns}, NULL);
    const hid_t dataset =
        H5Dcreate2(file, name, H5T_IEEE_F32BE, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    if (rows * columns == 6)
        CU_ASSERT(H5Dwrite(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT,
                           (double[]){0.5, 1, 2, 3, 4, 5.25}) >= 0);
    CU_ASSERT(H5Dclose(dataset) >= 0 && H5Sclose(space) >= 0 && H5Fclose(file) >= 0);
}

static ftct_status read_points(const ftct_solution *solution, const char *path, const char *name)
{
    size_t count = 0;
    double *points = NULL;
    FTCT_TRY(ftct_solution_read_points(solution, path, name, &count, &points));
    CU_ASSERT(count == 3 && points[0] == 0.5 && points[5] == 5.25);
    free(points);
    return FTCT_OK;
}

static void points_come_from_a_dataset(void)
{
    const Metadata metadata = combination_of_hats();
    ftct_solution *solution = save_and_open(&metadata);
    const hid_t creation = H5Pcreate(H5P_FILE_CREATE);
    REQUIRE(H5Pset_userblock(creation, 2048) >= 0);
    REQUIRE(H5Fclose(H5Fcreate("points.h5", H5F_ACC_TRUNC, creation, H5P_DEFAULT)) >= 0);
    REQUIRE(H5Pclose(creation) >= 0);
    add_table("turned", 2, 3);
    CHECK_REFUSED(read_points(solution, "points.h5", NULL), "turned is 2 x 3");
    CHECK_REFUSED(read_points(solution, "points.h5", "turned"), "one point in each row");
    add_table("probes", 3, 2);
    REQUIRE(link("points.h5", "points.dat") == 0);
    REQUIRE_OK(read_points(solution, "points.dat", NULL));
    add_table("huge", (hsize_t)1 << 50, 2);
    CHECK_REFUSED(read_points(solution, "points.h5", NULL), "(huge, probes)");
    CHECK_REFUSED(read_points(solution, "points.h5", "huge"), "of memory");
    CHECK_REFUSED(read_points(solution, "points.h5", "absent"), "no table");
    REQUIRE_OK(read_points(solution, "points.h5", "/probes"));

    REQUIRE_OK(
        ftct_solution_write_points(solution, 3, (double[]){0.5, 1, 2, 3, 4, 5.25}, "out.h5"));
    REQUIRE_OK(read_points(solution, "out.h5", "points"));
    size_t count = 0;
    double *values = read_dataset("values", &count);
    CU_ASSERT(count == 3 * FIELDS &&
              fabs(values[3] - plain_combination(&metadata, (double[]){2, 3}, 1)) < 1e-12);
    free(values);
    ftct_solution_free(solution);
}

static void a_files_words_stay_text(void)
{
    Metadata metadata = combination_of_hats();
    char solver[] = "\"\033[2J\377 \303\251";
    metadata.solver = solver;
    metadata.mass_initial = NAN;
    ftct_solution *solution = save_and_open(&metadata);
    const char *report = NULL;
    REQUIRE_OK(ftct_solution_report(solution, &report));
    CU_ASSERT(strstr(report, "\"solver\": \"\\\"?[2J? \303\251\"") != NULL);
    CU_ASSERT(strstr(report, "\"mass_initial\": null") && strstr(report, "\"not_finite\""));
    ftct_solution_free(solution);
}

int main(void)
{
    const UnitTest tests[] = {
        UNIT_TEST(the_shares_of_slabs_add_up),
        UNIT_TEST(values_are_the_combined_interpolants),
        UNIT_TEST(bad_points_are_refused),
        UNIT_TEST(single_precision_may_round_past_an_end),
        UNIT_TEST(a_value_does_not_depend_on_the_other_points),
        UNIT_TEST(full_grids_and_slices_hold_the_same_values),
        UNIT_TEST(bad_exports_are_refused),
        UNIT_TEST(points_come_from_a_dataset),
        UNIT_TEST(a_files_words_stay_text),
    };
    return unit_run("solutions", tests, COUNT_OF(tests));
}
