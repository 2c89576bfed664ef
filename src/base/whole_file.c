#include "src/base/whole_file.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "src/base/base.h"
#include "src/base/directory.h"

static ftct_status cannot_write(const char *path)
{
    return ftct_fail(FTCT_IO_ERROR,
                     "cannot write %s: %s; name a file in a writable directory with free space",
                     path, strerror(errno));
}

static void forget(WholeFile *file)
{
    free(file->path);
    free(file->temporary);
    *file = (WholeFile){0};
}

/* A rename would replace a link or a device itself, so follow the one and refuse the other. */
static ftct_status find_place(const char *path, char **place)
{
    struct stat existing;
    if (stat(path, &existing) != 0) {
        if (*path == '\0')
            return cannot_write("a file without a name");
        return format_text(place, "%s", path);
    }
    if (!S_ISREG(existing.st_mode))
        return ftct_fail(FTCT_IO_ERROR, "cannot write %s: it is not a regular file; name one",
                         path);
    if (access(path, W_OK) != 0)
        return cannot_write(path);
    *place = realpath(path, NULL);
    return *place ? FTCT_OK : cannot_write(path);
}

static ftct_status open_temporary(WholeFile *file)
{
    for (unsigned attempt = 0;; attempt++) {
        FTCT_TRY(format_text(&file->temporary, "%s.%ld-%u.partial", file->path, (long)getpid(),
                             attempt));
        file->stream = fopen(file->temporary, "wxe");
        if (file->stream)
            return FTCT_OK;
        if (errno != EEXIST)
            return cannot_write(file->path);
        free(file->temporary);
    }
}

ftct_status whole_file_begin(WholeFile *file, const char *path)
{
    *file = (WholeFile){0};
    ftct_status status = find_place(path, &file->path);
    if (status == FTCT_OK)
        status = open_temporary(file);
    if (status != FTCT_OK)
        forget(file);
    return status;
}

/* Best effort: some file systems cannot sync a directory, and the file is in place regardless. */
static void sync_directory_of(char *path)
{
    const int directory = open(dirname(path), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (directory >= 0) {
        (void)fsync(directory);
        (void)close(directory);
    }
}

ftct_status whole_file_end(WholeFile *file, ftct_status status, bool durable)
{
    if (!file->stream)
        return status;
    if (status == FTCT_OK && (fflush(file->stream) != 0 || ferror(file->stream) ||
                              (durable && fsync(fileno(file->stream)) != 0)))
        status = cannot_write(file->path);
    if (fclose(file->stream) != 0 && status == FTCT_OK)
        status = cannot_write(file->path);
    if (status == FTCT_OK && rename(file->temporary, file->path) != 0)
        status = cannot_write(file->path);
    if (status != FTCT_OK)
        (void)unlink(file->temporary);
    else if (durable)
        sync_directory_of(file->path);
    forget(file);
    return status;
}

ftct_status whole_file_check(const char *path)
{
    WholeFile file;
    if (whole_file_begin(&file, path) != FTCT_OK)
        return FTCT_BAD_INPUT;
    (void)whole_file_end(&file, FTCT_STOPPED, false);
    return FTCT_OK;
}

void whole_file_sweep(const char *path)
{
    char *place = NULL, *prefix = NULL;
    if (find_place(path, &place) != FTCT_OK || !place)
        return;
    const char *slash = strrchr(place, '/');
    if (format_text(&prefix, "%s.", slash ? slash + 1 : place) == FTCT_OK)
        directory_visit(dirname(place), prefix, ".partial", directory_remove_file, NULL);
    free(prefix);
    free(place);
}
