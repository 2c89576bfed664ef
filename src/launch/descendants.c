#include "src/launch/descendants.h"

#include <dirent.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

#include "src/base/base.h"

struct Process {
    pid_t id, parent, session;
    long long started; /* tells it from a later process of the same number */
    bool stopped;
};

/* False unless this entry of /proc is a live process. proc(5) numbers the fields. */
static bool read_process(const char *entry, Process *process)
{
    enum { PARENT = 4, SESSION = 6, STARTED = 22 };
    const pid_t id = (pid_t)strtol(entry, NULL, 10);
    char path[32], text[512] = "";
    (void)snprintf(path, sizeof path, "/proc/%d/stat", id);
    FILE *file = id > 0 ? fopen(path, "re") : NULL;
    if (!file)
        return false;
    const size_t size = fread(text, 1, sizeof text - 1, file);
    (void)fclose(file);
    char *at = memrchr(text, ')', size); /* "ID (NAME) STATE PARENT ..." */
    if (!at || strlen(at) < 4)
        return false;
    const char state = at[2];
    at += 3;
    long long fields[STARTED + 1] = {0};
    for (int field = PARENT; field <= STARTED; field++)
        fields[field] = strtoll(at, &at, 10);
    *process =
        (Process){id, (pid_t)fields[PARENT], (pid_t)fields[SESSION], fields[STARTED], state == 'T'};
    return state != 'Z';
}

/* As many as memory allows. The caller frees them. */
static size_t list_processes(Process **processes)
{
    size_t count = 0, capacity = 0;
    *processes = NULL;
    DIR *directory = opendir("/proc");
    if (!directory)
        return 0;
    for (const struct dirent *entry = readdir(directory); entry; entry = readdir(directory)) {
        Process process;
        if (read_process(entry->d_name, &process) &&
            RESERVE(*processes, capacity, count + 1) == FTCT_OK)
            (*processes)[count++] = process;
    }
    (void)closedir(directory);
    return count;
}

static bool is_known(const Descendants *descendants, const Process *process)
{
    for (size_t i = 0; i < descendants->count; i++)
        if (descendants->processes[i].id == process->id &&
            descendants->processes[i].started == process->started)
            return true;
    return process->session == descendants->leader;
}

static void swap(Process *a, Process *b)
{
    const Process kept = *a;
    *a = *b;
    *b = kept;
}

/* Gathers them at the front of the list of all processes, breadth first. */
static void update(Descendants *descendants)
{
    Process *all = NULL;
    const size_t total = list_processes(&all);
    size_t count = 0;
    for (size_t i = 0; i < total; i++)
        if (is_known(descendants, &all[i]))
            swap(&all[count++], &all[i]);
    for (size_t parent = 0; parent < count; parent++)
        for (size_t i = count; i < total; i++)
            if (all[i].parent == all[parent].id)
                swap(&all[count++], &all[i]);
    free(descendants->processes);
    descendants->processes = all;
    descendants->count = count;
}

static bool has_child(const Descendants *descendants, const Process *process)
{
    for (size_t i = 0; i < descendants->count; i++)
        if (descendants->processes[i].parent == process->id)
            return true;
    return false;
}

int descendants_leaves(Descendants *descendants)
{
    update(descendants);
    int leaves = 0;
    for (size_t i = 0; i < descendants->count; i++)
        leaves += !has_child(descendants, &descendants->processes[i]);
    return leaves;
}

bool descendants_wake(Descendants *descendants)
{
    update(descendants);
    bool woken = false;
    for (size_t i = 0; i < descendants->count; i++) {
        const Process *process = &descendants->processes[i];
        if (process->stopped &&
            (process->id == descendants->leader || has_child(descendants, process)))
            woken |= kill(process->id, SIGCONT) == 0;
    }
    return woken;
}

bool descendants_kill(Descendants *descendants)
{
    update(descendants);
    for (size_t i = 0; i < descendants->count; i++)
        (void)kill(descendants->processes[i].id, SIGKILL);
    return descendants->count > 0;
}

void descendants_clear(Descendants *descendants)
{
    free(descendants->processes);
    descendants->processes = NULL;
    descendants->count = 0;
}
