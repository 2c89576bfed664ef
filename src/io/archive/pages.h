/* The values of an archive that many processes write at once. They lie in pages, each with its own
 * checksum, and no two processes write to the same page: file systems such as NFS need that. */
#ifndef FTCT_ARCHIVE_PAGES_H
#define FTCT_ARCHIVE_PAGES_H

#include "ftct/status.h"

/* A page is so many values, and one more double that checks them. */
enum { PAGE_VALUES = 511, PAGE_DOUBLES = 512, PAGE_BYTES = PAGE_DOUBLES * sizeof(double) };

static inline size_t pages_for(size_t values)
{
    return (values + PAGE_VALUES - 1) / PAGE_VALUES;
}

/* Whether `page` is as it was written under that number. One that never was written is not. */
bool page_is_sound(const double *page, size_t number);

/* Where the pages go while the archive is being written. */
typedef struct {
    int64_t offset;  /* of page 0, in bytes */
    char ending[32]; /* that the file's name has meanwhile */
} PagePlace;

typedef struct PageWriter PageWriter;

/* Writes from page number `first` on. FTCT_BAD_INPUT if this process does not see the file. */
ftct_status page_writer_open(const char *path, const PagePlace *place, size_t first,
                             PageWriter **writer);
ftct_status page_writer_add(PageWriter *writer, const double *values, size_t count);

/* Ends the writer, which may be NULL. `durable` waits for the disk. Returns the outcome. */
ftct_status page_writer_close(PageWriter *writer, ftct_status status, bool durable);

#endif
