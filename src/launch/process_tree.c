#include "src/launch/process_tree.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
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

static bool is_executable(const char *path)
{
    struct stat info;
    return stat(path, &info) == 0 && S_ISREG(info.st_mode) && access(path, X_OK) == 0;
}

ftct_status process_tree_check_program(const char *program)
{
    if (strchr(program, '/'))
        return is_executable(program)
                   ? FTCT_OK
                   : ftct_fail(FTCT_BAD_INPUT, "%s is not an executable file; check the path",
                               program);
    for (const char *at = getenv("PATH"); at; at = strchr(at, ':') ? strchr(at, ':') + 1 : NULL) {
        const int length = (int)strcspn(at, ":");
        char path[PATH_MAX];
        (void)snprintf(path, sizeof path, "%.*s%s%s", length, at, length ? "/" : "", program);
        if (is_executable(path))
            return FTCT_OK;
    }
    return ftct_fail(FTCT_BAD_INPUT, "no program '%s' is on the PATH; give its path", program);
}

/* Gives an error number. */
static int spawn(ProcessTree *tree, int errors, const Argv *command, const Argv *environment)
{
    posix_spawn_file_actions_t files;
    posix_spawnattr_t attributes;
    sigset_t none;
    if (posix_spawn_file_actions_init(&files) != 0)
        return ENOMEM;
    int error = ENOMEM;
    if (posix_spawnattr_init(&attributes) == 0) {
        if (!posix_spawn_file_actions_adddup2(&files, tree->output, STDOUT_FILENO) &&
            !posix_spawn_file_actions_adddup2(&files, errors, STDERR_FILENO) &&
            !posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0) &&
            !sigemptyset(&none) && !posix_spawnattr_setsigmask(&attributes, &none) &&
            !posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID | POSIX_SPAWN_SETSIGMASK))
            error = posix_spawnp(&tree->leader, command->items[0], &files, &attributes,
                                 command->items, environment->items);
        (void)posix_spawnattr_destroy(&attributes);
    }
    (void)posix_spawn_file_actions_destroy(&files);
    return error;
}

