#include "src/solution/solution.h"

#include <string.h>

#include "src/base/base.h"
#include "src/base/memory_room.h"
#include "src/grid/interpolate.h"
#include "src/scheme/reading.h"

enum { POINTS_PER_TASK = 1024, EXPORT_VERSION = 1 };

static ftct_status find_coefficients(ftct_solution *solution)
{
    const Metadata *stored = solution->metadata;
    FTCT_TRY(scheme_below(stored->domain.dim, stored->lmin, stored->grid_count, stored->grids,
                          &solution->scheme));
    FTCT_TRY(ALLOCATE(solution->coefficients, solution->scheme->grid_count));
    for (size_t grid = 0; grid < stored->grid_count; grid++)
        solution->coefficients[scheme_grid_index(solution->scheme, stored->grids[grid])] +=
            stored->coefficients[grid];
    return scheme_reading_coefficients(solution->scheme, solution->coefficients,
                                       solution->coefficients);
}

static ftct_status open_checked(ftct_solution *solution, const char *path)
{
    FTCT_TRY(format_text(&solution->path, "%s", path));
    FTCT_TRY(archive_reader_open(path, ARCHIVE_SUBSPACES, &solution->reader));
    solution->metadata = archive_reader_metadata(solution->reader);
    solution->domain = &solution->metadata->domain;
    FTCT_TRY(archive_reader_verify(solution->reader));
    return find_coefficients(solution);
}

ftct_status ftct_solution_open(const char *path, ftct_solution **solution)
{
    FTCT_TRY(ALLOCATE(*solution, 1));
    const ftct_status status = open_checked(*solution, path);
    if (status != FTCT_OK) {
        ftct_solution_free(*solution);
        *solution = NULL;
    }
    return status;
}

void ftct_solution_free(ftct_solution *solution)
{
    if (!solution)
        return;
    archive_reader_close(solution->reader);
    ftct_scheme_free(solution->scheme);
    free(solution->coefficients);
    free(solution->path);
    free(solution->report);
    free(solution);
}

int ftct_solution_dim(const ftct_solution *solution)
{
    return solution->domain->dim;
}

int ftct_solution_fields(const ftct_solution *solution)
{
    return solution->domain->fields;
}

double ftct_solution_time(const ftct_solution *solution)
{
    return solution->metadata->time;
}

void ftct_solution_axis(const ftct_solution *solution, int axis, double *lower, double *upper,
                        bool *periodic)
{
    if (lower)
        *lower = solution->domain->lower[axis];
    if (upper)
        *upper = solution->domain->upper[axis];
    if (periodic)
        *periodic = solution->domain->periodic[axis];
}

int ftct_solution_level(const ftct_solution *solution, int axis)
{
    int level = 0;
    for (size_t grid = 0; grid < solution->metadata->grid_count; grid++)
        level = MAX(level, solution->metadata->grids[grid].at[axis]);
    return level;
}

const char *ftct_solution_solver(const ftct_solution *solution)
{
    return solution->metadata->solver;
}

const char *ftct_solution_parameters(const ftct_solution *solution)
{
    return solution->metadata->parameters;
}

ftct_status solution_check_fits(const char *what, double doubles, const char *cure)
{
    const double needed = doubles * sizeof(double);
    const double memory = memory_of_host("").bytes;
    if (needed <= memory)
        return FTCT_OK;
    return ftct_fail(FTCT_BAD_INPUT, "%s would take %s of memory, and there is %s; %s", what,
                     byte_text(needed).text, byte_text(memory).text, cure);
}

// NOLINTNEXTLINE(readability-non-const-parameter): the type of a PieceSource
static const double *already_in_place(const void *context, size_t piece, double *room)
{
    (void)context;
    (void)piece;
    (void)room;
    return NULL;
}

