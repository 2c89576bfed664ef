/* A full grid as an HDF5 file, written a batch at a time, and its XDMF companion. */
#include <libgen.h>
#include <sys/statvfs.h>

#include "src/base/base.h"
#include "src/base/paths.h"
#include "src/base/text.h"
#include "src/io/hdf5/scales.h"
#include "src/solution/arrays.h"
#include "src/solution/full_grid.h"
#include "src/solution/terms.h"
#include "src/solution/xdmf.h"

enum { LEAST_BATCH_VALUES = 1 << 22 };

typedef struct {
    ftct_solution *solution;
    const int *level;
    const double *position;
    FullGrid grid;
    Mesh mesh;

    Hdf5File file;
    double *values; /* of a batch */
} GridWriter;

static void find_mesh(GridWriter *writer)
{
    const ftct_solution *solution = writer->solution;
    Mesh *mesh = &writer->mesh;
    *mesh = (Mesh){.fields = solution->domain->fields, .time = solution->metadata->time};
    for (int i = 0; i < solution->quantity.dim; i++) {
        if (writer->grid.ticks[i].count > 1) {
            mesh->axis[mesh->rank] = solution->quantity.axes[i];
            mesh->size[mesh->rank++] = (size_t)writer->grid.ticks[i].count;
        }
    }
}

static ftct_status check_disk(const GridWriter *writer, const char *path)
{
    char *copy = NULL;
    FTCT_TRY(format_text(&copy, "%s", path));
    struct statvfs disk;
    const bool known = statvfs(dirname(copy), &disk) == 0 && disk.f_blocks > 0;
    free(copy);
    const double space = known ? (double)disk.f_bavail * (double)disk.f_frsize : 0x1p62;
    const double bytes = writer->grid.points * writer->mesh.fields * sizeof(double);
    if (bytes <= space)
        return FTCT_OK;
    return ftct_fail(FTCT_BAD_INPUT,
                     "the full grid would take %s, and the disk has %s free; use a lower level or "
                     "a slice",
                     byte_text(bytes).text, byte_text(space).text);
}

static ftct_status write_coordinates(const GridWriter *writer, int axis)
{
    const ColumnName name = axis_name(axis);
    const int level = writer->level[axis];
    if (level < 0)
        return scale_write(&writer->file, name.text, 1, &writer->position[axis]);
    size_t count = 0;
    double *coordinates = NULL;
    FTCT_TRY(ftct_solution_grid_axis(writer->solution, axis, level, &count, NULL));
    FTCT_TRY(ALLOCATE(coordinates, count));
    ftct_status status =
        ftct_solution_grid_axis(writer->solution, axis, level, &count, coordinates);
    if (status == FTCT_OK)
        status = scale_write(&writer->file, name.text, count, coordinates);
    free(coordinates);
    return status;
}

/* HDF5 lists the slowest axis first. */
static ftct_status create_fields(const GridWriter *writer)
{
    const Mesh *mesh = &writer->mesh;
    hsize_t extent[MAX_DIM];
    ColumnName scales[MAX_DIM];
    for (int i = 0; i < mesh->rank; i++) {
        extent[mesh->rank - 1 - i] = mesh->size[i];
        scales[mesh->rank - 1 - i] = axis_name(mesh->axis[i]);
    }
    ColumnName *names = NULL;
    ftct_status status = ALLOCATE(names, (size_t)mesh->fields);
    for (int field = 0; field < mesh->fields && status == FTCT_OK; field++) {
        names[field] = field_name(field, mesh->fields);
        status = hdf5_write_array(&writer->file, names[field].text, mesh->rank, extent, NULL);
    }
    if (status == FTCT_OK)
        status = scales_attach(&writer->file, mesh->rank, scales, (size_t)mesh->fields, names);
    free(names);
    return status;
}

