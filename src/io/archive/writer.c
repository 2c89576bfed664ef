#include <string.h>

#include "src/base/base.h"
#include "src/io/archive/format.h"
#include "src/io/archive/metadata_file.h"
#include "src/io/hdf5/checksum.h"
#include "src/io/hdf5/seal.h"

struct ArchiveWriter {
    Hdf5File file;
    int dim;
    StoredBox *boxes;
    size_t box_count, box_capacity;

    hid_t stream;                   /* the dataset of values, once they fill a chunk */
    size_t written, waiting;        /* values in the file, and in `chunk` */
    uint32_t checksum;              /* of the values so far, for the seal */
    double chunk[CHUNK_VALUES + 1]; /* with room for the checksum */
};

enum { CHUNK_BYTES = CHUNK_VALUES * sizeof(double) };
_Static_assert(CHUNK_BYTES % FLETCHER_TILE == 0, "the checksum takes whole tiles");
_Static_assert((int)PAGE_BYTES == (int)HDF5_PAGE, "the pages begin on a page of the file");
_Static_assert((int)CHUNK_VALUES == (int)SEAL_PIECE_ITEMS, "one sum serves the chunk and the seal");

/* A file keeps the first version unless a release that knows only that one would misread it. */
static int version_needed(const Metadata *metadata, Hdf5Format format)
{
    return format == HDF5_PAGED ? ARCHIVE_VERSION : metadata_version(metadata);
}

static ftct_status write_header(Hdf5File *file, const char *path, ArchiveContent content,
                                const Metadata *metadata, Hdf5Format format)
{
    FTCT_TRY(hdf5_create(file, path, format));
    FTCT_TRY(
        hdf5_write_format(file, archive_format_name(content), version_needed(metadata, format)));
    return metadata_write(file, metadata);
}

ftct_status archive_writer_open(const char *path, ArchiveContent content, const Metadata *metadata,
                                ArchiveWriter **writer)
{
    FTCT_TRY(ALLOCATE(*writer, 1));
    (*writer)->dim = metadata->domain.dim;
    const ftct_status status =
        write_header(&(*writer)->file, path, content, metadata, HDF5_CHECKSUMMED);
    if (status != FTCT_OK) {
        (void)archive_writer_close(*writer, status, false);
        *writer = NULL;
    }
    return status;
}

static uint32_t sum_waiting(ArchiveWriter *writer)
{
    const uint32_t sum =
        fletcher32((const unsigned char *)writer->chunk, writer->waiting * sizeof(double));
    writer->checksum += seal_term(writer->written / CHUNK_VALUES, sum);
    return sum;
}

static bool store_chunk(ArchiveWriter *writer, Hdf5Scope *scope)
{
    uint32_t sum = sum_waiting(writer);
#if H5_VERSION_GE(1, 10, 3)
    /* HDF5's own filter would copy the chunk twice, and sum it a word at a time. */
    (void)scope;
    unsigned char *bytes = (unsigned char *)writer->chunk;
    if (writer->waiting < CHUNK_VALUES) {
        memset(writer->chunk + writer->waiting, 0, CHUNK_BYTES - writer->waiting * sizeof(double));
        sum = fletcher32(bytes, CHUNK_BYTES);
    }
    for (size_t i = 0; i < CHECKSUM_BYTES; i++)
        bytes[CHUNK_BYTES + i] = (unsigned char)(sum >> 8 * i);
    return H5Dwrite_chunk(writer->stream, H5P_DEFAULT, 0, &(hsize_t){writer->written},
                          CHUNK_BYTES + CHECKSUM_BYTES, writer->chunk) >= 0;
#else
    (void)sum;
    const Hdf5Rows rows = hdf5_select_rows(scope, writer->stream, writer->written, writer->waiting);
    return H5Dwrite(writer->stream, H5T_NATIVE_DOUBLE, rows.in_memory, rows.in_file, H5P_DEFAULT,
                    writer->chunk) >= 0;
#endif
}

static ftct_status append_chunk(ArchiveWriter *writer)
{
    Hdf5Scope scope;
    hdf5_enter(&scope);
    if (writer->stream == 0)
        writer->stream = hdf5_create_list(&writer->file, "values", H5T_NATIVE_DOUBLE, 0,
                                          H5S_UNLIMITED, CHUNK_VALUES);
    const hsize_t total = writer->written + writer->waiting;
    const bool stored = H5Dset_extent(writer->stream, &total) >= 0 && store_chunk(writer, &scope);
    hdf5_leave(&scope);
    writer->written = (size_t)total;
    writer->waiting = 0;
    return hdf5_written(&writer->file, stored);
}

