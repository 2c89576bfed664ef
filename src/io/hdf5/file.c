#include "src/io/hdf5/file.h"

#include <errno.h>
#include <pthread.h>
#include <string.h>
#include <sys/stat.h>

#include "src/base/base.h"
#include "src/io/hdf5/driver.h"

/* Pinned, so that a newer HDF5 writes what an older one reads. */
#if H5_VERSION_GE(1, 10, 2)
#define CHECKSUMMED_FORMAT H5F_LIBVER_V110
#else
#define CHECKSUMMED_FORMAT H5F_LIBVER_LATEST
#endif

enum {
    ATTRIBUTES_IN_HEADER = 64, /* under its checksum, and quicker than in a heap */
    ROOT_LINKS = 8,            /* with this much room each, the root's header stays in one piece */
    ROOT_ROOM_PER_LINK = 256,
    ITEMS_PER_CHUNK = 4096,
    MOST_COMPRESSION = 1032, /* of deflate */
    CACHE_SLOTS = 1009,
    CACHE_BYTES = 4 << 20
};

/* A host program that uses HDF5's first error interface has a handler of another type. */
static void swap_handler(Hdf5Scope *scope, bool entering)
{
#ifndef H5_NO_DEPRECATED_SYMBOLS
    if (!scope->modern_handler) {
        H5E_auto1_t handler = (H5E_auto1_t)(void (*)(void))scope->handler;
        if (entering)
            (void)H5Eget_auto1(&handler, &scope->handler_data);
        scope->handler = (H5E_auto2_t)(void (*)(void))handler;
        (void)H5Eset_auto1(entering ? NULL : handler, scope->handler_data);
        return;
    }
#endif
    if (entering)
        (void)H5Eget_auto2(H5E_DEFAULT, &scope->handler, &scope->handler_data);
    (void)H5Eset_auto2(H5E_DEFAULT, entering ? NULL : scope->handler, scope->handler_data);
}

/* HDF5 is most often built for one thread at a time. */
static pthread_mutex_t library_lock = PTHREAD_MUTEX_INITIALIZER;
static _Thread_local int scope_depth;

void hdf5_enter(Hdf5Scope *scope)
{
    if (scope_depth++ == 0)
        (void)pthread_mutex_lock(&library_lock);
    *scope = (Hdf5Scope){.modern_handler = 1};
    (void)H5Eauto_is_v2(H5E_DEFAULT, &scope->modern_handler);
    swap_handler(scope, true);
}

hid_t hdf5_keep(Hdf5Scope *scope, hid_t identifier)
{
    if (scope->count == COUNT_OF(scope->kept)) {
        hdf5_release(identifier);
        return -1;
    }
    scope->kept[scope->count++] = identifier;
    return identifier;
}

void hdf5_leave(Hdf5Scope *scope)
{
    while (scope->count > 0)
        hdf5_release(scope->kept[--scope->count]);
    swap_handler(scope, false);
    if (--scope_depth == 0)
        (void)pthread_mutex_unlock(&library_lock);
}

void hdf5_release(hid_t identifier)
{
    if (identifier > 0)
        (void)H5Idec_ref(identifier);
}

static hid_t access_list(Hdf5Scope *scope, Hdf5File *file)
{
    const hid_t access = hdf5_keep(scope, H5Pcreate(H5P_FILE_ACCESS));
    file->driver = hdf5_use_driver(access, &file->error);
    return file->driver < 0 ? -1 : access;
}

ftct_status hdf5_create(Hdf5File *file, const char *path, Hdf5Format format)
{
    FTCT_TRY(format_text(&file->path, "%s", path));
    FTCT_TRY(whole_file_begin(&file->whole, path));
    Hdf5Scope scope;
    hdf5_enter(&scope);
    const hid_t access = access_list(&scope, file);
    const hid_t creation = hdf5_keep(&scope, H5Pcreate(H5P_FILE_CREATE));
    if (format == HDF5_PORTABLE ||
        ((format != HDF5_PAGED || H5Pset_alignment(access, HDF5_PAGE, HDF5_PAGE) >= 0) &&
         H5Pset_libver_bounds(access, CHECKSUMMED_FORMAT, CHECKSUMMED_FORMAT) >= 0 &&
         H5Pset_est_link_info(creation, ROOT_LINKS, ROOT_ROOM_PER_LINK) >= 0 &&
         H5Pset_attr_phase_change(creation, ATTRIBUTES_IN_HEADER, 0) >= 0))
        file->id = H5Fcreate(file->whole.temporary, H5F_ACC_TRUNC, creation, access);
    hdf5_leave(&scope);
    return hdf5_written(file, file->id > 0);
}

