#include "src/launch/scratch.h"

#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "src/base/base.h"
#include "src/base/directory.h"

static ftct_status create_in(const char *parent, char **path)
{
    char absolute[PATH_MAX];
    *path = NULL;
    if (realpath(parent, absolute)) {
        FTCT_TRY(format_text(path, "%s/ftct-launch.XXXXXX", absolute));
        if (mkdtemp(*path))
            return FTCT_OK;
    }
    const char *cause = strerror(errno);
    free(*path);
    *path = NULL;
    return ftct_fail(FTCT_BAD_INPUT,
                     "cannot make a scratch directory in %s: %s; give --scratch a writable "
                     "directory that every host sees",
                     parent, cause);
}

ftct_status scratch_create(const char *parent, bool shared, char **path)
{
    if (parent)
        return create_in(parent, path);
    const char *const shared_places[] = {".", getenv("SCRATCH"), getenv("HOME")};
    const char *const local_places[] = {getenv("TMPDIR"), "/tmp", "."};
    ftct_status status = FTCT_BAD_INPUT;
    for (size_t i = 0; i < COUNT_OF(shared_places) && status != FTCT_OK; i++) {
        const char *place = shared ? shared_places[i] : local_places[i];
        if (place)
            status = create_in(place, path);
    }
    return status;
}

char *scratch_create_in_memory(void)
{
    char *path = NULL;
    return create_in("/dev/shm", &path) == FTCT_OK ? path : NULL;
}

void scratch_remove(char *path)
{
    if (path)
        directory_remove(path);
    free(path);
}

void scratch_remove_launcher_files(pid_t launcher)
{
    const char *temporary = getenv("TMPDIR");
    char host[HOST_NAME_MAX + 1] = "", path[PATH_MAX];
    (void)gethostname(host, sizeof host - 1);
    (void)snprintf(path, sizeof path, "%s/ompi.%.*s.%u/pid.%d", temporary ? temporary : "/tmp",
                   (int)strcspn(host, "."), host, geteuid(), launcher);
    if (access(path, F_OK) != 0)
        return;
    directory_remove(path);
    (void)rmdir(dirname(path)); /* unless another job uses it */
}