ftct_status process_tree_start(ProcessTree *tree, const Argv *command, const Argv *environment)
{
    *tree = (ProcessTree){.output = memfd_create("ftct-output", MFD_CLOEXEC), .errors = -1};
    int ends[2] = {-1, -1};
    int error = tree->output < 0 || pipe2(ends, O_CLOEXEC) != 0 ? errno : 0;
    if (!error) {
        tree->errors = ends[0];
        error = spawn(tree, ends[1], command, environment);
        (void)close(ends[1]);
    }
    if (!error)
        return FTCT_OK;
    process_tree_close(tree);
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

void process_tree_attend(ProcessTree *tree)
{
    /* The leader is left unreaped, which keeps its number from going to a stranger. */
    siginfo_t info = {0};
    if (!tree->ended &&
        (waitid(P_PID, (id_t)tree->leader, &info, WEXITED | WNOHANG | WNOWAIT) != 0 ||
         info.si_pid != 0)) {
        tree->ended = true;
        tree->status = info.si_status + (info.si_pid && info.si_code != CLD_EXITED) * SIGNALLED;
    }
    struct pollfd wait = {.fd = tree->errors, .events = POLLIN};
    if (poll(&wait, 1, 0) <= 0)
        return;
    char text[CHUNK_SIZE]; /* all that a pipe holds */
    const ssize_t size = read(tree->errors, text, sizeof text);
    if (size > 0) {
        pass_on_errors(text, (size_t)size);
    } else if (size == 0) {
        (void)close(tree->errors);
        tree->errors = -1;
    }
}

typedef struct {
    pid_t id, parent;
} Member;

/* Whether the process of this entry of /proc is alive and in the session. */
static bool read_member(const ProcessTree *tree, const char *entry, Member *member)
{
    member->id = (pid_t)strtol(entry, NULL, 10);
    if (member->id <= 0 || getsid(member->id) != tree->leader)
        return false;
    char path[32], text[128] = "";
    (void)snprintf(path, sizeof path, "/proc/%d/stat", member->id);
    FILE *file = fopen(path, "re");
    if (!file)
        return false;
    const size_t size = fread(text, 1, sizeof text - 1, file);
    (void)fclose(file);
    const char *rest = memrchr(text, ')', size); /* "ID (NAME) STATE PARENT ..." */
    if (!rest || strlen(rest) < 4)
        return false;
    member->parent = (pid_t)strtol(rest + 3, NULL, 10);
    return rest[2] != 'Z';
}

/* As many as memory allows. The caller frees them. */
static size_t list_members(const ProcessTree *tree, Member **members)
{
    size_t count = 0, capacity = 0;
    *members = NULL;
    DIR *processes = opendir("/proc");
    if (!processes)
        return 0;
    for (const struct dirent *entry = readdir(processes); entry; entry = readdir(processes)) {
        Member member;
        if (read_member(tree, entry->d_name, &member) &&
            RESERVE(*members, capacity, count + 1) == FTCT_OK)
            (*members)[count++] = member;
    }
    (void)closedir(processes);
    return count;
}

int process_tree_leaves(const ProcessTree *tree)
{
    Member *members = NULL;
    const size_t count = list_members(tree, &members);
    int leaves = 0;
    for (size_t i = 0; i < count; i++) {
        bool leaf = true;
        for (size_t j = 0; j < count && leaf; j++)
            leaf = members[j].parent != members[i].id;
        leaves += leaf;
    }
    free(members);
    return leaves;
}

static bool kill_members(const ProcessTree *tree)
{
    Member *members = NULL;
    const size_t count = list_members(tree, &members);
    for (size_t i = 0; i < count; i++)
        (void)kill(members[i].id, SIGKILL);
    free(members);
    return count > 0;
}

static void await_launcher(ProcessTree *tree, double seconds)
{
    const double deadline = seconds_now() + seconds;
    for (process_tree_attend(tree); !tree->ended && seconds_now() < deadline;
         process_tree_attend(tree))
        (void)poll(NULL, 0, GLANCE_MS);
}

void process_tree_end(ProcessTree *tree, double patience)
{
    await_launcher(tree, patience);
    /* A launcher that is asked ends its ranks on other hosts too. Asked twice, it stops waiting for
     * hosts that do not answer. */
    for (int request = 0; request < 2 && !tree->ended; request++) {
        (void)kill(-tree->leader, SIGTERM);
        (void)kill(-tree->leader, SIGCONT);
        await_launcher(tree, cleanup_seconds);
    }
    const double deadline = seconds_now() + cleanup_seconds;
    while (kill_members(tree) && seconds_now() < deadline)
        (void)poll(NULL, 0, GLANCE_MS);
    process_tree_attend(tree);
    (void)waitpid(tree->leader, NULL, WNOHANG);
}

ftct_status process_tree_print(const ProcessTree *tree)
{
    char text[CHUNK_SIZE];
    ssize_t size = 0;
    for (off_t at = 0; (size = pread(tree->output, text, sizeof text, at)) > 0; at += size)
        if (!write_all(STDOUT_FILENO, text, (size_t)size))
            break;
    return size == 0
               ? FTCT_OK
               : ftct_fail(FTCT_IO_ERROR, "cannot write to standard output: %s", strerror(errno));
}

bool process_tree_printed_nothing(const ProcessTree *tree)
{
    struct stat info;
    return fstat(tree->output, &info) == 0 && info.st_size == 0;
}

void process_tree_close(ProcessTree *tree)
{
    if (tree->output >= 0)
        (void)close(tree->output);
    if (tree->errors >= 0)
        (void)close(tree->errors);
    tree->output = tree->errors = -1;
}
