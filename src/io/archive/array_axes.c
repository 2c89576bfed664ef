#include "src/io/archive/array_axes.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "src/base/base.h"
#include "src/base/text.h"

enum { UNNAMED = -1, MOST_POINTS = 1 << 30 };

static int axis_called(const char *name, int dim)
{
    for (int axis = 0; name && axis < dim; axis++)
        if (strcmp(name + (*name == '/'), axis_name(axis).text) == 0)
            return axis;
    return UNNAMED;
}

/* Reads an attribute that has an item for each dimension. */
static bool read_per_dimension(hid_t dataset, const char *name, hid_t type, int dim, void *items)
{
    Hdf5Scope scope;
    hdf5_enter(&scope);
    const hid_t attribute = hdf5_keep(&scope, H5Aopen(dataset, name, H5P_DEFAULT));
    const bool read =
        H5Sget_simple_extent_npoints(hdf5_keep(&scope, H5Aget_space(attribute))) == dim &&
        H5Aread(attribute, type, items) >= 0;
    hdf5_leave(&scope);
    return read;
}

/* Gives each dimension the axis that its first scale, or else its label, names. */
static void read_names(Hdf5Scope *scope, hid_t dataset, int dim, int *named)
{
    char *labels[MAX_DIM] = {NULL};
    const hid_t text = hdf5_keep(scope, H5Tcopy(H5T_C_S1));
    if (H5Tset_size(text, H5T_VARIABLE) >= 0)
        (void)read_per_dimension(dataset, "DIMENSION_LABELS", text, dim, (void *)labels);
    hvl_t scales[MAX_DIM] = {{0}};
    (void)read_per_dimension(dataset, "DIMENSION_LIST",
                             hdf5_keep(scope, H5Tvlen_create(H5T_STD_REF_OBJ)), dim, scales);
    for (int dimension = 0; dimension < dim; dimension++) {
        char scale[32] = "";
        if (scales[dimension].len > 0)
            (void)H5Rget_name(dataset, H5R_OBJECT, scales[dimension].p, scale, sizeof scale);
        named[dimension] = MAX(axis_called(scale, dim), axis_called(labels[dimension], dim));
        (void)H5free_memory(scales[dimension].p);
        (void)H5free_memory(labels[dimension]);
    }
}

static ftct_status order_axes(Hdf5Scope *scope, const Hdf5File *file, hid_t dataset, int dim,
                              ArrayAxis *axes)
{
    int named[MAX_DIM];
    read_names(scope, dataset, dim, named);
    unsigned seen = 0;
    for (int dimension = 0; dimension < dim; dimension++) {
        const int axis = named[dimension] == UNNAMED ? dim - 1 - dimension : named[dimension];
        axes[axis].dimension = dimension;
        seen |= 1U << axis;
    }
    if (seen + 1 == 1U << dim)
        return FTCT_OK;
    return ftct_fail(FTCT_BAD_INPUT,
                     "the labels in %s leave the order of its axes in doubt; label every "
                     "dimension, from x1 to x%d",
                     file->path, dim);
}

/* An array holds the points that a grid stores, or those and both ends. */
enum { AS_STORED, WITH_ENDS, WAY_COUNT };

static void lay_out(Axis kind, int way, int32_t points, ArrayAxis *axis)
{
    axis->cells = points - (way == WITH_ENDS ? 1 : axis_points_beyond_cells(kind));
    axis->first_node = way == WITH_ENDS ? 0 : axis_first_node(kind);
}

/* Coordinates may have been rounded to single precision. */
static bool has_coordinates(const Domain *domain, int axis, const ArrayAxis *along, int32_t points,
                            const double *x)
{
    const double lower = domain->lower[axis], upper = domain->upper[axis];
    const double slack = 4 * FLT_EPSILON * MAX(fabs(lower), fabs(upper));
    bool near = along->cells > 0;
    for (int32_t i = 0; i < points && near; i++)
        near =
            fabs(x[i] - lower - (upper - lower) * (i + along->first_node) / along->cells) <= slack;
    return near;
}

