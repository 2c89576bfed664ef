#include "src/io/archive/pages.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "src/base/base.h"
#include "src/io/hdf5/checksum.h"

enum { BATCH_PAGES = 128, PAGE_NUMBERS = 1 << 20 };

struct PageWriter {
    char *path;
    int descriptor;
    int64_t offset;
    size_t first;   /* the number of the batch's first page */
    size_t waiting; /* values in the batch */
    double batch[BATCH_PAGES][PAGE_DOUBLES];
};

/* A whole number that a double holds exactly, and that is never 0. */
static double check_of(const double *page, size_t number)
{
    const uint32_t sum = fletcher32((const unsigned char *)page, PAGE_VALUES * sizeof *page);
    return 0x1p32 * (double)(number % PAGE_NUMBERS + 1) + sum;
}

bool page_is_sound(const double *page, size_t number)
{
    const double check = check_of(page, number);
    uint64_t wanted = 0, stored = 0; /* as bits, since damage may make a NaN */
    memcpy(&wanted, &check, sizeof wanted);
    memcpy(&stored, page + PAGE_VALUES, sizeof stored);
    return wanted == stored;
}

static ftct_status cannot_write(const PageWriter *writer, ftct_status status)
{
    return ftct_fail(status, "cannot write %s: %s; free some space, or name another place",
                     writer->path, strerror(errno));
}

ftct_status page_writer_open(const char *path, const PagePlace *place, size_t first,
                             PageWriter **writer)
{
    FTCT_TRY(ALLOCATE(*writer, 1));
    PageWriter *made = *writer;
    made->descriptor = -1;
    made->offset = place->offset;
    made->first = first;
    FTCT_TRY(format_text(&made->path, "%s%s", path, place->ending));
    made->descriptor = open(made->path, O_WRONLY | O_CLOEXEC);
    if (made->descriptor >= 0)
        return FTCT_OK;
    return cannot_write(made, errno == ENOENT ? FTCT_BAD_INPUT : FTCT_IO_ERROR);
}

static ftct_status write_batch(PageWriter *writer)
{
    const size_t pages = pages_for(writer->waiting), used = writer->waiting % PAGE_VALUES;
    if (used > 0)
        memset(writer->batch[pages - 1] + used, 0, (PAGE_VALUES - used) * sizeof(double));
    for (size_t page = 0; page < pages; page++)
        writer->batch[page][PAGE_VALUES] = check_of(writer->batch[page], writer->first + page);
    const off_t start = writer->offset + (off_t)(writer->first * PAGE_BYTES);
    for (size_t done = 0; done < pages * PAGE_BYTES;) {
        const ssize_t written = pwrite(writer->descriptor, (const char *)writer->batch + done,
                                       pages * PAGE_BYTES - done, start + (off_t)done);
        if (written < 0 && errno != EINTR)
            return cannot_write(writer, FTCT_IO_ERROR);
        done += (size_t)MAX(written, 0);
    }
    writer->first += pages;
    writer->waiting = 0;
    return FTCT_OK;
}

ftct_status page_writer_add(PageWriter *writer, const double *values, size_t count)
{
    while (count > 0) {
        const size_t page = writer->waiting / PAGE_VALUES, used = writer->waiting % PAGE_VALUES;
        const size_t taken = MIN(count, PAGE_VALUES - used);
        memcpy(writer->batch[page] + used, values, taken * sizeof *values);
        writer->waiting += taken;
        values += taken;
        count -= taken;
        if (writer->waiting == (size_t)BATCH_PAGES * PAGE_VALUES)
            FTCT_TRY(write_batch(writer));
    }
    return FTCT_OK;
}

ftct_status page_writer_close(PageWriter *writer, ftct_status status, bool durable)
{
    if (!writer)
        return status;
    if (status == FTCT_OK)
        status = write_batch(writer);
    if (status == FTCT_OK && durable && fsync(writer->descriptor) != 0)
        status = cannot_write(writer, FTCT_IO_ERROR);
    if (writer->descriptor >= 0 && close(writer->descriptor) != 0 && status == FTCT_OK)
        status = cannot_write(writer, FTCT_IO_ERROR);
    free(writer->path);
    free(writer);
    return status;
}
