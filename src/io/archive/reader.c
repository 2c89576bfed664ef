#include <string.h>

#include "src/base/base.h"
#include "src/io/archive/format.h"
#include "src/io/archive/metadata_file.h"
#include "src/io/hdf5/seal.h"

/* Values that lie this close are read together, needed or not. */
enum { SHORTEST_READ = 4096, BATCH_PAGES = 128, KEPT_PAGES = 16 };

struct ArchiveReader {
    Hdf5File file;
    Metadata metadata;
    StoredBox *boxes; /* sorted by level */
    size_t box_count;
    hid_t stream;
    size_t value_count;
    double *pages; /* room for BATCH_PAGES, if the stream is in pages */
    double *buffer;
    size_t buffer_capacity;

    /* The stream in stretches of equal length; NULL for one that has not been read. */
    double **kept;
    size_t kept_count, stretch;
};

static ftct_status read_version(const Hdf5File *file, int *version)
{
    return hdf5_read_attribute(file, "format_version", H5T_NATIVE_INT, 0, version);
}

static bool has_format(const Hdf5File *file, ArchiveContent content)
{
    char *format = NULL;
    const bool ours = hdf5_read_text(file, "format", TEXT_SHORT, &format) == FTCT_OK &&
                      strcmp(format, archive_format_name(content)) == 0;
    free(format);
    return ours;
}

static ftct_status check_format(const Hdf5File *file, ArchiveContent content)
{
    if (!has_format(file, content))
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
    return version >= FIRST_VERSION ? FTCT_OK : hdf5_damaged(file, "format_version");
}

bool archive_is_solution(const char *path)
{
    Hdf5File file = {0};
    const bool ours = hdf5_open(&file, path) == FTCT_OK && has_format(&file, ARCHIVE_SUBSPACES);
    (void)hdf5_close(&file, FTCT_OK, false);
    return ours;
}

bool archive_is_newer(const char *path)
{
    Hdf5File file = {0};
    int version = 0;
    const bool read = hdf5_open(&file, path) == FTCT_OK && read_version(&file, &version) == FTCT_OK;
    (void)hdf5_close(&file, FTCT_OK, false);
    return read && version > ARCHIVE_VERSION;
}

/* The boxes must follow one another through the stream. In pages they lie anywhere. */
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
        if (reader->pages)
            offset = MAX(reader->boxes[i].offset, 0);
        if (reader->boxes[i].offset != offset ||
            (double)offset + values > (double)reader->value_count)
            return false;
        offset += box_values(box);
    }
    return reader->pages || (size_t)offset == reader->value_count;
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

static ftct_status open_stream(ArchiveReader *reader)
{
    const Hdf5File *file = &reader->file;
    const bool paged = H5Lexists(file->id, "pages", H5P_DEFAULT) > 0;
    const char *name = paged ? "pages" : "values";
    reader->stream = hdf5_open_list(file, name, &reader->value_count);
    if (reader->stream < 0)
        return hdf5_damaged(file, name);
    if (!paged)
        return FTCT_OK;
    reader->value_count = reader->value_count / PAGE_DOUBLES * PAGE_VALUES;
    return ALLOCATE(reader->pages, (size_t)BATCH_PAGES * PAGE_DOUBLES);
}

