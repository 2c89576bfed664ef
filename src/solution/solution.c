#include "src/solution/solution.h"

#include "src/base/base.h"
#include "src/base/memory_room.h"
#include "src/scheme/reading.h"

enum { EXPORT_VERSION = 1 };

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
    FTCT_TRY(find_coefficients(solution));
    return ftct_solution_set_quantity(solution, NULL, 0);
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
        *periodic = axis_periodic(solution->domain->axes[axis]);
}

ftct_axis_kind ftct_solution_boundary(const ftct_solution *solution, int axis)
{
    return domain_boundary(solution->domain, axis);
}

int64_t ftct_solution_resolution(const ftct_solution *solution, int axis)
{
    return solution->domain->axes[axis].passive_points;
}

int ftct_solution_level(const ftct_solution *solution, int axis)
{
    const Axis kind = solution->domain->axes[axis];
    if (kind.passive_points == 0)
        return solution->scheme->lmax.at[axis];
    int level = 0;
    while (INT32_C(1) << level < axis_cells(kind, 0))
        level++;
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

ftct_status ftct_solution_set_quantity(ftct_solution *solution, const int *operations, int order)
{
    return quantity_make(solution->domain, operations, order, &solution->quantity);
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

/* An attribute that repeats the list of axes that a flag of `ftct eval` takes, if there are any. */
static ftct_status write_axes(const ftct_solution *solution, const Hdf5File *file, bool integrated)
{
    char list[2 * MAX_DIM * sizeof "x12,"] = "";
    size_t length = 0;
    for (int axis = 0; axis < solution->domain->dim; axis++) {
        const int operation = solution->quantity.operations[axis];
        for (int times = integrated ? operation == FTCT_INTEGRAL : operation; times > 0; times--)
            length += (size_t)snprintf(list + length, sizeof list - length, ",x%d", axis + 1);
    }
    return length == 0 ? FTCT_OK
                       : hdf5_write_text(file, integrated ? "integrate" : "derivative", TEXT_SHORT,
                                         list + 1);
}

ftct_status solution_create_export(const ftct_solution *solution, const char *format,
                                   const char *path, Hdf5File *file)
{
    FTCT_TRY(hdf5_create(file, path, HDF5_PORTABLE));
    FTCT_TRY(hdf5_write_format(file, format, EXPORT_VERSION));
    FTCT_TRY(write_axes(solution, file, true));
    FTCT_TRY(write_axes(solution, file, false));
    FTCT_TRY(hdf5_write_attribute(file, "order", H5T_NATIVE_INT, 0, &solution->quantity.order));
    return hdf5_write_attribute(file, "time", H5T_NATIVE_DOUBLE, 0, &solution->metadata->time);
}