static ftct_status write_batch(const GridWriter *writer, const FullGrid *batch, int field)
{
    hsize_t start[MAX_DIM], extent[MAX_DIM];
    int rank = 0;
    for (int i = writer->solution->quantity.dim - 1; i >= 0; i--) {
        if (writer->grid.ticks[i].count > 1) {
            start[rank] = (hsize_t)batch->ticks[i].first;
            extent[rank++] = (hsize_t)batch->ticks[i].count;
        }
    }
    Hdf5Scope scope;
    hdf5_enter(&scope);
    const ColumnName name = field_name(field, writer->mesh.fields);
    const hid_t dataset = hdf5_keep(&scope, H5Dopen2(writer->file.id, name.text, H5P_DEFAULT));
    const hid_t in_file = hdf5_keep(&scope, H5Dget_space(dataset));
    const hid_t in_memory = hdf5_keep(&scope, H5Screate_simple(rank, extent, NULL));
    const bool written = (rank == 0 || H5Sselect_hyperslab(in_file, H5S_SELECT_SET, start, NULL,
                                                           extent, NULL) >= 0) &&
                         H5Dwrite(dataset, H5T_NATIVE_DOUBLE, in_memory, in_file, H5P_DEFAULT,
                                  writer->values + (size_t)field * (size_t)batch->points) >= 0;
    hdf5_leave(&scope);
    return hdf5_written(&writer->file, written);
}

/* Cuts the slowest of the first `dim` axes into parts of at most `room` points, or into single
 * planes, which are then cut in turn. */
static ftct_status write_batches(GridWriter *writer, FullGrid part, int dim, double room)
{
    if (part.points <= room) {
        FTCT_TRY(full_grid_evaluate(writer->solution, &part, writer->values));
        for (int field = 0; field < writer->mesh.fields; field++)
            FTCT_TRY(write_batch(writer, &part, field));
        return FTCT_OK;
    }
    Ticks *ticks = &part.ticks[dim - 1];
    const double plane = part.points / (double)ticks->count;
    const int64_t planes = MAX((int64_t)(room / plane), 1);
    for (int64_t left = ticks->count; left > 0; left -= planes) {
        ticks->count = MIN(planes, left);
        part.points = plane * (double)ticks->count;
        FTCT_TRY(write_batches(writer, part, dim - 1, room));
        ticks->first += (double)planes;
    }
    return FTCT_OK;
}

static ftct_status write_contents(GridWriter *writer, const char *path)
{
    const ftct_solution *solution = writer->solution;
    FTCT_TRY(solution_create_export(solution, "ftct values on a full grid", path, &writer->file));
    for (int i = 0; i < solution->quantity.dim; i++)
        FTCT_TRY(write_coordinates(writer, solution->quantity.axes[i]));
    FTCT_TRY(create_fields(writer));

    /* Every batch restores all grids, so it should not be much smaller than they are. */
    const int fields = writer->mesh.fields;
    const double values = MAX(LEAST_BATCH_VALUES, terms_largest_grid(solution));
    const double room = MIN(writer->grid.points, values / fields);
    FTCT_TRY(solution_check_fits("one grid of the solution with its scratch space", 2 * values,
                                 "evaluate it on a larger machine"));
    FTCT_TRY(ALLOCATE_LONG(writer->values, (size_t)room * (size_t)fields));
    return write_batches(writer, writer->grid, solution->quantity.dim, room);
}

/* `companion` is NULL where no viewer could show the grid. */
static ftct_status write_files(GridWriter *writer, const char *path, const char *companion)
{
    FTCT_TRY(path_check_output(path, writer->solution->path));
    if (companion)
        FTCT_TRY(path_check_output(companion, writer->solution->path));
    FTCT_TRY(check_disk(writer, path));
    FTCT_TRY(hdf5_close(&writer->file, write_contents(writer, path), true));
    if (!companion)
        return FTCT_OK;
    WholeFile file;
    FTCT_TRY(whole_file_begin(&file, companion));
    xdmf_write(file.stream, &writer->mesh, path);
    return whole_file_end(&file, FTCT_OK, true);
}

ftct_status ftct_solution_write_grid(ftct_solution *solution, const int *level,
                                     const double *position, const char *path)
{
    GridWriter writer = {.solution = solution, .level = level, .position = position};
    FTCT_TRY(full_grid_lay_out(solution, level, position, &writer.grid));
    find_mesh(&writer);
    if (writer.mesh.rank == 0 && solution->quantity.dim > 0)
        return ftct_fail(FTCT_BAD_INPUT, "the slice is a single point; let an axis vary");
    char *companion = NULL;
    if (writer.mesh.rank >= 1 && writer.mesh.rank <= XDMF_AXES)
        FTCT_TRY(xdmf_path(path, &companion));
    const ftct_status status = write_files(&writer, path, companion);
    free(companion);
    free(writer.values);
    return status;
}
