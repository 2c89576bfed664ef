#include "src/base/memory_room.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "codelets/kernels/finite.h"
#include "src/base/base.h"

static FILE *open_under(const char *directory, const char *name)
{
    char path[PATH_MAX];
    const int length = snprintf(path, sizeof path, "%s/%s", directory, name);
    return length > 0 && (size_t)length < sizeof path ? fopen(path, "re") : NULL;
}

/* The whole number after `key` at the start of a line, or NaN. */
static double read_number(const char *directory, const char *name, const char *key)
{
    FILE *file = open_under(directory, name);
    double number = NAN;
    char line[256];
    while (file && is_nan(number) && fgets(line, sizeof line, file)) {
        if (strncmp(line, key, strlen(key)) != 0)
            continue;
        char *end = NULL;
        const unsigned long long value = strtoull(line + strlen(key), &end, 10);
        if (end != line + strlen(key))
            number = (double)value;
    }
    if (file)
        (void)fclose(file);
    return number;
}

static void tighten(MemoryRoom *room, double bytes, const char *source)
{
    if (bytes < room->bytes)
        *room = (MemoryRoom){MAX(bytes, 0), source};
}

/* Every group from this process's own up to the root sets a limit. Cached files can be dropped. */
static void tighten_by_cgroup(MemoryRoom *room, const char *root, char *group, bool version_two)
{
    for (char *end = group + strlen(group); end; end = strrchr(group, '/')) {
        *end = '\0';
        char directory[PATH_MAX];
        (void)snprintf(directory, sizeof directory, "%s/sys/fs/cgroup%s%s", root,
                       version_two ? "" : "/memory", group);
        const double limit =
            read_number(directory, version_two ? "memory.max" : "memory.limit_in_bytes", "");
        const double used =
            read_number(directory, "memory.stat", version_two ? "anon " : "total_rss ");
        tighten(room, limit - (is_nan(used) ? 0 : used), "under the cgroup's limit");
    }
}

MemoryRoom memory_of_host(const char *root)
{
    MemoryRoom room = {(double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE),
                       "installed"};
    tighten(&room, 1024 * read_number(root, "proc/meminfo", "MemAvailable:"), "free");

    FILE *groups = open_under(root, "proc/self/cgroup");
    char line[1024];
    while (groups && fgets(line, sizeof line, groups)) {
        line[strcspn(line, "\n")] = '\0';
        char *version_one = strstr(line, ":memory:");
        if (strncmp(line, "0::", 3) == 0)
            tighten_by_cgroup(&room, root, line + 3, true);
        else if (version_one)
            tighten_by_cgroup(&room, root, version_one + strlen(":memory:"), false);
    }
    if (groups)
        (void)fclose(groups);
    return room;
}

static void tighten_by_limit(MemoryRoom *room, const struct rlimit *limit, const char *usage,
                             double reserve, const char *source)
{
    const double used = 1024 * read_number("", "proc/self/status", usage);
    if (limit->rlim_cur != RLIM_INFINITY)
        tighten(room, (double)limit->rlim_cur - (is_nan(used) ? 0 : used) - reserve, source);
}

MemoryRoom memory_of_process(int threads)
{
    /* Each thread maps a stack, and reserves addresses for a heap of its own. */
    const double stacks = 9e6 * (threads + 1), heaps = 68e6 * (threads + 1);
    MemoryRoom room = {INFINITY, ""};
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) == 0)
        tighten_by_limit(&room, &limit, "VmSize:", stacks + heaps, "left under ulimit -v");
    if (getrlimit(RLIMIT_DATA, &limit) == 0)
        tighten_by_limit(&room, &limit, "VmData:", stacks, "left under ulimit -d");
    return room;
}
