/* HDF5 files that never print, and that are written whole or not at all. */
#ifndef FTCT_HDF5_FILE_H
#define FTCT_HDF5_FILE_H

#include <hdf5.h>

#include "src/base/whole_file.h"

/* Brackets every use of HDF5: keeps other threads out, silences its error handler, and releases the
 * identifiers kept in it. HDF5 refuses a failed call's identifier, so only the end of a chain needs
 * a check. */
typedef struct {
    unsigned modern_handler;
    H5E_auto2_t handler;
    void *handler_data;
    size_t count;
    hid_t kept[16];
} Hdf5Scope;

void hdf5_enter(Hdf5Scope *scope);
hid_t hdf5_keep(Hdf5Scope *scope, hid_t identifier);
void hdf5_leave(Hdf5Scope *scope);

/* Releases an identifier of any kind; a failed call's, or 0, is ignored. */
void hdf5_release(hid_t identifier);

/* Starts zeroed, and must not move while it is open. */
typedef struct {
    hid_t id, driver;
    int error; /* the errno of its first failure */
    char *path;
    int64_t bytes;   /* of a file that is read */
    WholeFile whole; /* of a file that is written */
} Hdf5File;

enum { HDF5_PAGE = 4096 };

typedef enum {
    HDF5_CHECKSUMMED, /* the format that has checksums on all its metadata */
    HDF5_PAGED,       /* the same, where large things begin at a multiple of HDF5_PAGE */
    HDF5_PORTABLE     /* the format that every reader knows */
} Hdf5Format;

/* After either, even if it fails, call hdf5_close. */
ftct_status hdf5_create(Hdf5File *file, const char *path, Hdf5Format format);
ftct_status hdf5_open(Hdf5File *file, const char *path);

/* Release the file's datasets first. A written file ends as in whole_file_end. */
ftct_status hdf5_close(Hdf5File *file, ftct_status status, bool durable);

/* FTCT_OK if the calls `succeeded` and all writes so far reached the system. */
ftct_status hdf5_written(const Hdf5File *file, bool succeeded);

/* FTCT_BAD_INPUT, saying that this `part` of the file cannot be read. */
ftct_status hdf5_damaged(const Hdf5File *file, const char *part);

/* Attributes of the root group. A `count` of 0 is a scalar. */
ftct_status hdf5_write_attribute(const Hdf5File *file, const char *name, hid_t type, size_t count,
                                 const void *items);
ftct_status hdf5_read_attribute(const Hdf5File *file, const char *name, hid_t type, size_t count,
                                void *items);

/* A text has a fixed length, since HDF5 keeps the other kind without a checksum. A long one is a
 * dataset, since an attribute holds only 64 kB. The caller frees what it reads. */
typedef enum { TEXT_SHORT, TEXT_LONG } TextLength;
ftct_status hdf5_write_text(const Hdf5File *file, const char *name, TextLength length,
                            const char *text);
ftct_status hdf5_read_text(const Hdf5File *file, const char *name, TextLength length, char **text);

/* The attributes by which every file of ours says what it is. */
ftct_status hdf5_write_format(const Hdf5File *file, const char *format, int version);

/* A plain dataset of doubles. Without `values`, it is only created. */
ftct_status hdf5_write_array(const Hdf5File *file, const char *name, int rank,
                             const hsize_t *extent, const double *values);

/* A new checksummed dataset of one axis, or a negative number. `most` may be H5S_UNLIMITED. */
hid_t hdf5_create_list(const Hdf5File *file, const char *name, hid_t type, hsize_t count,
                       hsize_t most, hsize_t chunk);

/* Call this within a scope. */
bool hdf5_has_filter(hid_t dataset, H5Z_filter_t filter);

/* Opens a dataset of one axis whose `count` items can fit in the file, or gives a negative number.
 */
hid_t hdf5_open_list(const Hdf5File *file, const char *name, size_t *count);

/* Selects rows of a dataset, in the file and in memory. */
typedef struct {
    hid_t in_file, in_memory;
} Hdf5Rows;
Hdf5Rows hdf5_select_rows(Hdf5Scope *scope, hid_t dataset, hsize_t first, hsize_t count);

/* Whole checksummed lists. The caller frees `items`, even after a failure. */
ftct_status hdf5_write_list(const Hdf5File *file, const char *name, hid_t type, size_t count,
                            const void *items);
ftct_status hdf5_read_list(const Hdf5File *file, const char *name, hid_t type, size_t *count,
                           void **items);

/* Adds a member to a compound type: an array of `count` items, or a single one if that is 0. */
bool hdf5_add_member(hid_t compound, const char *name, size_t offset, hid_t type, int count);

#endif
