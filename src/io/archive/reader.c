#include <string.h>

#include "src/base/base.h"
#include "src/io/archive/format.h"
#include "src/io/archive/metadata_file.h"
#include "src/io/hdf5/seal.h"

struct ArchiveReader {
    Hdf5File file;
    Metadata metadata;
    StoredBox *boxes; /* sorted by level */
    size_t box_count;
    hid_t stream;
    size_t value_count;
    double *buffer;
    size_t buffer_capacity;
};

static ftct_status read_version(const Hdf5File *file, int *version)
{
    return hdf5_read_attribute(file, "format_version", H5T_NATIVE_INT, 0, version);
}

static ftct_status check_format(const Hdf5File *file, ArchiveContent content)
{
    char *format = NULL;
    const bool ours = hdf5_read_text(file, "format", TEXT_SHORT, &format) == FTCT_OK &&
                      strcmp(format, archive_format_name(content)) == 0;
    free(format);
    if (!ours)
        return ftct_fail(FTCT_BAD_INPUT,
                         "%s is damaged, or is not an %s file; name one that --output or "
                         "--checkpoint wrote",
                         file->path, archive_format_name(content));
    int version = 0;
    FTCT_TRY(read_version(file, &version));
    if (version > ARCHIVE_VERSION)
        return ftct_fail(FTCT_BAD_INPUT,
                         "%s has format version %d, and this ftct reads up to %d; use a newer ftct",
                         file->path, version, ARCHIVE_VERSION);
    return version >= 1 ? FTCT_OK : hdf5_damaged(file, "format_version");
}

bool archive_is_newer(const char *path)
{
    Hdf5File file = {0};
    int version = 0;
    const bool read = hdf5_open(&file, path) == FTCT_OK && read_version(&file, &version) == FTCT_OK;
    (void)hdf5_close(&file, FTCT_OK, false);
    return read && version > ARCHIVE_VERSION;
}

/* The boxes must follow one another through the stream. */
static bool boxes_sound(ArchiveReader *reader)
{
    int64_t offset = 0;
    for (size_t i = 0; i < reader->box_count; i++) {
        Box *box = &reader->boxes[i].box;
        box->dim = reader->metadata.domain.dim;
        box->fields = reader->metadata.domain.fields;
        double values = box->fields;
        for (int axis = 0; axis < box->dim; axis++) {
            if (box->size[axis] < 1 || box->start[axis] > INT32_MAX - box->size[axis])
                return false;
            values *= box->size[axis];
        }
        if (reader->boxes[i].offset != offset ||
            (double)offset + values > (double)reader->value_count)
            return false;
        offset += box_values(box);
    }
    return (size_t)offset == reader->value_count;
}

static int compare_levels(const Level *a, const Level *b)
{
    return memcmp(a, b, sizeof *a);
}

static int compare_boxes(const void *first, const void *second)
{
    const StoredBox *a = first;
    const StoredBox *b = second;
    const int order = compare_levels(&a->level, &b->level);
    return order ? order : (a->offset > b->offset) - (a->offset < b->offset);
}

static ftct_status read_index(ArchiveReader *reader, Hdf5Scope *scope, const char *path,
                              ArchiveContent content)
{
    Hdf5File *file = &reader->file;
    FTCT_TRY(hdf5_open(file, path));
    FTCT_TRY(check_format(file, content));
    FTCT_TRY(metadata_read(file, &reader->metadata));
    reader->stream = hdf5_open_list(file, "values", &reader->value_count);
    if (reader->stream < 0)
        return hdf5_damaged(file, "values");

    void *boxes = NULL;
    const hid_t type = stored_box_type(scope, reader->metadata.domain.dim);
    const ftct_status status = hdf5_read_list(file, "blocks", type, &reader->box_count, &boxes);
    reader->boxes = boxes;
    FTCT_TRY(status);
    if (!boxes_sound(reader))
        return hdf5_damaged(file, "blocks");
    qsort(reader->boxes, reader->box_count, sizeof *reader->boxes, compare_boxes);
    return seal_check(file);
}

