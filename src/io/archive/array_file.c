#include "src/io/archive/array_file.h"

#include <stdio.h>
#include <string.h>

#include "codelets/kernels/finite.h"
#include "src/base/base.h"
#include "src/base/text.h"
#include "src/io/archive/array_axes.h"

typedef struct {
    char text[256];
} DatasetName;

struct ArrayFile {
    Hdf5File file;
    const Domain *domain;
    DatasetName *names; /* one a field */
    ArrayAxis axes[MAX_DIM];
};

static bool has_link(const Hdf5File *file, const char *name)
{
    return H5Lexists(file->id, name, H5P_DEFAULT) > 0;
}

/* The datasets that are not coordinates. */
typedef struct {
    int count;
    DatasetName last;
} Candidates;

static herr_t note_candidate(hid_t group, const char *name, const H5L_info_t *info, void *context)
{
    (void)info;
    Candidates *candidates = context;
    const hid_t dataset = H5Dopen2(group, name, H5P_DEFAULT);
    const bool is_axis = name[0] == 'x' && name[1] && !name[1 + strspn(name + 1, "0123456789")];
    if (dataset >= 0 && !is_axis) {
        candidates->count++;
        (void)snprintf(candidates->last.text, sizeof candidates->last.text, "%s", name);
    }
    hdf5_release(dataset);
    return 0;
}

/* The fields are u, or u1, u2 and so on, or else the file's only array. */
static ftct_status name_fields(ArrayFile *array)
{
    const Hdf5File *file = &array->file;
    const int wanted = array->domain->fields;
    FTCT_TRY(ALLOCATE(array->names, (size_t)wanted));
    int fields = 0;
    for (ColumnName name; has_link(file, (name = field_name(fields, 2)).text); fields++)
        if (fields < wanted)
            memcpy(array->names[fields].text, name.text, sizeof name.text);
    if (fields == 0) {
        Candidates candidates = {1, {"u"}};
        if (!has_link(file, "u")) {
            candidates.count = 0;
            (void)H5Literate(file->id, H5_INDEX_NAME, H5_ITER_INC, NULL, note_candidate,
                             &candidates);
        }
        array->names[0] = candidates.last;
        fields = candidates.count == 1;
    }
    if (fields == 0)
        return ftct_fail(FTCT_BAD_INPUT,
                         "%s is no saved solution, and has no dataset u or u1; give the array to "
                         "start from that name",
                         file->path);
    if (fields != wanted)
        return ftct_fail(FTCT_BAD_INPUT,
                         "%s differs in the number of fields: %d there, %d here; store one dataset "
                         "for each, called u1, u2 and so on",
                         file->path, fields, wanted);
    return FTCT_OK;
}

static ftct_status read_axes(ArrayFile *array)
{
    const Domain *domain = array->domain;
    FTCT_TRY(array_axes_read(&array->file, array->names[0].text, domain, array->axes));
    for (int field = 1; field < domain->fields; field++) {
        ArrayAxis axes[MAX_DIM] = {{0}};
        FTCT_TRY(array_axes_read(&array->file, array->names[field].text, domain, axes));
        if (memcmp(axes, array->axes, sizeof axes) != 0)
            return ftct_fail(FTCT_BAD_INPUT,
                             "u1 and %s in %s differ in shape; put all fields on one grid",
                             array->names[field].text, array->file.path);
    }
    return FTCT_OK;
}

static ftct_status read_time(const Hdf5File *file, double *time)
{
    *time = 0;
    if (H5Aexists(file->id, "time") <= 0 ||
        (hdf5_read_attribute(file, "time", H5T_NATIVE_DOUBLE, 0, time) == FTCT_OK &&
         is_finite(*time)))
        return FTCT_OK;
    return ftct_fail(FTCT_BAD_INPUT,
                     "the attribute 'time' of %s is not one finite number; mend or remove it",
                     file->path);
}

static ftct_status describe(ArrayFile *array, const char *path, double *time)
{
    FTCT_TRY(hdf5_open(&array->file, path));
    FTCT_TRY(name_fields(array));
    FTCT_TRY(read_axes(array));
    return read_time(&array->file, time);
}

