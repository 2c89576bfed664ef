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
_Static_assert((int)CHUNK_VALUES == (int)SEAL_PIECE_ITEMS, "one sum serves the chunk and the seal");

static ftct_status write_header(Hdf5File *file, const char *path, ArchiveContent content,
                                const Metadata *metadata)
{
    FTCT_TRY(hdf5_create(file, path, HDF5_CHECKSUMMED));
    FTCT_TRY(hdf5_write_format(file, archive_format_name(content), ARCHIVE_VERSION));
    return metadata_write(file, metadata);
}

ftct_status archive_writer_open(const char *path, ArchiveContent content, const Metadata *metadata,
                                ArchiveWriter **writer)
{
    FTCT_TRY(ALLOCATE(*writer, 1));
    (*writer)->dim = metadata->domain.dim;
    const ftct_status status = write_header(&(*writer)->file, path, content, metadata);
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

ftct_status archive_writer_close(ArchiveWriter *writer, ftct_status status, bool durable)
{
    if (!writer)
        return status;
    Hdf5Scope scope;
    hdf5_enter(&scope);
    if (status == FTCT_OK)
        status = write_rest(writer, &scope);
    hdf5_release(writer->stream);
    hdf5_leave(&scope);
    status = hdf5_close(&writer->file, status, durable);
    free(writer->boxes);
    free(writer);
    return status;
}
