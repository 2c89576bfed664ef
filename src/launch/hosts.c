#include "src/launch/hosts.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "src/base/base.h"
#include "src/launch/host_flags.h"

void hosts_clear(Hosts *hosts)
{
    free(hosts->items);
    *hosts = (Hosts){0};
}

/* One of them may come with its domain. */
static bool same_name(const char *a, const char *b)
{
    const size_t length = MIN(strlen(a), strlen(b));
    return strncmp(a, b, length) == 0 && strchr(".", a[length]) && strchr(".", b[length]);
}

static bool is_remote(const Host *host)
{
    return host->address[0] || host->unseen;
}

static bool runs_on(const RankEntry *rank, const Host *host)
{
    return rank->state != RANK_STRANGER &&
           (host->unseen ? same_name(host->name, rank->hello.host)
                         : strcmp(host->address, rank->address) == 0);
}

static ftct_status add_host(Hosts *hosts, const char *name)
{
    FTCT_TRY(RESERVE(hosts->items, hosts->capacity, hosts->count + 1));
    Host *host = &hosts->items[hosts->count++];
    *host = (Host){0};
    (void)snprintf(host->name, sizeof host->name, "%s", name);
    return FTCT_OK;
}

/* A host keeps its address as its name if the user named it so, for its own may lead nowhere. */
static ftct_status meet_host(Hosts *hosts, const RankEntry *rank, const Argv *launcher)
{
    size_t index = 0;
    while (index < hosts->count && !runs_on(rank, &hosts->items[index]))
        index++;
    if (index == hosts->count) {
        const bool by_address = rank->address[0] && host_flags_mention(launcher, rank->address);
        FTCT_TRY(add_host(hosts, by_address ? rank->address : rank->hello.host));
    }
    memcpy(hosts->items[index].address, rank->address, ADDRESS_SIZE);
    hosts->items[index].unseen = false;
    hosts->launcher = rank->hello.launcher;
    return FTCT_OK;
}

static int count_on(const Host *host, const RankTable *table, unsigned states)
{
    int count = 0;
    for (size_t i = 0; i < table->count; i++)
        count += table->ranks[i].state & states && runs_on(&table->ranks[i], host);
    return count;
}

static double first_death(const Host *host, const RankTable *table)
{
    double first = INFINITY;
    for (size_t i = 0; i < table->count; i++)
        if (table->ranks[i].state & RANK_DEAD && runs_on(&table->ranks[i], host))
            first = MIN(first, table->ranks[i].died_at);
    return first;
}

static void give_up(Hosts *hosts, Host *host, int ranks)
{
    host->ranks = 0;
    host->vacated = ranks;
    hosts->some_lost = true;
}

ftct_status hosts_survey(Hosts *hosts, const RankTable *table, int absent, const Argv *launcher,
                         bool replace)
{
    for (size_t i = 0; i < table->count; i++)
        if (table->ranks[i].state != RANK_STRANGER)
            FTCT_TRY(meet_host(hosts, &table->ranks[i], launcher));
    const unsigned trusted = rank_table_count(table, RANK_SURVIVED) > 0 ? RANK_SURVIVED
                             : rank_table_count(table, RANK_CLOSED) > 0 ? RANK_CLOSED
                                                                        : RANK_ARRIVED;
    const bool as_given = !hosts->some_lost;
    for (Host *host = hosts->items; host < hosts->items + hosts->count; host++) {
        const int arrived = count_on(host, table, RANK_ARRIVED);
        /* Ranks that never reported were probably meant for a known host that has gone quiet. */
        const int had = arrived == 0 && absent > 0 ? host->ranks : arrived;
        /* Only a host that is up can close a dead rank's link. */
        const bool up = !is_remote(host) || count_on(host, table, trusted | RANK_CLOSED) > 0;
        host->ranks = replace && up ? arrived : count_on(host, table, trusted);
        host->suspected_at = first_death(host, table);
        if (had > 0 && host->ranks == 0 && is_remote(host))
            give_up(hosts, host, had);
        if (as_given)
            hosts->most_ranks = MAX(hosts->most_ranks, arrived);
    }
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
        if (is_remote(host) && host->ranks > 0 &&
            host->suspected_at < (suspect ? suspect->suspected_at : INFINITY))
            suspect = host;
    }
    if (!suspect || suspect->ranks == hosts_ranks(hosts))
        return NULL;
    give_up(hosts, suspect, suspect->ranks);
    return suspect->name;
}

ftct_status hosts_offer_spare(Hosts *hosts, const char *name, bool *taken)
{
    size_t lost = hosts->count;
    *taken = false;
    for (size_t i = 0; i < hosts->count; i++) {
        if (same_name(hosts->items[i].name, name))
            return FTCT_OK;
        if (hosts->items[i].vacated > 0)
            lost = i;
    }
    if (lost == hosts->count)
        return FTCT_OK;
    FTCT_TRY(add_host(hosts, name));
    Host *spare = &hosts->items[hosts->count - 1];
    spare->unseen = true;
    spare->suspected_at = seconds_now();
    spare->ranks = hosts->items[lost].vacated;
    hosts->items[lost].vacated = 0;
    *taken = true;
    return FTCT_OK;
}

ftct_status hosts_restrict(const Hosts *hosts, int size, Argv *launcher)
{
    if (!hosts->some_lost)
        return FTCT_OK;
    HostShare *shares = NULL;
    FTCT_TRY(ALLOCATE(shares, hosts->count));
    const int64_t total = MAX(hosts_ranks(hosts), 1);
    int64_t before = 0;
    size_t count = 0;
    bool crowded = false;
    for (size_t i = 0; i < hosts->count; i++) {
        const int64_t after = before + hosts->items[i].ranks;
        const int ranks = (int)(after * size / total - before * size / total);
        before = after;
        if (ranks > 0)
            shares[count++] = (HostShare){hosts->items[i].name, ranks};
        crowded |= ranks > hosts->most_ranks;
    }
    const ftct_status status =
        host_flags_replace(launcher, hosts->launcher, shares, count, crowded);
    free(shares);
    return status;
}