static ftct_status read_index(ArchiveReader *reader, Hdf5Scope *scope, const char *path,
                              ArchiveContent content)
{
    Hdf5File *file = &reader->file;
    FTCT_TRY(hdf5_open(file, path));
    FTCT_TRY(check_format(file, content));
    FTCT_TRY(metadata_read(file, &reader->metadata));
    FTCT_TRY(open_stream(reader));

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
    for (size_t i = 0; i < reader->kept_count; i++)
        free(reader->kept[i]);
    free(reader->kept);
    free(reader->pages);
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

const StoredBox *archive_reader_boxes(const ArchiveReader *reader, size_t *count)
{
    *count = reader->box_count;
    return reader->boxes;
}

static bool read_doubles(const ArchiveReader *reader, size_t first, size_t count, double *doubles)
{
    Hdf5Scope scope;
    hdf5_enter(&scope);
    const Hdf5Rows rows = hdf5_select_rows(&scope, reader->stream, first, count);
    const bool read = H5Dread(reader->stream, H5T_NATIVE_DOUBLE, rows.in_memory, rows.in_file,
                              H5P_DEFAULT, doubles) >= 0;
    hdf5_leave(&scope);
    return read;
}

static bool read_from_pages(const ArchiveReader *reader, size_t first, size_t count, double *values)
{
    for (const size_t end = first + count; first < end;) {
        const size_t first_page = first / PAGE_VALUES;
        const size_t pages = MIN(pages_for(end) - first_page, BATCH_PAGES);
        if (!read_doubles(reader, first_page * PAGE_DOUBLES, pages * PAGE_DOUBLES, reader->pages))
            return false;
        for (size_t i = 0; i < pages; i++) {
            const double *page = reader->pages + i * PAGE_DOUBLES;
            if (!page_is_sound(page, first_page + i))
                return false;
            const size_t taken = MIN(end - first, PAGE_VALUES - first % PAGE_VALUES);
            memcpy(values, page + first % PAGE_VALUES, taken * sizeof *values);
            values += taken;
            first += taken;
        }
    }
    return true;
}

static ftct_status read_stream(const ArchiveReader *reader, size_t first, size_t count,
                               double *values)
{
    if ((reader->pages ? read_from_pages : read_doubles)(reader, first, count, values))
        return FTCT_OK;
    return hdf5_damaged(&reader->file, reader->pages ? "pages" : "values");
}

ftct_status archive_reader_keep_values(ArchiveReader *reader)
{
    reader->stretch = reader->pages ? KEPT_PAGES * PAGE_VALUES : CHUNK_VALUES;
    const size_t count = reader->value_count / reader->stretch + 1;
    FTCT_TRY(ALLOCATE(reader->kept, count));
    reader->kept_count = count;
    return FTCT_OK;
}

static ftct_status keep_stretch(ArchiveReader *reader, size_t number)
{
    const size_t first = number * reader->stretch;
    double *values = NULL;
    FTCT_TRY(ALLOCATE(values, reader->stretch));
    const ftct_status status =
        read_stream(reader, first, MIN(reader->stretch, reader->value_count - first), values);
    if (status == FTCT_OK)
        reader->kept[number] = values;
    else
        free(values);
    return status;
}

static ftct_status read_values(ArchiveReader *reader, size_t first, size_t count, double *values)
{
    if (!reader->kept)
        return read_stream(reader, first, count, values);
    for (const size_t end = first + count; first < end;) {
        const size_t number = first / reader->stretch, skipped = first % reader->stretch;
        if (!reader->kept[number])
            FTCT_TRY(keep_stretch(reader, number));
        const size_t taken = MIN(end - first, reader->stretch - skipped);
        memcpy(values, reader->kept[number] + skipped, taken * sizeof *values);
        values += taken;
        first += taken;
    }
    return FTCT_OK;
}

/* One field of a stored box, of which only `common` is wanted. */
typedef struct {
    Box common, target;
    double *values; /* on `target` */
} Excerpt;

/* `part` begins at value `first` of the stream, and is one plane thick on the axes after this. */
static ftct_status read_excerpt(ArchiveReader *reader, const Excerpt *excerpt, Box part,
                                size_t first, int axis)
{
    const size_t plane = (size_t)(box_values(&part) / part.size[axis]);
    const int32_t begin = excerpt->common.start[axis], count = excerpt->common.size[axis];
    first += (size_t)(begin - part.start[axis]) * plane;
    part.start[axis] = begin;
    if (plane <= SHORTEST_READ) {
        part.size[axis] = count;
        FTCT_TRY(RESERVE(reader->buffer, reader->buffer_capacity, plane * (size_t)count));
        FTCT_TRY(read_values(reader, first, plane * (size_t)count, reader->buffer));
        box_copy(excerpt->values, &excerpt->target, reader->buffer, &part);
        return FTCT_OK;
    }
    for (part.size[axis] = 1; part.start[axis] < begin + count; part.start[axis]++, first += plane)
        FTCT_TRY(read_excerpt(reader, excerpt, part, first, axis - 1));
    return FTCT_OK;
}

static ftct_status read_box(ArchiveReader *reader, const StoredBox *stored, const Box *box,
                            double *values)
{
    size_t first = (size_t)stored->offset;
    if (box_equal(&stored->box, box))
        return read_values(reader, first, (size_t)box_values(box), values);
    Excerpt excerpt = {.target = *box, .values = values};
    if (!box_intersect(&stored->box, box, &excerpt.common))
        return FTCT_OK;
    Box part = stored->box;
    part.fields = excerpt.target.fields = 1;
    for (int field = 0; field < box->fields; field++) {
        FTCT_TRY(read_excerpt(reader, &excerpt, part, first, box->dim - 1));
        first += (size_t)box_values(&part);
        excerpt.values += box_values(&excerpt.target);
    }
    return FTCT_OK;
}

ftct_status archive_reader_read(ArchiveReader *reader, Level level, const Box *box, double *values)
{
    const Domain *domain = &reader->metadata.domain;
    if (box->dim != domain->dim || box->fields != domain->fields)
        return ftct_fail(FTCT_BAD_INPUT, "%s belongs to another problem; use that run's options",
                         reader->file.path);
    Hdf5Scope scope; /* also keeps other threads from the reader's buffers */
    hdf5_enter(&scope);
    ftct_status status = FTCT_OK;
    for (const StoredBox *at = first_box(reader, level);
         status == FTCT_OK && is_box_of(reader, at, level); at++)
        status = read_box(reader, at, box, values);
    hdf5_leave(&scope);
    return status;
}

ftct_status archive_reader_verify(ArchiveReader *reader)
{
    FTCT_TRY(RESERVE(reader->buffer, reader->buffer_capacity, CHUNK_VALUES));
    for (size_t first = 0; first < reader->value_count; first += CHUNK_VALUES)
        FTCT_TRY(read_values(reader, first, MIN(reader->value_count - first, CHUNK_VALUES),
                             reader->buffer));
    return FTCT_OK;
}