static ftct_status cannot_read(const char *path, const char *why)
{
    return ftct_fail(FTCT_BAD_INPUT, "cannot read %s: %s; name a readable HDF5 file", path, why);
}

ftct_status hdf5_open(Hdf5File *file, const char *path)
{
    struct stat info;
    if (stat(path, &info) != 0)
        return cannot_read(path, strerror(errno));
    if (!S_ISREG(info.st_mode))
        return cannot_read(path, "it is not a regular file");
    file->bytes = info.st_size;
    FTCT_TRY(format_text(&file->path, "%s", path));

    Hdf5Scope scope;
    hdf5_enter(&scope);
    const hid_t access = access_list(&scope, file);
    if (H5Pset_cache(access, 0, CACHE_SLOTS, CACHE_BYTES, 0) >= 0)
        file->id = H5Fopen(path, H5F_ACC_RDONLY, access);
    hdf5_leave(&scope);
    if (file->id > 0)
        return FTCT_OK;
    return cannot_read(path, file->error ? strerror(file->error)
                                         : "it is cut short, damaged or not HDF5 at all");
}

ftct_status hdf5_close(Hdf5File *file, ftct_status status, bool durable)
{
    Hdf5Scope scope;
    hdf5_enter(&scope);
    const bool closed = file->id <= 0 || H5Fclose(file->id) >= 0;
    hdf5_release(file->driver);
    hdf5_leave(&scope);
    if (status == FTCT_OK && file->whole.stream)
        status = hdf5_written(file, closed);
    status = whole_file_end(&file->whole, status, durable);
    free(file->path);
    *file = (Hdf5File){0};
    return status;
}

ftct_status hdf5_written(const Hdf5File *file, bool succeeded)
{
    if (succeeded && file->error == 0)
        return FTCT_OK;
    return ftct_fail(FTCT_IO_ERROR, "cannot write %s: %s; free some space, or name another place",
                     file->path, file->error ? strerror(file->error) : "HDF5 failed");
}

static bool needs_missing_filter(const Hdf5File *file, const char *name)
{
    Hdf5Scope scope;
    hdf5_enter(&scope);
    const hid_t dataset = hdf5_keep(&scope, H5Dopen2(file->id, name, H5P_DEFAULT));
    const bool needs = H5Pall_filters_avail(hdf5_keep(&scope, H5Dget_create_plist(dataset))) == 0;
    hdf5_leave(&scope);
    return needs;
}

ftct_status hdf5_damaged(const Hdf5File *file, const char *part)
{
    if (file->error)
        return cannot_read(file->path, strerror(file->error));
    if (needs_missing_filter(file, part))
        return ftct_fail(FTCT_BAD_INPUT,
                         "'%s' in %s needs a filter that HDF5 lacks here; store it with gzip or "
                         "without compression",
                         part, file->path);
    return ftct_fail(FTCT_BAD_INPUT, "%s is damaged in its '%s'; use another copy of it",
                     file->path, part);
}

ftct_status hdf5_write_attribute(const Hdf5File *file, const char *name, hid_t type, size_t count,
                                 const void *items)
{
    Hdf5Scope scope;
    hdf5_enter(&scope);
    const hid_t space = hdf5_keep(&scope, H5Screate_simple(count > 0, &(hsize_t){count}, NULL));
    const hid_t attribute =
        hdf5_keep(&scope, H5Acreate2(file->id, name, type, space, H5P_DEFAULT, H5P_DEFAULT));
    const bool written = H5Awrite(attribute, type, items) >= 0;
    hdf5_leave(&scope);
    return hdf5_written(file, written);
}

ftct_status hdf5_read_attribute(const Hdf5File *file, const char *name, hid_t type, size_t count,
                                void *items)
{
    Hdf5Scope scope;
    hdf5_enter(&scope);
    const hid_t attribute = hdf5_keep(&scope, H5Aopen(file->id, name, H5P_DEFAULT));
    const hssize_t stored =
        H5Sget_simple_extent_npoints(hdf5_keep(&scope, H5Aget_space(attribute)));
    const bool read = stored == (hssize_t)MAX(count, 1) && H5Aread(attribute, type, items) >= 0;
    hdf5_leave(&scope);
    return read ? FTCT_OK : hdf5_damaged(file, name);
}

