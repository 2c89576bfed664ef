/* See "HDF5 Dimension Scale Specification and Design Notes". */
#include "src/io/hdf5/scales.h"

#include <string.h>

#include "src/base/base.h"

/* An attribute holds 64 kB. Readers go by each dataset's own list, so this one may be left out. */
enum { MOST_LISTED_USERS = 4000 };

typedef struct {
    hobj_ref_t dataset;
    int dimension;
} ScaleUser;

static bool set_attribute(const Hdf5File *file, const char *dataset, const char *name, hid_t type,
                          hsize_t count, const void *items)
{
    Hdf5Scope scope;
    hdf5_enter(&scope);
    const hid_t space = hdf5_keep(&scope, H5Screate_simple(count > 0, &count, NULL));
    const hid_t owner = hdf5_keep(&scope, H5Dopen2(file->id, dataset, H5P_DEFAULT));
    const hid_t attribute =
        hdf5_keep(&scope, H5Acreate2(owner, name, type, space, H5P_DEFAULT, H5P_DEFAULT));
    const bool written = H5Awrite(attribute, type, items) >= 0;
    hdf5_leave(&scope);
    return written;
}

static bool set_text(const Hdf5File *file, const char *dataset, const char *name, const char *text)
{
    Hdf5Scope scope;
    hdf5_enter(&scope);
    const hid_t type = hdf5_keep(&scope, H5Tcopy(H5T_C_S1));
    const bool written = H5Tset_size(type, strlen(text) + 1) >= 0 &&
                         set_attribute(file, dataset, name, type, 0, text);
    hdf5_leave(&scope);
    return written;
}

ftct_status scale_write(const Hdf5File *file, const char *name, size_t count,
                        const double *coordinates)
{
    FTCT_TRY(hdf5_write_array(file, name, 1, &(hsize_t){count}, coordinates));
    return hdf5_written(file, set_text(file, name, "CLASS", "DIMENSION_SCALE") &&
                                  set_text(file, name, "NAME", name));
}

static bool refer_to(const Hdf5File *file, const char *name, hobj_ref_t *reference)
{
    return H5Rcreate(reference, file->id, name, H5R_OBJECT, -1) >= 0;
}

static bool list_scales(Hdf5Scope *scope, const Hdf5File *file, int rank, const ColumnName *scales,
                        size_t count, const ColumnName *datasets)
{
    hobj_ref_t references[H5S_MAX_RANK];
    hvl_t lists[H5S_MAX_RANK];
    bool written = true;
    for (int i = 0; i < rank && written; i++) {
        written = refer_to(file, scales[i].text, &references[i]);
        lists[i] = (hvl_t){1, &references[i]};
    }
    const hid_t type = hdf5_keep(scope, H5Tvlen_create(H5T_STD_REF_OBJ));
    for (size_t i = 0; i < count && written; i++)
        written =
            set_attribute(file, datasets[i].text, "DIMENSION_LIST", type, (hsize_t)rank, lists);
    return written;
}

static bool list_users(Hdf5Scope *scope, const Hdf5File *file, int rank, const ColumnName *scales,
                       size_t count, const ColumnName *datasets)
{
    ScaleUser users[MOST_LISTED_USERS];
    memset(users, 0, count * sizeof *users); /* their padding reaches the file */
    const hid_t type = hdf5_keep(scope, H5Tcreate(H5T_COMPOUND, sizeof *users));
    bool written =
        hdf5_add_member(type, "dataset", offsetof(ScaleUser, dataset), H5T_STD_REF_OBJ, 0) &&
        hdf5_add_member(type, "dimension", offsetof(ScaleUser, dimension), H5T_NATIVE_INT, 0);
    for (size_t i = 0; i < count && written; i++)
        written = refer_to(file, datasets[i].text, &users[i].dataset);
    for (int dimension = 0; dimension < rank && written; dimension++) {
        for (size_t i = 0; i < count; i++)
            users[i].dimension = dimension;
        written = set_attribute(file, scales[dimension].text, "REFERENCE_LIST", type, count, users);
    }
    return written;
}

ftct_status scales_attach(const Hdf5File *file, int rank, const ColumnName *scales, size_t count,
                          const ColumnName *datasets)
{
    if (rank == 0)
        return FTCT_OK;
    Hdf5Scope scope;
    hdf5_enter(&scope);
    const bool written =
        list_scales(&scope, file, rank, scales, count, datasets) &&
        (count > MOST_LISTED_USERS || list_users(&scope, file, rank, scales, count, datasets));
    hdf5_leave(&scope);
    return hdf5_written(file, written);
}
