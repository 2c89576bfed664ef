#include "src/launch/host_flags.h"

#include <stdio.h>
#include <string.h>

#include "src/base/base.h"

enum { LINE_SIZE = 1024 };

static const char *const list_flags[] = {"-H",      "-host", "--host",     "-hosts",
                                         "--hosts", "-w",    "--nodelist", NULL};
static const char *const file_flags[] = {
    "-hostfile", "--hostfile",        "-machinefile",       "--machinefile", "-f",
    "-F",        "-default-hostfile", "--default-hostfile", "--nodefile",    NULL};
static const char *const slurm_count_flags[] = {"-N", "--nodes", "--ntasks-per-node", NULL};
static const char separators[] = ",: \t\r\n";

/* If word `*index` is one of the flags, gives its value and moves on to the word that holds it. */
static const char *flag_value(const Argv *launcher, const char *const *flags, size_t *index)
{
    const char *word = launcher->items[*index];
    for (; *flags; flags++) {
        const size_t length = strlen(*flags);
        if (strncmp(word, *flags, length) != 0)
            continue;
        if (word[length] == '=')
            return word + length + 1;
        if (!word[length] && launcher->items[*index + 1])
            return launcher->items[++*index];
    }
    return NULL;
}

static bool is_name(const char *text, size_t length, const char *name)
{
    return strlen(name) == length && strncmp(text, name, length) == 0;
}

/* `list` is such as "a:2,b". */
static bool lists_other_host(const char *list, const char *this_host)
{
    for (const char *at = list; at; at = strchr(at, ',') ? strchr(at, ',') + 1 : NULL) {
        const size_t length = strcspn(at, separators);
        if (!is_name(at, length, this_host) && !is_name(at, length, "localhost") &&
            !is_name(at, length, "127.0.0.1"))
            return true;
    }
    return false;
}

bool host_flags_may_be_remote(const Argv *launcher, const char *this_host)
{
    for (size_t i = 0; i < launcher->count; i++) {
        if (strcmp(basename(launcher->items[i]), "srun") == 0 ||
            flag_value(launcher, file_flags, &i))
            return true;
        const char *list = flag_value(launcher, list_flags, &i);
        if (list && lists_other_host(list, this_host))
            return true;
    }
    return false;
}

static bool mentions(const char *text, const char *name)
{
    for (; *text; text += strspn(text, separators)) {
        const size_t length = strcspn(text, separators);
        if (is_name(text, length, name))
            return true;
        text += length;
    }
    return false;
}

static bool file_mentions(const char *path, const char *name)
{
    FILE *file = fopen(path, "re");
    if (!file)
        return false;
    char line[LINE_SIZE];
    bool found = false;
    while (!found && fgets(line, sizeof line, file))
        found = mentions(line, name);
    (void)fclose(file);
    return found;
}

bool host_flags_given(const Argv *launcher)
{
    for (size_t i = 0; i < launcher->count; i++)
        if (flag_value(launcher, list_flags, &i) || flag_value(launcher, file_flags, &i))
            return true;
    return false;
}

bool host_flags_mention(const Argv *launcher, const char *name)
{
    for (size_t i = 0; i < launcher->count; i++) {
        const char *list = flag_value(launcher, list_flags, &i);
        const char *path = list ? NULL : flag_value(launcher, file_flags, &i);
        if ((list && mentions(list, name)) || (path && file_mentions(path, name)))
            return true;
    }
    return false;
}

/* Adds such as "a:2,b:1", or "a,b" without the counts. */
static ftct_status add_list(Argv *argv, const HostShare *shares, size_t count, bool with_counts)
{
    char *list = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&list, &length);
    for (size_t i = 0; stream && i < count; i++) {
        (void)fprintf(stream, "%s%s", i ? "," : "", shares[i].name);
        if (with_counts)
            (void)fprintf(stream, ":%d", shares[i].ranks);
    }
    const ftct_status status = stream && fclose(stream) == 0
                                   ? argv_add(argv, "%s", list)
                                   : ftct_fail(FTCT_NO_MEMORY, "out of memory for a list of hosts");
    free(list);
    return status;
}

/* srun takes no count for each host, and spreads the ranks by itself. */
static ftct_status add_slurm_counts(Argv *argv, const HostShare *shares, size_t count)
{
    int most = 0;
    for (size_t i = 0; i < count; i++)
        most = MAX(most, shares[i].ranks);
    FTCT_TRY(argv_add(argv, "--nodes=%zu", count));
    return argv_add(argv, "--ntasks-per-node=%d", most);
}

static ftct_status rewrite(const Argv *launcher, LauncherKind kind, const HostShare *shares,
                           size_t count, bool crowded, Argv *rewritten)
{
    static const struct {
        const char *list, *crowding;
    } flags[] = {[LAUNCHER_OPEN_MPI] = {"--host", "--oversubscribe"},
                 [LAUNCHER_HYDRA] = {"-hosts", NULL},
                 [LAUNCHER_SLURM] = {"--nodelist", "--overcommit"}};
    for (size_t i = 0; i < launcher->count; i++)
        if (!flag_value(launcher, list_flags, &i) && !flag_value(launcher, file_flags, &i) &&
            !(kind == LAUNCHER_SLURM && flag_value(launcher, slurm_count_flags, &i)))
            FTCT_TRY(argv_add(rewritten, "%s", launcher->items[i]));
    if (kind == LAUNCHER_SLURM)
        FTCT_TRY(add_slurm_counts(rewritten, shares, count));
    if (crowded && flags[kind].crowding)
        FTCT_TRY(argv_add(rewritten, "%s", flags[kind].crowding));
    FTCT_TRY(argv_add(rewritten, "%s", flags[kind].list));
    return add_list(rewritten, shares, count, kind != LAUNCHER_SLURM);
}

ftct_status host_flags_replace(Argv *launcher, LauncherKind kind, const HostShare *shares,
                               size_t count, bool crowded)
{
    if (kind == LAUNCHER_OTHER || kind > LAUNCHER_SLURM)
        return FTCT_OK;
    Argv rewritten = {0};
    const ftct_status status = rewrite(launcher, kind, shares, count, crowded, &rewritten);
    argv_clear(status == FTCT_OK ? launcher : &rewritten);
    if (status == FTCT_OK)
        *launcher = rewritten;
    return status;
}