ftct_status array_file_open(const char *path, const Domain *domain, ArrayFile **array, double *time)
{
    FTCT_TRY(ALLOCATE(*array, 1));
    (*array)->domain = domain;
    Hdf5Scope scope;
    hdf5_enter(&scope);
    const ftct_status status = describe(*array, path, time);
    hdf5_leave(&scope);
    return status;
}

void array_file_close(ArrayFile *array)
{
    if (!array)
        return;
    (void)hdf5_close(&array->file, FTCT_OK, false);
    free(array->names);
    free(array);
}

int32_t array_file_cells(const ArrayFile *array, int axis)
{
    return array->axes[axis].cells;
}

/* In the order of the dataset's dimensions. */
typedef struct {
    hsize_t start[MAX_DIM], stride[MAX_DIM], count[MAX_DIM];
} Hyperslab;

static ftct_status read_field(const ArrayFile *array, int field, const Hyperslab *part,
                              double *values)
{
    Hdf5Scope scope;
    hdf5_enter(&scope);
    const char *name = array->names[field].text;
    const hid_t dataset = hdf5_keep(&scope, H5Dopen2(array->file.id, name, H5P_DEFAULT));
    const hid_t in_file = hdf5_keep(&scope, H5Dget_space(dataset));
    const hid_t in_memory =
        hdf5_keep(&scope, H5Screate_simple(array->domain->dim, part->count, NULL));
    const bool read =
        H5Sselect_hyperslab(in_file, H5S_SELECT_SET, part->start, part->stride, part->count,
                            NULL) >= 0 &&
        H5Dread(dataset, H5T_NATIVE_DOUBLE, in_memory, in_file, H5P_DEFAULT, values) >= 0;
    hdf5_leave(&scope);
    return read ? FTCT_OK : hdf5_damaged(&array->file, name);
}

/* Copies the axes up to this one from the dataset's order into ours. Gives the end of the copy. */
static double *reorder(const ArrayFile *array, const Hyperslab *part, int axis, const double *from,
                       double *to)
{
    const int dimension = array->axes[axis].dimension;
    size_t stride = 1;
    for (int faster = dimension + 1; faster < array->domain->dim; faster++)
        stride *= part->count[faster];
    for (size_t i = 0; i < part->count[dimension]; i++) {
        if (axis > 0)
            to = reorder(array, part, axis - 1, from + i * stride, to);
        else
            *to++ = from[i * stride];
    }
    return to;
}

static ftct_status check_finite(const ArrayFile *array, int field, size_t count,
                                const double *values)
{
    for (size_t i = 0; i < count; i++)
        if (!is_finite(values[i]))
            return ftct_fail(FTCT_BAD_INPUT,
                             "'%s' in %s has a value that is not finite; give a number everywhere",
                             array->names[field].text, array->file.path);
    return FTCT_OK;
}

ftct_status array_file_read(const ArrayFile *array, const int64_t *strides, const Box *box,
                            double *values)
{
    Hyperslab part = {0};
    bool in_our_order = true;
    for (int axis = 0; axis < box->dim; axis++) {
        const ArrayAxis *along = &array->axes[axis];
        const int64_t node = box->start[axis] + axis_first_node(array->domain->axes[axis]);
        part.start[along->dimension] = (hsize_t)(node * strides[axis] - along->first_node);
        part.stride[along->dimension] = (hsize_t)strides[axis];
        part.count[along->dimension] = (hsize_t)box->size[axis];
        in_our_order &= along->dimension == box->dim - 1 - axis;
    }
    const size_t points = (size_t)(box_values(box) / box->fields);
    double *as_stored = NULL;
    ftct_status status = in_our_order ? FTCT_OK : ALLOCATE(as_stored, points);
    for (int field = 0; field < box->fields && status == FTCT_OK; field++, values += points) {
        status = read_field(array, field, &part, as_stored ? as_stored : values);
        if (status == FTCT_OK && as_stored)
            reorder(array, &part, box->dim - 1, as_stored, values);
        if (status == FTCT_OK)
            status = check_finite(array, field, points, values);
    }
    free(as_stored);
    return status;
}
