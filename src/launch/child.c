#include "src/launch/child.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "src/base/base.h"

enum { CHUNK_SIZE = 65536, GLANCE_MS = 5 };

/* What a launcher gets to clean up after each of two requests to end, and the killed to vanish. */
static const double cleanup_seconds = 1;

/* Gives an error number. */
static int spawn(Child *child, int errors, const Argv *command, char *const *environment)
{
    posix_spawn_file_actions_t files;
    posix_spawnattr_t attributes;
    sigset_t none;
    if (posix_spawn_file_actions_init(&files) != 0)
        return ENOMEM;
    int error = ENOMEM;
    if (posix_spawnattr_init(&attributes) == 0) {
        if (!posix_spawn_file_actions_adddup2(&files, child->output, STDOUT_FILENO) &&
            !posix_spawn_file_actions_adddup2(&files, errors, STDERR_FILENO) &&
            !posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0) &&
            !sigemptyset(&none) && !posix_spawnattr_setsigmask(&attributes, &none) &&
            !posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID | POSIX_SPAWN_SETSIGMASK))
            error = posix_spawnp(&child->descendants.leader, command->items[0], &files, &attributes,
                                 command->items, environment);
        (void)posix_spawnattr_destroy(&attributes);
    }
    (void)posix_spawn_file_actions_destroy(&files);
    return error;
}

ftct_status child_start(Child *child, const Argv *command, char *const *environment)
{
    *child = (Child){.output = memfd_create("ftct-output", MFD_CLOEXEC), .errors = -1};
    int ends[2] = {-1, -1};
    int error = child->output < 0 || pipe2(ends, O_CLOEXEC) != 0 ? errno : 0;
    if (!error) {
        child->errors = ends[0];
        error = spawn(child, ends[1], command, environment);
        (void)close(ends[1]);
    }
    if (!error)
        return FTCT_OK;
    child_close(child);
    return ftct_fail(FTCT_RUNTIME_ERROR, "cannot start %s: %s", command->items[0], strerror(error));
}

static bool write_all(int file, const char *bytes, size_t size)
{
    while (size > 0) {
        const ssize_t written = write(file, bytes, size);
        if (written < 0 && errno != EINTR)
            return false;
        bytes += MAX(written, 0);
        size -= (size_t)MAX(written, 0);
    }
    return true;
}

/* Open MPI 4 reports an error of its own whenever a rank ends badly and the job goes on. */
static void pass_on_errors(const char *text, size_t size)
{
    static const char noise[] = "pmix_event_notification.c";
    while (size > 0) {
        const char *end = memchr(text, '\n', size);
        const size_t length = end ? (size_t)(end - text) + 1 : size;
        if (!memmem(text, length, noise, sizeof noise - 1))
            (void)write_all(STDERR_FILENO, text, length);
        text += length;
        size -= length;
    }
}

void child_attend(Child *child)
{
    /* The child is left unreaped, which keeps its number from going to a stranger. */
    siginfo_t info = {0};
    if (!child->ended &&
        (waitid(P_PID, (id_t)child->descendants.leader, &info, WEXITED | WNOHANG | WNOWAIT) != 0 ||
         info.si_pid != 0)) {
        child->ended = true;
        child->status = info.si_status + (info.si_pid && info.si_code != CLD_EXITED) * SIGNALLED;
    }
    struct pollfd wait = {.fd = child->errors, .events = POLLIN};
    if (poll(&wait, 1, 0) <= 0)
        return;
    char text[CHUNK_SIZE]; /* all that a pipe holds */
    const ssize_t size = read(child->errors, text, sizeof text);
    if (size > 0) {
        pass_on_errors(text, (size_t)size);
    } else if (size == 0) {
        (void)close(child->errors);
        child->errors = -1;
    }
}

static void await_end(Child *child, double seconds)
{
    const double deadline = seconds_now() + seconds;
    for (child_attend(child); !child->ended && seconds_now() < deadline; child_attend(child))
        (void)poll(NULL, 0, GLANCE_MS);
}

void child_end(Child *child, double patience)
{
    (void)descendants_wake(&child->descendants);
    await_end(child, patience);
    if (!child->ended && descendants_wake(&child->descendants))
        await_end(child, patience);
    child->overdue = !child->ended;
    /* A launcher that is asked ends its ranks on other hosts too. Asked twice, it stops waiting for
     * hosts that do not answer. */
    for (int request = 0; request < 2 && !child->ended; request++) {
        (void)kill(-child->descendants.leader, SIGTERM);
        await_end(child, cleanup_seconds);
    }
    const double deadline = seconds_now() + cleanup_seconds;
    while (descendants_kill(&child->descendants) && seconds_now() < deadline)
        (void)poll(NULL, 0, GLANCE_MS);
    child_attend(child);
    (void)waitpid(child->descendants.leader, NULL, WNOHANG);
}

ftct_status child_print(const Child *child)
{
    char text[CHUNK_SIZE];
    ssize_t size = 0;
    for (off_t at = 0; (size = pread(child->output, text, sizeof text, at)) > 0; at += size)
        if (!write_all(STDOUT_FILENO, text, (size_t)size))
            break;
    return size == 0
               ? FTCT_OK
               : ftct_fail(FTCT_IO_ERROR, "cannot write to standard output: %s", strerror(errno));
}

ftct_status child_output(const Child *child, char **text)
{
    const off_t size = MAX(lseek(child->output, 0, SEEK_END), 0);
    FTCT_TRY(ALLOCATE(*text, (size_t)size + 1));
    if (pread(child->output, *text, (size_t)size, 0) == size)
        return FTCT_OK;
    return ftct_fail(FTCT_IO_ERROR, "cannot read a program's output: %s", strerror(errno));
}

bool child_printed_nothing(const Child *child)
{
    struct stat info;
    return fstat(child->output, &info) == 0 && info.st_size == 0;
}

void child_close(Child *child)
{
    if (child->output >= 0)
        (void)close(child->output);
    if (child->errors >= 0)
        (void)close(child->errors);
    child->output = child->errors = -1;
    descendants_clear(&child->descendants);
}
