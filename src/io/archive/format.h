/* What the writer and the reader of archives agree on; see docs/file-formats.md. */
#ifndef FTCT_ARCHIVE_FORMAT_H
#define FTCT_ARCHIVE_FORMAT_H

#include "src/io/archive/archive.h"
#include "src/io/hdf5/file.h"

enum { FIRST_VERSION = 1, ARCHIVE_VERSION = 2, CHUNK_VALUES = 16384 };

static inline const char *archive_format_name(ArchiveContent content)
{
    return content == ARCHIVE_GRIDS ? "ftct grids" : "ftct solution";
}

static inline hid_t stored_box_type(Hdf5Scope *scope, int dim)
{
    const hid_t type = hdf5_keep(scope, H5Tcreate(H5T_COMPOUND, sizeof(StoredBox)));
    const bool made =
        hdf5_add_member(type, "level", offsetof(StoredBox, level), H5T_NATIVE_UINT8, dim) &&
        hdf5_add_member(type, "start", offsetof(StoredBox, box.start), H5T_NATIVE_INT32, dim) &&
        hdf5_add_member(type, "size", offsetof(StoredBox, box.size), H5T_NATIVE_INT32, dim) &&
        hdf5_add_member(type, "offset", offsetof(StoredBox, offset), H5T_NATIVE_INT64, 0);
    return made ? type : -1;
}

#endif