ftct_status archive_reader_open(const char *path, ArchiveContent content, ArchiveReader **reader)
{
    FTCT_TRY(ALLOCATE(*reader, 1));
    Hdf5Scope scope;
    hdf5_enter(&scope);
    const ftct_status status = read_index(*reader, &scope, path, content);
    hdf5_leave(&scope);
    if (status != FTCT_OK) {
        archive_reader_close(*reader);
        *reader = NULL;
    }
    return status;
}

void archive_reader_close(ArchiveReader *reader)
{
    if (!reader)
        return;
    Hdf5Scope scope;
    hdf5_enter(&scope);
    hdf5_release(reader->stream);
    hdf5_leave(&scope);
    (void)hdf5_close(&reader->file, FTCT_OK, false);
    metadata_clear(&reader->metadata);
    free(reader->boxes);
    free(reader->buffer);
    free(reader);
}

const Metadata *archive_reader_metadata(const ArchiveReader *reader)
{
    return &reader->metadata;
}

static const StoredBox *first_box(const ArchiveReader *reader, Level level)
{
    size_t low = 0;
    for (size_t high = reader->box_count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (compare_levels(&reader->boxes[middle].level, &level) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return reader->boxes + low;
}

static bool is_box_of(const ArchiveReader *reader, const StoredBox *stored, Level level)
{
    return stored < reader->boxes + reader->box_count && level_equal(stored->level, level);
}

int64_t archive_reader_values(const ArchiveReader *reader, Level level)
{
    int64_t values = 0;
    for (const StoredBox *at = first_box(reader, level); is_box_of(reader, at, level); at++)
        values += box_values(&at->box);
    return values;
}

static ftct_status read_values(ArchiveReader *reader, size_t first, size_t count, double *values)
{
    Hdf5Scope scope;
    hdf5_enter(&scope);
    const Hdf5Rows rows = hdf5_select_rows(&scope, reader->stream, first, count);
    const bool read = H5Dread(reader->stream, H5T_NATIVE_DOUBLE, rows.in_memory, rows.in_file,
                              H5P_DEFAULT, values) >= 0;
    hdf5_leave(&scope);
    return read ? FTCT_OK : hdf5_damaged(&reader->file, "values");
}

static ftct_status read_box(ArchiveReader *reader, const StoredBox *stored, const Box *box,
                            double *values)
{
    const size_t count = (size_t)box_values(&stored->box);
    if (box_equal(&stored->box, box))
        return read_values(reader, (size_t)stored->offset, count, values);
    FTCT_TRY(RESERVE(reader->buffer, reader->buffer_capacity, count));
    FTCT_TRY(read_values(reader, (size_t)stored->offset, count, reader->buffer));
    box_copy(values, box, reader->buffer, &stored->box);
    return FTCT_OK;
}

ftct_status archive_reader_read(ArchiveReader *reader, Level level, const Box *box, double *values)
{
    const Domain *domain = &reader->metadata.domain;
    if (box->dim != domain->dim || box->fields != domain->fields)
        return ftct_fail(FTCT_BAD_INPUT, "%s belongs to another problem; use that run's options",
                         reader->file.path);
    Box common;
    for (const StoredBox *at = first_box(reader, level); is_box_of(reader, at, level); at++)
        if (box_intersect(&at->box, box, &common))
            FTCT_TRY(read_box(reader, at, box, values));
    return FTCT_OK;
}

ftct_status archive_reader_verify(ArchiveReader *reader)
{
    FTCT_TRY(RESERVE(reader->buffer, reader->buffer_capacity, CHUNK_VALUES));
    for (size_t first = 0; first < reader->value_count; first += CHUNK_VALUES)
        FTCT_TRY(read_values(reader, first, MIN(reader->value_count - first, CHUNK_VALUES),
                             reader->buffer));
    return FTCT_OK;
}