static ftct_status fit_coordinates(const Hdf5File *file, const Domain *domain, int axis,
                                   int32_t points, ArrayAxis *along)
{
    const ColumnName name = axis_name(axis);
    size_t count = 0;
    void *items = NULL;
    ftct_status status = hdf5_read_list(file, name.text, H5T_NATIVE_DOUBLE, &count, &items);
    const double *x = items;
    if (status == FTCT_OK && count != (size_t)points)
        status = ftct_fail(FTCT_BAD_INPUT,
                           "%s has %zu coordinates for %s, but %d values along it; let the array's "
                           "last index run along x1, or label its dimensions",
                           file->path, count, name.text, points);
    bool fits = false;
    for (int way = 0; status == FTCT_OK && way < WAY_COUNT && !fits; way++) {
        lay_out(domain->axes[axis], way, points, along);
        fits = has_coordinates(domain, axis, along, points, x);
    }
    if (status == FTCT_OK && !fits)
        status = ftct_fail(FTCT_BAD_INPUT,
                           "%s lies on another domain: its %s runs from %g to %g, where this run "
                           "needs even steps over its %s axis from %g to %g; change --domain, "
                           "--boundary or the file",
                           file->path, name.text, x[0], x[count - 1],
                           boundary_names[domain->axes[axis].boundary], domain->lower[axis],
                           domain->upper[axis]);
    free(items);
    return status;
}

/* Without coordinates, the cells must be those of --resolution, or else a power of two. */
static ftct_status fit_count(const Hdf5File *file, Axis kind, int axis, int32_t points,
                             ArrayAxis *along)
{
    for (int way = 0; kind.passive_points > 0 && way < WAY_COUNT; way++) {
        lay_out(kind, way, points, along);
        if (along->cells == axis_cells(kind, 0))
            return FTCT_OK;
    }
    for (int way = 0; way < WAY_COUNT; way++) {
        lay_out(kind, way, points, along);
        if (kind.boundary == BOUNDARY_CLOSED || (along->cells & (along->cells - 1)) == 0)
            return FTCT_OK;
    }
    return ftct_fail(FTCT_BAD_INPUT,
                     "%s does not say whether its %d values along x%d include the ends; add a "
                     "dataset x%d with their coordinates",
                     file->path, points, axis + 1, axis + 1);
}

static ftct_status fit_axis(const Hdf5File *file, const Domain *domain, int axis, hsize_t extent,
                            ArrayAxis *along)
{
    const Axis kind = domain->axes[axis];
    const bool sane = extent >= 1 && extent <= MOST_POINTS;
    if (sane && H5Lexists(file->id, axis_name(axis).text, H5P_DEFAULT) > 0)
        FTCT_TRY(fit_coordinates(file, domain, axis, (int32_t)extent, along));
    else if (sane)
        FTCT_TRY(fit_count(file, kind, axis, (int32_t)extent, along));
    if (sane && along->cells > axis_first_node(kind))
        return FTCT_OK;
    return ftct_fail(FTCT_BAD_INPUT,
                     "the %llu values along x%d in %s make no grid; cover the whole axis",
                     (unsigned long long)extent, axis + 1, file->path);
}

static ftct_status read_axes(Hdf5Scope *scope, const Hdf5File *file, const char *name,
                             const Domain *domain, ArrayAxis *axes)
{
    const hid_t dataset = hdf5_keep(scope, H5Dopen2(file->id, name, H5P_DEFAULT));
    const H5T_class_t kind = H5Tget_class(hdf5_keep(scope, H5Dget_type(dataset)));
    if (kind != H5T_FLOAT && kind != H5T_INTEGER)
        return ftct_fail(FTCT_BAD_INPUT,
                         "'%s' in %s is no array of real numbers; store complex ones as two "
                         "fields, u1 and u2",
                         name, file->path);
    hsize_t extent[H5S_MAX_RANK];
    const int rank =
        H5Sget_simple_extent_dims(hdf5_keep(scope, H5Dget_space(dataset)), extent, NULL);
    if (rank != domain->dim)
        return ftct_fail(FTCT_BAD_INPUT,
                         "'%s' in %s differs in the dimension: %d there, %d here; give an array "
                         "with every axis of the run",
                         name, file->path, rank, domain->dim);
    FTCT_TRY(order_axes(scope, file, dataset, rank, axes));
    for (int axis = 0; axis < rank; axis++)
        FTCT_TRY(fit_axis(file, domain, axis, extent[axes[axis].dimension], &axes[axis]));
    return FTCT_OK;
}

ftct_status array_axes_read(const Hdf5File *file, const char *name, const Domain *domain,
                            ArrayAxis *axes)
{
    Hdf5Scope scope;
    hdf5_enter(&scope);
    const ftct_status status = read_axes(&scope, file, name, domain, axes);
    hdf5_leave(&scope);
    return status;
}