static hid_t text_type(Hdf5Scope *scope, size_t size)
{
    const hid_t type = hdf5_keep(scope, H5Tcopy(H5T_C_S1));
    return H5Tset_size(type, size) < 0 || H5Tset_cset(type, H5T_CSET_UTF8) < 0 ? -1 : type;
}

ftct_status hdf5_write_text(const Hdf5File *file, const char *name, TextLength length,
                            const char *text)
{
    Hdf5Scope scope;
    hdf5_enter(&scope);
    const hid_t type = text_type(&scope, strlen(text) + 1);
    const ftct_status status = length == TEXT_LONG
                                   ? hdf5_write_list(file, name, type, 1, text)
                                   : hdf5_write_attribute(file, name, type, 0, text);
    hdf5_leave(&scope);
    return status;
}

static ftct_status read_text(Hdf5Scope *scope, const Hdf5File *file, const char *name,
                             TextLength length, char **text)
{
    size_t count = 1;
    const hid_t holder =
        hdf5_keep(scope, length == TEXT_LONG ? hdf5_open_list(file, name, &count)
                                             : H5Aopen(file->id, name, H5P_DEFAULT));
    const hid_t type =
        hdf5_keep(scope, length == TEXT_LONG ? H5Dget_type(holder) : H5Aget_type(holder));
    if (count != 1 || H5Tget_class(type) != H5T_STRING || H5Tis_variable_str(type) != 0 ||
        (length == TEXT_SHORT && H5Tget_size(type) > (size_t)file->bytes))
        return hdf5_damaged(file, name);
    FTCT_TRY(ALLOCATE(*text, H5Tget_size(type) + 1));
    if (length == TEXT_SHORT)
        return hdf5_read_attribute(file, name, type, 0, *text);
    const bool read = H5Dread(holder, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, *text) >= 0;
    return read ? FTCT_OK : hdf5_damaged(file, name);
}

ftct_status hdf5_read_text(const Hdf5File *file, const char *name, TextLength length, char **text)
{
    Hdf5Scope scope;
    hdf5_enter(&scope);
    const ftct_status status = read_text(&scope, file, name, length, text);
    hdf5_leave(&scope);
    return status;
}

ftct_status hdf5_write_format(const Hdf5File *file, const char *format, int version)
{
    FTCT_TRY(hdf5_write_text(file, "format", TEXT_SHORT, format));
    FTCT_TRY(hdf5_write_attribute(file, "format_version", H5T_NATIVE_INT, 0, &version));
    return hdf5_write_text(file, "ftct_version", TEXT_SHORT, ftct_version());
}

