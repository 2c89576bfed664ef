/* A solution on a full grid or slice, written a batch of lines at a time. */
#include <libgen.h>
#include <math.h>
#include <string.h>
#include <sys/statvfs.h>

#include "src/base/base.h"
#include "src/base/paths.h"
#include "src/base/text.h"
#include "src/grid/interpolate.h"
#include "src/solution/solution.h"
#include "src/solution/xdmf.h"

enum { MOST_LEVEL = 24, BATCH_VALUES = 1 << 22 };

typedef struct {
    const Domain *domain;
    Mesh mesh;
    int line_level;
    double position[MAX_DIM]; /* of the axes that are held */

    /* A batch is some rows of the slowest axis, each of whole lines along the fastest. */
    size_t rows, lines_per_row;
    size_t first_row, row_count;
    double *values; /* [field][line][point] */
} Export;

static ftct_status lay_out(const ftct_solution *solution, const int *level, const double *position,
                           Export *job)
{
    const Domain *domain = solution->domain;
    *job = (Export){.domain = domain,
                    .mesh = {.fields = domain->fields, .time = solution->metadata->time}};
    Mesh *mesh = &job->mesh;
    for (int axis = 0; axis < domain->dim; axis++) {
        job->position[axis] = level[axis] >= 0 ? domain->lower[axis]
                              : position       ? position[axis]
                                               : NAN;
        if (level[axis] < 0)
            continue;
        if (level[axis] > MOST_LEVEL)
            return ftct_fail(FTCT_BAD_INPUT, "a full grid of level %d is too fine; use at most %d",
                             level[axis], MOST_LEVEL);
        if (mesh->rank == XDMF_AXES)
            return ftct_fail(FTCT_BAD_INPUT,
                             "a viewer shows at most 3 of the solution's %d axes; hold the others, "
                             "as with --slice x%d=%s",
                             domain->dim, axis + 1, number_text(domain->lower[axis]).text);
        mesh->axis[mesh->rank] = axis;
        mesh->size[mesh->rank++] = ((size_t)1 << level[axis]) + 1;
    }
    if (mesh->rank == 0)
        return ftct_fail(FTCT_BAD_INPUT, "the slice is a single point; let an axis vary");
    job->line_level = level[mesh->axis[0]];
    job->rows = mesh->rank > 1 ? mesh->size[mesh->rank - 1] : 1;
    job->lines_per_row = mesh->rank > 2 ? mesh->size[1] : 1;
    return interpolate_check_points(domain, 1, job->position);
}

static double row_values(const Export *job)
{
    return (double)job->mesh.size[0] * (double)job->lines_per_row * job->mesh.fields;
}

static ftct_status check_size(const Export *job, const char *path)
{
    char *copy = NULL;
    FTCT_TRY(format_text(&copy, "%s", path));
    struct statvfs disk;
    const bool known = statvfs(dirname(copy), &disk) == 0 && disk.f_blocks > 0;
    free(copy);
    const double space = known ? (double)disk.f_bavail * (double)disk.f_frsize : 0x1p62;
    const double bytes = row_values(job) * (double)job->rows * sizeof(double);
    if (bytes > space)
        return ftct_fail(FTCT_BAD_INPUT,
                         "the full grid would take %s, and the disk has %s free; use a lower level "
                         "or a slice",
                         byte_text(bytes).text, byte_text(space).text);
    return solution_check_fits("one plane of the full grid", row_values(job), "use a lower level");
}

static double coordinate(const Export *job, int mesh_axis, size_t index)
{
    const int axis = job->mesh.axis[mesh_axis];
    const double share = (double)index / (double)(job->mesh.size[mesh_axis] - 1);
    return (1 - share) * job->domain->lower[axis] + share * job->domain->upper[axis];
}

static ftct_status write_coordinates(const Export *job, const Hdf5File *file)
{
    const Mesh *mesh = &job->mesh;
    ftct_status status = FTCT_OK;
    for (int axis = 0, next = 0; axis < job->domain->dim && status == FTCT_OK; axis++) {
        const bool varies = next < mesh->rank && mesh->axis[next] == axis;
        const size_t count = varies ? mesh->size[next] : 1;
        double *coordinates = NULL;
        FTCT_TRY(ALLOCATE(coordinates, count));
        for (size_t i = 0; i < count; i++)
            coordinates[i] = varies ? coordinate(job, next, i) : job->position[axis];
        status = hdf5_write_array(file, axis_name(axis).text, 1, &(hsize_t){count}, coordinates);
        free(coordinates);
        next += varies;
    }
    return status;
}

