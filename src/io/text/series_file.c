#include "src/io/text/series_file.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "src/base/base.h"
#include "src/base/parse.h"
#include "src/base/text.h"
#include "src/base/whole_file.h"

struct SeriesFile {
    const char *path;
    int descriptor; /* negative before the first row */
    off_t bytes;    /* in the file */
    char *text;     /* that waits to be written */
    size_t length, capacity;
};

static ftct_status add_text(SeriesFile *file, const char *text, size_t length, char ending)
{
    FTCT_TRY(RESERVE(file->text, file->capacity, file->length + length + 1));
    memcpy(file->text + file->length, text, length);
    file->length += length;
    file->text[file->length++] = ending;
    return FTCT_OK;
}

ftct_status series_file_create(const char *path, const char *header, SeriesFile **file)
{
    FTCT_TRY(ALLOCATE(*file, 1));
    **file = (SeriesFile){.path = path, .descriptor = -1};
    return add_text(*file, header, strlen(header), '\n');
}

void series_file_free(SeriesFile *file)
{
    if (!file)
        return;
    if (file->descriptor >= 0)
        (void)close(file->descriptor);
    free(file->text);
    free(file);
}

static ftct_status cannot(const char *verb, const char *path)
{
    return ftct_fail(FTCT_IO_ERROR, "cannot %s %s: %s; free some space, or name another file", verb,
                     path, strerror(errno));
}

/* A line without its end was cut short by a crash. */
static bool is_row_before(const char *line, ssize_t length, double time)
{
    double its_time = 0;
    return length > 0 && line[length - 1] == '\n' &&
           scan_number((Span){line, strcspn(line, ",")}, '.', &its_time) == NUMBER_FINITE &&
           its_time < time;
}

ftct_status series_file_keep(SeriesFile *file, double time, int64_t most, int64_t *kept)
{
    *kept = 0;
    FILE *stream = fopen(file->path, "re");
    if (!stream)
        return errno == ENOENT ? FTCT_OK : cannot("read", file->path);
    char *line = NULL;
    size_t room = 0;
    ssize_t length = getline(&line, &room, stream);
    ftct_status status = FTCT_OK;
    if (length > 0 &&
        ((size_t)length != file->length || memcmp(line, file->text, file->length) != 0))
        status = ftct_fail(FTCT_BAD_INPUT,
                           "%s has other columns than this run's, %.*s; resume with the same "
                           "probes, or name another file for the series",
                           file->path, (int)MIN(file->length - 1, 200), file->text);
    for (; status == FTCT_OK && *kept < most; ++*kept) {
        length = getline(&line, &room, stream);
        if (!is_row_before(line, length, time))
            break;
        status = add_text(file, line, (size_t)length - 1, '\n');
    }
    if (status == FTCT_OK && ferror(stream))
        status = cannot("read", file->path);
    free(line);
    (void)fclose(stream);
    return status;
}

static ftct_status replace(SeriesFile *file)
{
    WholeFile whole;
    FTCT_TRY(whole_file_begin(&whole, file->path));
    (void)fwrite(file->text, 1, file->length, whole.stream); /* whole_file_end checks it */
    FTCT_TRY(whole_file_end(&whole, FTCT_OK, true));
    file->descriptor = open(file->path, O_WRONLY | O_APPEND | O_CLOEXEC);
    return file->descriptor >= 0 ? FTCT_OK : cannot("write", file->path);
}

/* One call writes a row, so that a reader sees all of it. What a full disk cuts short goes again.
 */
static ftct_status extend(const SeriesFile *file)
{
    for (size_t done = 0; done < file->length;) {
        const ssize_t written = write(file->descriptor, file->text + done, file->length - done);
        if (written < 0 && errno != EINTR) {
            const ftct_status status = cannot("write", file->path);
            (void)!ftruncate(file->descriptor, file->bytes);
            return status;
        }
        done += (size_t)MAX(written, 0);
    }
    return FTCT_OK;
}

ftct_status series_file_append(SeriesFile *file, size_t count, const double *numbers)
{
    for (size_t i = 0; i < count; i++) {
        const NumberText number = number_text(numbers[i]);
        FTCT_TRY(add_text(file, number.text, strlen(number.text), i + 1 < count ? ',' : '\n'));
    }
    FTCT_TRY(file->descriptor < 0 ? replace(file) : extend(file));
    file->bytes += (off_t)file->length;
    file->length = 0;
    return FTCT_OK;
}

void series_file_sync(const SeriesFile *file)
{
    if (file->descriptor >= 0)
        (void)fdatasync(file->descriptor);
}