static ftct_status sample_grid(ArchiveReader *reader, const Transform *transform)
{
    Piece piece = slab_first_piece(transform->shape);
    do {
        double *values = transform->values + piece.offset;
        memset(values, 0, (size_t)box_values(&piece.box) * sizeof *values);
        FTCT_TRY(archive_reader_read(reader, piece.subspace, &piece.box, values));
    } while (slab_next_piece(transform->shape, &piece));
    dehierarchise(transform, already_in_place, NULL);
    return FTCT_OK;
}

/* Room for any grid that has a coefficient. */
static ftct_status allocate_transform(const ftct_solution *solution, Transform *transform)
{
    const Metadata *metadata = solution->metadata;
    const Domain *domain = &metadata->domain;
    int64_t values = 0;
    int64_t scratch = 0;
    for (size_t grid = 0; grid < solution->scheme->grid_count; grid++) {
        if (solution->coefficients[grid] == 0)
            continue;
        const Level level = solution->scheme->grids[grid];
        FTCT_TRY(solution_check_fits("one grid of the solution with its scratch space",
                                     2 * domain_points(domain, level) * domain->fields,
                                     "evaluate it on a larger machine"));
        const SlabShape shape = domain_whole_grid(domain, level, metadata->lmin);
        values = MAX(values, slab_capacity(&shape));
        scratch = MAX(scratch, hierarchy_scratch(&shape));
    }
    FTCT_TRY(ALLOCATE(transform->values, (size_t)values));
    return ALLOCATE(transform->scratch, (size_t)scratch);
}

ftct_status solution_visit_grids(ftct_solution *solution, GridVisitor *visit, const void *context)
{
    const Metadata *metadata = solution->metadata;
    SlabShape shape;
    Transform transform = {.shape = &shape, .basis = metadata->basis, .threads = 1};
    if (!isa_choose(&transform.isa))
        transform.isa = ISA_PORTABLE;
    ftct_status status = allocate_transform(solution, &transform);
    for (size_t grid = 0; grid < solution->scheme->grid_count && status == FTCT_OK; grid++) {
        if (solution->coefficients[grid] == 0)
            continue;
        shape = domain_whole_grid(solution->domain, solution->scheme->grids[grid], metadata->lmin);
        status = sample_grid(solution->reader, &transform);
        if (status == FTCT_OK)
            visit(context, &shape, transform.values, solution->coefficients[grid]);
    }
    free(transform.values);
    free(transform.scratch);
    return status;
}

typedef struct {
    const Domain *domain;
    size_t count;
    const double *points;
    double *results;
} Evaluation;

static void add_at_points(const void *context, const SlabShape *shape, const double *values,
                          double coefficient)
{
    const Evaluation *job = context;
#pragma omp parallel for schedule(dynamic) if (job->count > POINTS_PER_TASK)
    for (size_t first = 0; first < job->count; first += POINTS_PER_TASK)
        interpolate_add(
            job->domain, shape, values, coefficient, MIN(job->count - first, POINTS_PER_TASK),
            job->points + first * (size_t)shape->dim, job->results + first * (size_t)shape->fields);
}

ftct_status ftct_solution_evaluate(ftct_solution *solution, size_t count, const double *points,
                                   double *values)
{
    if (count == 0)
        return FTCT_OK;
    FTCT_TRY(interpolate_check_points(solution->domain, count, points));
    memset(values, 0, count * (size_t)solution->domain->fields * sizeof *values);
    return solution_visit_grids(solution, add_at_points,
                                &(Evaluation){solution->domain, count, points, values});
}

ftct_status solution_create_export(const ftct_solution *solution, const char *format,
                                   const char *path, Hdf5File *file)
{
    FTCT_TRY(hdf5_create(file, path, HDF5_PORTABLE));
    FTCT_TRY(hdf5_write_format(file, format, EXPORT_VERSION));
    return hdf5_write_attribute(file, "time", H5T_NATIVE_DOUBLE, 0, &solution->metadata->time);
}
