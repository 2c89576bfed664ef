/* The HDF5 file of solutions and checkpoints: the metadata, and boxes of values keyed by a level.
 * Several threads may read values from the same one. */
#ifndef FTCT_ARCHIVE_H
#define FTCT_ARCHIVE_H

#include "src/io/archive/metadata.h"
#include "src/io/archive/pages.h"

typedef enum {
    ARCHIVE_SUBSPACES, /* the combined solution: boxes of subspaces, in the metadata's basis */
    ARCHIVE_GRIDS      /* saved after a rank's death: boxes of grids at the end of the next round */
} ArchiveContent;

/* A row of the dataset `blocks`. The file leaves out the box's dim and fields. */
typedef struct {
    Level level;
    Box box;
    int64_t offset; /* of its first value in the stream */
} StoredBox;

typedef struct ArchiveWriter ArchiveWriter;

ftct_status archive_writer_open(const char *path, ArchiveContent content, const Metadata *metadata,
                                ArchiveWriter **writer);

/* Boxes come in any order; those of one level do not overlap. */
ftct_status archive_writer_add(ArchiveWriter *writer, Level level, const Box *box,
                               const double *values);

/* The boxes of a solution whose values lie in so many pages. */
typedef struct {
    const StoredBox *boxes;
    size_t box_count, page_count;
} PagedIndex;

/* Writes all but the pages, and says where those go. Close the writer, even if this fails, and
 * otherwise once every page has been written. */
ftct_status archive_writer_open_paged(const char *path, const Metadata *metadata, PagedIndex index,
                                      ArchiveWriter **writer, PagePlace *place);

/* Ends the writer, which may be NULL, as whole_file_end does. */
ftct_status archive_writer_close(ArchiveWriter *writer, ftct_status status, bool durable);

typedef struct ArchiveReader ArchiveReader;

/* FTCT_BAD_INPUT for a file that is missing, cut, altered, foreign or of a later version. */
ftct_status archive_reader_open(const char *path, ArchiveContent content, ArchiveReader **reader);
void archive_reader_close(ArchiveReader *reader);

const Metadata *archive_reader_metadata(const ArchiveReader *reader);

/* They are sorted by level, and last as long as the reader. */
const StoredBox *archive_reader_boxes(const ArchiveReader *reader, size_t *count);

/* Copies what the file holds of `box` into `values`, leaving the rest. Checks the checksums. */
ftct_status archive_reader_read(ArchiveReader *reader, Level level, const Box *box, double *values);

/* From now on the reader keeps what it has read, so that it reads nothing twice. */
ftct_status archive_reader_keep_values(ArchiveReader *reader);

/* Reads all values, to check their checksums. */
ftct_status archive_reader_verify(ArchiveReader *reader);

/* True if the file says that it is a solution, be it whole or not. */
bool archive_is_solution(const char *path);

/* True if the file is of a later version than this release reads. */
bool archive_is_newer(const char *path);

#endif