ftct_status hdf5_write_array(const Hdf5File *file, const char *name, int rank,
                             const hsize_t *extent, const double *values)
{
    Hdf5Scope scope;
    hdf5_enter(&scope);
    const hid_t space = hdf5_keep(&scope, H5Screate_simple(rank, extent, NULL));
    const hid_t dataset = hdf5_keep(&scope, H5Dcreate2(file->id, name, H5T_NATIVE_DOUBLE, space,
                                                       H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
    const bool written = dataset >= 0 && (!values || H5Dwrite(dataset, H5T_NATIVE_DOUBLE, H5S_ALL,
                                                              H5S_ALL, H5P_DEFAULT, values) >= 0);
    hdf5_leave(&scope);
    return hdf5_written(file, written);
}

hid_t hdf5_create_list(const Hdf5File *file, const char *name, hid_t type, hsize_t count,
                       hsize_t most, hsize_t chunk)
{
    Hdf5Scope scope;
    hdf5_enter(&scope);
    const hid_t space = hdf5_keep(&scope, H5Screate_simple(1, &count, &most));
    const hid_t creation = hdf5_keep(&scope, H5Pcreate(H5P_DATASET_CREATE));
    const hid_t stored = hdf5_keep(&scope, H5Tcopy(type));
    /* Packing keeps a structure's padding out of the file. */
    const bool ready = (H5Tget_class(stored) != H5T_COMPOUND || H5Tpack(stored) >= 0) &&
                       H5Pset_obj_track_times(creation, false) >= 0 &&
                       H5Pset_chunk(creation, 1, &chunk) >= 0 && H5Pset_fletcher32(creation) >= 0;
    const hid_t dataset =
        ready ? H5Dcreate2(file->id, name, stored, space, H5P_DEFAULT, creation, H5P_DEFAULT) : -1;
    hdf5_leave(&scope);
    return dataset;
}

bool hdf5_has_filter(hid_t dataset, H5Z_filter_t filter)
{
    const hid_t creation = H5Dget_create_plist(dataset);
    const bool found = H5Pget_filter_by_id2(creation, filter, NULL, NULL, NULL, 0, NULL, NULL) >= 0;
    hdf5_release(creation);
    return found;
}

/* A damaged size must not make us allocate or read without end. */
static size_t most_bytes(Hdf5Scope *scope, const Hdf5File *file, hid_t dataset)
{
    const int filters = H5Pget_nfilters(hdf5_keep(scope, H5Dget_create_plist(dataset)));
    const bool compressed = filters > (int)hdf5_has_filter(dataset, H5Z_FILTER_FLETCHER32);
    return (size_t)file->bytes * (compressed ? MOST_COMPRESSION : 1);
}

hid_t hdf5_open_list(const Hdf5File *file, const char *name, size_t *count)
{
    Hdf5Scope scope;
    hdf5_enter(&scope);
    hid_t dataset = H5Dopen2(file->id, name, H5P_DEFAULT);
    const hid_t space = hdf5_keep(&scope, H5Dget_space(dataset));
    const size_t item_size = H5Tget_size(hdf5_keep(&scope, H5Dget_type(dataset)));
    hsize_t extent = 0;
    if (item_size == 0 || H5Sget_simple_extent_ndims(space) != 1 ||
        H5Sget_simple_extent_dims(space, &extent, NULL) < 0 ||
        extent > most_bytes(&scope, file, dataset) / item_size) {
        hdf5_release(dataset);
        dataset = -1;
    }
    *count = dataset < 0 ? 0 : (size_t)extent;
    hdf5_leave(&scope);
    return dataset;
}

Hdf5Rows hdf5_select_rows(Hdf5Scope *scope, hid_t dataset, hsize_t first, hsize_t count)
{
    const hid_t space = hdf5_keep(scope, H5Dget_space(dataset));
    const hsize_t start[H5S_MAX_RANK] = {first};
    hsize_t extent[H5S_MAX_RANK];
    const int rank = H5Sget_simple_extent_dims(space, extent, NULL);
    extent[0] = count;
    if (rank < 1 || H5Sselect_hyperslab(space, H5S_SELECT_SET, start, NULL, extent, NULL) < 0)
        return (Hdf5Rows){-1, -1};
    return (Hdf5Rows){space, hdf5_keep(scope, H5Screate_simple(rank, extent, NULL))};
}

/* By default, HDF5 clears two megabytes to convert the shortest list, which takes milliseconds. */
static bool write_items(Hdf5Scope *scope, hid_t dataset, hid_t type, size_t count,
                        const void *items)
{
    const hid_t transfer = hdf5_keep(scope, H5Pcreate(H5P_DATASET_XFER));
    const size_t room = MIN(count, ITEMS_PER_CHUNK) * H5Tget_size(type);
    return H5Pset_buffer(transfer, room, NULL, NULL) >= 0 &&
           H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, transfer, items) >= 0;
}

ftct_status hdf5_write_list(const Hdf5File *file, const char *name, hid_t type, size_t count,
                            const void *items)
{
    Hdf5Scope scope;
    hdf5_enter(&scope);
    /* An empty list has chunks too, or h5repack would fail on it. */
    const hid_t dataset =
        hdf5_keep(&scope, count == 0 ? hdf5_create_list(file, name, type, 0, H5S_UNLIMITED, 1)
                                     : hdf5_create_list(file, name, type, count, count,
                                                        MIN(count, ITEMS_PER_CHUNK)));
    const bool written =
        dataset >= 0 && (count == 0 || write_items(&scope, dataset, type, count, items));
    hdf5_leave(&scope);
    return hdf5_written(file, written);
}

ftct_status hdf5_read_list(const Hdf5File *file, const char *name, hid_t type, size_t *count,
                           void **items)
{
    Hdf5Scope scope;
    hdf5_enter(&scope);
    const hid_t dataset = hdf5_keep(&scope, hdf5_open_list(file, name, count));
    *items = allocate_zeroed(*count, MAX(H5Tget_size(type), 1));
    ftct_status status = *items ? FTCT_OK : FTCT_NO_MEMORY;
    if (*items && H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, *items) < 0)
        status = hdf5_damaged(file, name);
    hdf5_leave(&scope);
    return status;
}

bool hdf5_add_member(hid_t compound, const char *name, size_t offset, hid_t type, int count)
{
    const hid_t member =
        count ? H5Tarray_create2(type, 1, &(hsize_t){(hsize_t)count}) : H5Tcopy(type);
    const bool added = H5Tinsert(compound, name, offset, member) >= 0;
    hdf5_release(member);
    return added;
}