static void add_on_lines(const void *context, const SlabShape *shape, const double *values,
                         double coefficient)
{
    const Export *job = context;
    const Mesh *mesh = &job->mesh;
    const size_t lines = job->row_count * job->lines_per_row;
#pragma omp parallel for schedule(dynamic, 64)
    for (size_t line = 0; line < lines; line++) {
        double x[MAX_DIM];
        memcpy(x, job->position, sizeof x);
        size_t rest = job->first_row * job->lines_per_row + line;
        for (int i = 1; i < mesh->rank; rest /= mesh->size[i++])
            x[mesh->axis[i]] = coordinate(job, i, rest % mesh->size[i]);
        const Line along = {x, mesh->axis[0], job->line_level};
        interpolate_add_line(job->domain, shape, values, coefficient, &along,
                             job->values + line * mesh->size[0], lines * mesh->size[0]);
    }
}

static ftct_status write_batch(const Export *job, const Hdf5File *file, int field)
{
    const Mesh *mesh = &job->mesh;
    const ColumnName name = field_name(field, mesh->fields);
    hsize_t extent[XDMF_AXES];
    for (int i = 0; i < mesh->rank; i++)
        extent[mesh->rank - 1 - i] = mesh->size[i];
    if (job->first_row == 0)
        FTCT_TRY(hdf5_write_array(file, name.text, mesh->rank, extent, NULL));

    const size_t count = job->row_count * job->lines_per_row * mesh->size[0];
    Hdf5Scope scope;
    hdf5_enter(&scope);
    const hid_t dataset = hdf5_keep(&scope, H5Dopen2(file->id, name.text, H5P_DEFAULT));
    const Hdf5Rows rows =
        hdf5_select_rows(&scope, dataset, job->first_row, mesh->rank > 1 ? job->row_count : count);
    const bool written = H5Dwrite(dataset, H5T_NATIVE_DOUBLE, rows.in_memory, rows.in_file,
                                  H5P_DEFAULT, job->values + (size_t)field * count) >= 0;
    hdf5_leave(&scope);
    return hdf5_written(file, written);
}

static ftct_status write_hdf5(ftct_solution *solution, Export *job, const char *path,
                              Hdf5File *file)
{
    FTCT_TRY(solution_create_export(solution, "ftct values on a full grid", path, file));
    FTCT_TRY(write_coordinates(job, file));
    const size_t per_row = (size_t)row_values(job);
    const size_t batch = MIN(job->rows, MAX(BATCH_VALUES / per_row, 1));
    FTCT_TRY(ALLOCATE(job->values, batch * per_row));
    for (; job->first_row < job->rows; job->first_row += batch) {
        job->row_count = MIN(batch, job->rows - job->first_row);
        memset(job->values, 0, job->row_count * per_row * sizeof *job->values);
        FTCT_TRY(solution_visit_grids(solution, add_on_lines, job));
        for (int field = 0; field < job->mesh.fields; field++)
            FTCT_TRY(write_batch(job, file, field));
    }
    return FTCT_OK;
}

static ftct_status write_both(ftct_solution *solution, Export *job, const char *path,
                              const char *companion_path)
{
    FTCT_TRY(path_check_output(path, solution->path));
    FTCT_TRY(path_check_output(companion_path, solution->path));
    FTCT_TRY(check_size(job, path));
    Hdf5File file = {0};
    const ftct_status status = write_hdf5(solution, job, path, &file);
    FTCT_TRY(hdf5_close(&file, status, true));
    WholeFile companion;
    FTCT_TRY(whole_file_begin(&companion, companion_path));
    xdmf_write(companion.stream, &job->mesh, path);
    return whole_file_end(&companion, FTCT_OK, true);
}

ftct_status ftct_solution_write_grid(ftct_solution *solution, const int *level,
                                     const double *position, const char *path)
{
    Export job;
    FTCT_TRY(lay_out(solution, level, position, &job));
    char *companion_path = NULL;
    FTCT_TRY(xdmf_path(path, &companion_path));
    const ftct_status status = write_both(solution, &job, path, companion_path);
    free(companion_path);
    free(job.values);
    return status;
}