ftct_status archive_writer_add(ArchiveWriter *writer, Level level, const Box *box,
                               const double *values)
{
    size_t left = (size_t)box_values(box);
    if (left == 0)
        return FTCT_OK;
    FTCT_TRY(RESERVE(writer->boxes, writer->box_capacity, writer->box_count + 1));
    writer->boxes[writer->box_count++] =
        (StoredBox){level, *box, (int64_t)(writer->written + writer->waiting)};
    while (left > 0) {
        if (writer->waiting == CHUNK_VALUES)
            FTCT_TRY(append_chunk(writer));
        const size_t count = MIN(left, CHUNK_VALUES - writer->waiting);
        memcpy(writer->chunk + writer->waiting, values, count * sizeof *values);
        writer->waiting += count;
        values += count;
        left -= count;
    }
    return FTCT_OK;
}

static ftct_status write_rest(ArchiveWriter *writer, Hdf5Scope *scope)
{
    if (writer->stream) {
        FTCT_TRY(append_chunk(writer));
    } else { /* a small file is not padded to a whole chunk */
        (void)sum_waiting(writer);
        FTCT_TRY(hdf5_write_list(&writer->file, "values", H5T_NATIVE_DOUBLE, writer->waiting,
                                 writer->chunk));
    }
    FTCT_TRY(hdf5_write_list(&writer->file, "blocks", stored_box_type(scope, writer->dim),
                             writer->box_count, writer->boxes));
    return seal_write(&writer->file, "values", writer->checksum);
}

/* The file grows to hold them, but nothing is written there. Gives where they begin. */
static haddr_t reserve_pages(const Hdf5File *file, size_t count)
{
    Hdf5Scope scope;
    hdf5_enter(&scope);
    const hid_t space =
        hdf5_keep(&scope, H5Screate_simple(1, &(hsize_t){count * PAGE_DOUBLES}, NULL));
    const hid_t creation = hdf5_keep(&scope, H5Pcreate(H5P_DATASET_CREATE));
    haddr_t offset = HADDR_UNDEF;
    if (H5Pset_obj_track_times(creation, false) >= 0 &&
        H5Pset_alloc_time(creation, H5D_ALLOC_TIME_EARLY) >= 0 &&
        H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER) >= 0)
        offset =
            H5Dget_offset(hdf5_keep(&scope, H5Dcreate2(file->id, "pages", H5T_NATIVE_DOUBLE, space,
                                                       H5P_DEFAULT, creation, H5P_DEFAULT)));
    hdf5_leave(&scope);
    return offset;
}

/* The seal comes before the pages, which check themselves. HDF5 must have let go of the file before
 * others write to it. */
static ftct_status write_index(Hdf5File *file, Hdf5Scope *scope, int dim, PagedIndex index,
                               PagePlace *place)
{
    FTCT_TRY(
        hdf5_write_list(file, "blocks", stored_box_type(scope, dim), index.box_count, index.boxes));
    FTCT_TRY(seal_write(file, "pages", 0));
    const haddr_t offset = reserve_pages(file, index.page_count);
    const bool closed = H5Fclose(file->id) >= 0;
    file->id = 0;
    *place = (PagePlace){.offset = (int64_t)offset};
    (void)snprintf(place->ending, sizeof place->ending, "%s",
                   file->whole.temporary + strlen(file->whole.path));
    return hdf5_written(file, closed && offset != HADDR_UNDEF);
}

ftct_status archive_writer_open_paged(const char *path, const Metadata *metadata, PagedIndex index,
                                      ArchiveWriter **writer, PagePlace *place)
{
    FTCT_TRY(ALLOCATE(*writer, 1));
    Hdf5File *file = &(*writer)->file;
    FTCT_TRY(write_header(file, path, ARCHIVE_SUBSPACES, metadata, HDF5_PAGED));
    Hdf5Scope scope;
    hdf5_enter(&scope);
    const ftct_status status = write_index(file, &scope, metadata->domain.dim, index, place);
    hdf5_leave(&scope);
    return status;
}

ftct_status archive_writer_close(ArchiveWriter *writer, ftct_status status, bool durable)
{
    if (!writer)
        return status;
    Hdf5Scope scope;
    hdf5_enter(&scope);
    if (status == FTCT_OK && writer->file.id > 0)
        status = write_rest(writer, &scope);
    hdf5_release(writer->stream);
    hdf5_leave(&scope);
    status = hdf5_close(&writer->file, status, durable);
    free(writer->boxes);
    free(writer);
    return status;
}
