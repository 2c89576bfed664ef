#include "src/runtime/platform/starpu_directory.h"

#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <unistd.h>

#include "src/base/base.h"
#include "src/base/directory.h"
#include "src/runtime/platform/bus_cache.h"

/* Twice what StarPU writes. */
enum { TRIAL_FILES = 24, TRIAL_BYTES = 4096 };

static bool write_trial(const char *directory, int number)
{
    static const char zeros[TRIAL_BYTES];
    char path[PATH_MAX];
    (void)snprintf(path, sizeof path, "%s/trial-%d", directory, number);
    const int file = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
    const bool written = file >= 0 && write(file, zeros, sizeof zeros) == (ssize_t)sizeof zeros;
    return file >= 0 && close(file) == 0 && written;
}

/* StarPU aborts when a write fails. Only real ones show every kind of quota and limit. */
static bool has_room(const char *directory)
{
    int written = 0;
    while (written < TRIAL_FILES && write_trial(directory, written))
        written++;
    directory_visit(directory, "trial-", "", directory_remove_file, NULL);
    return written == TRIAL_FILES;
}

ftct_status starpu_directory_create(const char *preferred, char **directory)
{
    const char *const places[] = {preferred, getenv("TMPDIR"), "/tmp", "/dev/shm", "."};
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        if (!places[i])
            continue;
        FTCT_TRY(format_text(directory, "%s/ftct-starpu-XXXXXX", places[i]));
        const bool made = mkdtemp(*directory) != NULL;
        if (made && has_room(*directory)) {
            bus_cache_restore(*directory);
            return FTCT_OK;
        }
        if (made)
            directory_remove(*directory);
        free(*directory);
    }
    *directory = NULL;
    return ftct_fail(FTCT_IO_ERROR,
                     "StarPU needs a directory in which it can write %s to start; set TMPDIR to "
                     "one, or free some space",
                     byte_text(TRIAL_FILES * TRIAL_BYTES).text);
}

void starpu_directory_remove(char *directory, bool remember)
{
    if (remember)
        bus_cache_remember(directory);
    directory_remove(directory);
    free(directory);
}
