#include "src/launch/marker_file.h"

#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <unistd.h>

static int open_note(const char *directory, const char *topic, const char *name, int mode)
{
    char path[PATH_MAX];
    if (snprintf(path, sizeof path, "%s/%s%s", directory, topic, name) >= (int)sizeof path)
        return -1;
    return open(path, mode | O_CLOEXEC, 0600);
}

void marker_file_write(const char *directory, const char *topic, const char *name,
                       const void *bytes, size_t size)
{
    const int file = open_note(directory, topic, name, O_WRONLY | O_CREAT);
    if (file < 0)
        return;
    if (write(file, bytes, size) != (ssize_t)size)
        (void)!ftruncate(file, 0); /* so that no reader takes old bytes for new */
    (void)close(file);
}

bool marker_file_read(const char *directory, const char *topic, const char *name, void *bytes,
                      size_t size)
{
    const int file = open_note(directory, topic, name, O_RDONLY);
    if (file < 0)
        return false;
    const bool whole = read(file, bytes, size) == (ssize_t)size;
    (void)close(file);
    return whole;
}
