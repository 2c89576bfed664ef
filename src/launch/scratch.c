#include "src/launch/scratch.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "src/base/base.h"
#include "src/base/directory.h"

/* Enough to start with. MPI's shared memory is mapped, so a lack of room there kills by SIGBUS. */
static const off_t least_room = 256 << 10, mpi_room_per_rank = 8 << 20;

/* Gives an error number. Only writing shows a quota. */
static int try_room(const char *directory)
{
    char path[PATH_MAX];
    (void)snprintf(path, sizeof path, "%s/room", directory);
    const int file = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
    if (file < 0)
        return errno;
    const int error = posix_fallocate(file, 0, least_room);
    (void)close(file);
    (void)unlink(path);
    return error == EINVAL || error == EOPNOTSUPP ? 0 : error;
}

static ftct_status create_in(const char *parent, char **path)
{
    char absolute[PATH_MAX];
    *path = NULL;
    int error = realpath(parent, absolute) ? 0 : errno;
    if (!error) {
        FTCT_TRY(format_text(path, "%s/ftct-launch.XXXXXX", absolute));
        const bool made = mkdtemp(*path) != NULL;
        error = made ? try_room(*path) : errno;
        if (!error)
            return FTCT_OK;
        if (made)
            directory_remove(*path);
    }
    free(*path);
    *path = NULL;
    return ftct_fail(FTCT_BAD_INPUT,
                     "cannot make a scratch directory in %s: %s; give --scratch a writable "
                     "directory with room, which every host sees",
                     parent, strerror(error));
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

char *scratch_create_in_memory(int ranks)
{
    static const char memory[] = "/dev/shm";
    struct statvfs room;
    char *path = NULL;
    const bool fits =
        statvfs(memory, &room) == 0 &&
        (double)room.f_bavail * (double)room.f_frsize >= (double)mpi_room_per_rank * ranks;
    return fits && create_in(memory, &path) == FTCT_OK ? path : NULL;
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
