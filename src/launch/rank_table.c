#include "src/launch/rank_table.h"

#include <errno.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <unistd.h>

#include "src/base/base.h"

enum { TICK_MS = 25, SPARE_SOCKETS = 64, OTHER_WAITS = LISTENER_SOCKETS + 1 };

static ftct_status allow_files(rlim_t needed)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) != 0 || limit.rlim_cur >= needed)
        return FTCT_OK;
    limit.rlim_cur = needed;
    if (setrlimit(RLIMIT_NOFILE, &limit) == 0)
        return FTCT_OK;
    return ftct_fail(FTCT_BAD_INPUT, "this many ranks need %ju open files; raise ulimit -n",
                     (uintmax_t)needed);
}

ftct_status rank_table_open(RankTable *table, const Listener *listener,
                            const Invitation *invitation, int size)
{
    *table = (RankTable){.listener = listener,
                         .invitation = invitation,
                         .capacity = (size_t)size + SPARE_SOCKETS,
                         .clock = seconds_now()};
    FTCT_TRY(allow_files(table->capacity + SPARE_SOCKETS));
    FTCT_TRY(ALLOCATE(table->ranks, table->capacity));
    return ALLOCATE(table->waits, table->capacity + OTHER_WAITS);
}

static void hang_up(RankEntry *rank)
{
    if (rank->socket >= 0)
        (void)close(rank->socket);
    rank->socket = -1;
}

void rank_table_hang_up(RankTable *table)
{
    for (size_t i = 0; i < table->count; i++)
        hang_up(&table->ranks[i]);
}

void rank_table_close(RankTable *table)
{
    rank_table_hang_up(table);
    free(table->ranks);
    free(table->waits);
    *table = (RankTable){0};
}

static void tell(const RankEntry *rank, const Directive *directive)
{
    if (rank->state & RANK_ALIVE)
        protocol_send(rank->socket, directive, sizeof *directive);
}

static void tell_all(const RankTable *table, const Directive *directive)
{
    for (size_t i = 0; i < table->count; i++)
        tell(&table->ranks[i], directive);
}

void rank_table_direct(RankTable *table, DirectiveKind kind)
{
    if (!(table->standing_directives & 1U << kind))
        tell_all(table, &(Directive){.kind = (unsigned char)kind});
    table->standing_directives |= 1U << kind;
}

static Directive death_of(const RankEntry *rank)
{
    Directive death = {.kind = DIRECTIVE_DEATH};
    memcpy(death.rank, rank->hello.rank, sizeof death.rank);
    return death;
}

static void lose(const RankTable *table, RankEntry *rank, RankState how)
{
    hang_up(rank);
    if (!(rank->state & RANK_ALIVE))
        return;
    rank->state = how;
    rank->died_at = seconds_now() - rank->silence * (how == RANK_SILENT);
    const Directive death = death_of(rank);
    tell_all(table, &death);
}

static void take_hello(RankTable *table, RankEntry *rank)
{
    Hello *hello = &rank->hello;
    memcpy(hello, rank->partial, sizeof *hello);
    if (memcmp(hello->token, table->invitation->token, TOKEN_SIZE) != 0) {
        hang_up(rank);
        return;
    }
    hello->host[sizeof hello->host - 1] = hello->rank[sizeof hello->rank - 1] = '\0';
    rank->state = RANK_RUNNING;
    table->since_arrival = 0;

    /* A late rank hears what the others have heard, and in the same order. */
    for (size_t i = 0; i < table->count; i++) {
        const Directive death = death_of(&table->ranks[i]);
        if (table->ranks[i].state & RANK_DEAD)
            tell(rank, &death);
    }
    for (DirectiveKind kind = DIRECTIVE_DRAIN; kind <= DIRECTIVE_LEAVE; kind++)
        if (table->standing_directives & 1U << kind)
            tell(rank, &(Directive){.kind = (unsigned char)kind});
}

