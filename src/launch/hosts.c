#include "src/launch/hosts.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "src/base/base.h"

enum { LINE_SIZE = 1024 };

static const char *const list_flags[] = {"-H",      "-host", "--host",     "-hosts",
                                         "--hosts", "-w",    "--nodelist", NULL};
static const char *const file_flags[] = {
    "-hostfile", "--hostfile",        "-machinefile",       "--machinefile", "-f",
    "-F",        "-default-hostfile", "--default-hostfile", "--nodefile",    NULL};
static const char *const slurm_count_flags[] = {"-N", "--nodes", NULL};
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

bool hosts_may_be_remote(const Argv *launcher, const char *this_host)
{
    static const char *const allocations[] = {"SLURM_JOB_ID", "PBS_NODEFILE", "LSB_JOBID",
                                              "PE_HOSTFILE",  "OAR_NODEFILE", "HYDRA_HOST_FILE"};
    for (size_t i = 0; i < COUNT_OF(allocations); i++)
        if (getenv(allocations[i]))
            return true;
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

/* A host keeps its address if the user named it so, for its own name may lead nowhere. */
static const char *host_name(const Argv *launcher, const RankEntry *rank)
{
    for (size_t i = 0; i < launcher->count && rank->address[0]; i++) {
        const char *list = flag_value(launcher, list_flags, &i);
        const char *path = list ? NULL : flag_value(launcher, file_flags, &i);
        if ((list && mentions(list, rank->address)) || (path && file_mentions(path, rank->address)))
            return rank->address;
    }
    return rank->hello.host;
}

void hosts_clear(Hosts *hosts)
{
    free(hosts->items);
    *hosts = (Hosts){0};
}

static ftct_status find_host(Hosts *hosts, const RankEntry *rank, const Argv *launcher, Host **host)
{
    for (*host = hosts->items; *host < hosts->items + hosts->count; ++*host)
        if (strcmp((*host)->address, rank->address) == 0)
            return FTCT_OK;
    FTCT_TRY(RESERVE(hosts->items, hosts->capacity, hosts->count + 1));
    *host = &hosts->items[hosts->count++];
    **host = (Host){.first_death = INFINITY};
    (void)snprintf((*host)->name, HOST_NAME_SIZE, "%s", host_name(launcher, rank));
    memcpy((*host)->address, rank->address, ADDRESS_SIZE);
    return FTCT_OK;
}

ftct_status hosts_survey(Hosts *hosts, const RankTable *table, const Argv *launcher)
{
    const unsigned trusted = rank_table_count(table, RANK_SURVIVED) > 0 ? RANK_SURVIVED
                             : rank_table_count(table, RANK_CLOSED) > 0 ? RANK_CLOSED
                                                                        : RANK_ARRIVED;
    hosts->count = 0;
    FTCT_TRY(RESERVE(hosts->items, hosts->capacity, 1));
    for (size_t i = 0; i < table->count; i++) {
        const RankEntry *rank = &table->ranks[i];
        if (rank->state == RANK_STRANGER)
            continue;
        Host *host = NULL;
        FTCT_TRY(find_host(hosts, rank, launcher, &host));
        host->ranks += (rank->state & trusted) != 0;
        if (rank->state & RANK_DEAD)
            host->first_death = MIN(host->first_death, rank->died_at);
        hosts->launcher = rank->hello.launcher;
    }
    for (size_t i = 0; i < hosts->count; i++)
        hosts->some_lost |= hosts->items[i].ranks == 0 && hosts->items[i].address[0];
    return FTCT_OK;
}

int hosts_ranks(const Hosts *hosts)
{
    int ranks = 0;
    for (size_t i = 0; i < hosts->count; i++)
        ranks += hosts->items[i].ranks;
    return ranks;
}

const char *hosts_drop_suspect(Hosts *hosts)
{
    Host *suspect = NULL;
    for (size_t i = 0; i < hosts->count; i++) {
        Host *host = &hosts->items[i];
        if (host->address[0] && host->ranks > 0 &&
            host->first_death < (suspect ? suspect->first_death : INFINITY))
            suspect = host;
    }
    if (!suspect || suspect->ranks == hosts_ranks(hosts))
        return NULL;
    suspect->ranks = 0;
    hosts->some_lost = true;
    return suspect->name;
}

/* Writes such as "a:2,b:1", or "a,b" for Slurm. Gives the number of hosts. */
static int write_list(FILE *list, const Hosts *hosts, int size)
{
    const int64_t total = MAX(hosts_ranks(hosts), 1);
    int64_t before = 0;
    int written = 0;
    for (size_t i = 0; i < hosts->count; i++) {
        const int64_t after = before + hosts->items[i].ranks;
        const int slots = (int)(after * size / total - before * size / total);
        before = after;
        if (slots == 0)
            continue;
        (void)fprintf(list, "%s%s", written++ ? "," : "", hosts->items[i].name);
        if (hosts->launcher != LAUNCHER_SLURM)
            (void)fprintf(list, ":%d", slots);
    }
    return written;
}

static ftct_status rewrite(const Argv *launcher, LauncherKind kind, const char *list, int hosts,
                           Argv *rewritten)
{
    for (size_t i = 0; i < launcher->count; i++)
        if (!flag_value(launcher, list_flags, &i) && !flag_value(launcher, file_flags, &i) &&
            !(kind == LAUNCHER_SLURM && flag_value(launcher, slurm_count_flags, &i)))
            FTCT_TRY(argv_add(rewritten, "%s", launcher->items[i]));
    if (kind == LAUNCHER_SLURM)
        FTCT_TRY(argv_add(rewritten, "--nodes=%d", hosts));
    static const char *const flags[] = {[LAUNCHER_OPEN_MPI] = "--host",
                                        [LAUNCHER_HYDRA] = "-hosts",
                                        [LAUNCHER_SLURM] = "--nodelist"};
    return argv_add_all(rewritten, (const char *[]){flags[kind], list, NULL});
}

ftct_status hosts_restrict(const Hosts *hosts, int size, Argv *launcher)
{
    if (!hosts->some_lost || hosts->launcher == LAUNCHER_OTHER || hosts->launcher > LAUNCHER_SLURM)
        return FTCT_OK;
    char *list = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&list, &length);
    const int count = stream ? write_list(stream, hosts, size) : 0;
    Argv rewritten = {0};
    const ftct_status status = stream && fclose(stream) == 0
                                   ? rewrite(launcher, hosts->launcher, list, count, &rewritten)
                                   : ftct_fail(FTCT_NO_MEMORY, "out of memory for a list of hosts");
    free(list);
    argv_clear(status == FTCT_OK ? launcher : &rewritten);
    if (status == FTCT_OK)
        *launcher = rewritten;
    return status;
}