static void take_report(RankTable *table, RankEntry *rank)
{
    Report report;
    memcpy(&report, rank->partial, sizeof report);
    if (report.kind == REPORT_BEAT)
        rank->busy = report.value;
    if (report.kind == REPORT_STAGE)
        rank->stage = (Stage)report.value;
    if (report.kind == REPORT_PROGRESS)
        table->progressed = true;
    if (report.kind == REPORT_ABANDON)
        table->abandoned = true;
    if (report.kind == REPORT_DRAINED && rank->state == RANK_RUNNING)
        rank->state = RANK_DRAINED;
    if (report.kind == REPORT_EXIT) {
        rank->state = RANK_EXITED;
        rank->exit_status = report.value;
    }
}

static void hear(RankTable *table, RankEntry *rank)
{
    while (rank->socket >= 0) {
        const bool stranger = rank->state == RANK_STRANGER;
        const size_t whole = stranger ? sizeof(Hello) : sizeof(Report);
        const ssize_t size =
            recv(rank->socket, rank->partial + rank->partial_size, whole - rank->partial_size, 0);
        if (size <= 0) {
            if (size == 0 || (errno != EAGAIN && errno != EINTR))
                lose(table, rank, RANK_CLOSED);
            return;
        }
        rank->partial_size += (size_t)size;
        if (rank->partial_size == whole) {
            rank->partial_size = 0;
            rank->silence = 0;
            (stranger ? take_hello : take_report)(table, rank);
        }
    }
}

static void admit(RankTable *table)
{
    RankEntry rank = {.state = RANK_STRANGER};
    while ((rank.socket = listener_accept(table->listener, rank.address)) >= 0) {
        hear(table, &rank);
        if (table->count < table->capacity)
            table->ranks[table->count++] = rank;
        else
            hang_up(&rank);
        rank = (RankEntry){.state = RANK_STRANGER};
    }
}

static void forget_strangers(RankTable *table)
{
    size_t kept = 0;
    for (size_t i = 0; i < table->count; i++)
        if (table->ranks[i].state != RANK_STRANGER || table->ranks[i].socket >= 0)
            table->ranks[kept++] = table->ranks[i];
    table->count = kept;
}

static void wait_for_news(RankTable *table, int other)
{
    struct pollfd *wait = table->waits;
    for (size_t i = 0; i < table->count; i++)
        *wait++ = (struct pollfd){.fd = table->ranks[i].socket, .events = POLLIN};
    for (int i = 0; i < LISTENER_SOCKETS; i++)
        *wait++ = (struct pollfd){.fd = table->listener->sockets[i], .events = POLLIN};
    *wait = (struct pollfd){.fd = other, .events = POLLIN};
    (void)poll(table->waits, table->count + OTHER_WAITS, TICK_MS); /* a failure is no news */
}

double rank_table_listen(RankTable *table, int other)
{
    wait_for_news(table, other);
    const double timeout = table->invitation->timeout, beat = timeout / BEATS_PER_TIMEOUT;
    const double seconds = protocol_waking_seconds(&table->clock, 2 * beat);
    table->since_arrival += seconds;
    for (size_t i = 0; i < table->count; i++) {
        RankEntry *rank = &table->ranks[i];
        rank->silence += seconds;
        if (table->waits[i].revents)
            hear(table, rank);
        if (rank->silence > timeout)
            lose(table, rank, RANK_SILENT);
    }
    admit(table);
    forget_strangers(table);
    table->since_beat += seconds;
    if (table->since_beat >= beat) {
        table->since_beat = 0;
        tell_all(table, &(Directive){.kind = DIRECTIVE_BEAT});
    }
    return seconds;
}

int rank_table_count(const RankTable *table, unsigned states)
{
    int count = 0;
    for (size_t i = 0; i < table->count; i++)
        count += (table->ranks[i].state & states) != 0;
    return count;
}
