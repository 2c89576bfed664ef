#include "src/launch/roster.h"

#include <errno.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <unistd.h>

#include "src/base/base.h"

enum { TICK_MS = 25, SPARE_LINES = 64, OTHER_WAITS = LISTENER_SOCKETS + 1 };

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

ftct_status roster_open(Roster *roster, const Listener *listener, const Invitation *invitation,
                        int size)
{
    *roster = (Roster){.listener = listener,
                       .invitation = invitation,
                       .capacity = (size_t)size + SPARE_LINES,
                       .clock = seconds_now()};
    FTCT_TRY(allow_files(roster->capacity + SPARE_LINES));
    FTCT_TRY(ALLOCATE(roster->ranks, roster->capacity));
    return ALLOCATE(roster->waits, roster->capacity + OTHER_WAITS);
}

static void hang_up(Rank *rank)
{
    if (rank->socket >= 0)
        (void)close(rank->socket);
    rank->socket = -1;
}

void roster_hang_up(Roster *roster)
{
    for (size_t i = 0; i < roster->count; i++)
        hang_up(&roster->ranks[i]);
}

void roster_close(Roster *roster)
{
    roster_hang_up(roster);
    free(roster->ranks);
    free(roster->waits);
    *roster = (Roster){0};
}

static void tell(const Rank *rank, Order order)
{
    const unsigned char message = (unsigned char)order;
    if (rank->state & RANK_ALIVE)
        protocol_send(rank->socket, &message, 1);
}

static void tell_all(const Roster *roster, Order order)
{
    for (size_t i = 0; i < roster->count; i++)
        tell(&roster->ranks[i], order);
}

void roster_order(Roster *roster, Order order)
{
    if (!(roster->standing_orders & 1U << order))
        tell_all(roster, order);
    roster->standing_orders |= 1U << order;
}

static void lose(Rank *rank, RankState how)
{
    hang_up(rank);
    if (rank->state & RANK_ALIVE) {
        rank->state = how;
        rank->died_at = seconds_now() - rank->silence * (how == RANK_SILENT);
    }
}

static void take_hello(Roster *roster, Rank *rank)
{
    Hello *hello = &rank->hello;
    memcpy(hello, rank->partial, sizeof *hello);
    if (memcmp(hello->token, roster->invitation->token, TOKEN_SIZE) != 0) {
        hang_up(rank);
        return;
    }
    hello->host[sizeof hello->host - 1] = hello->rank[sizeof hello->rank - 1] = '\0';
    rank->state = RANK_RUNNING;
    roster->since_arrival = 0;
    for (Order order = ORDER_DRAIN; order <= ORDER_LEAVE; order++)
        if (roster->standing_orders & 1U << order)
            tell(rank, order);
}

static void take_report(Roster *roster, Rank *rank)
{
    Report report;
    memcpy(&report, rank->partial, sizeof report);
    if (report.kind == REPORT_BEAT)
        rank->busy = report.value;
    if (report.kind == REPORT_PROGRESS)
        roster->progressed = true;
    if (report.kind == REPORT_DRAINED && rank->state == RANK_RUNNING)
        rank->state = RANK_DRAINED;
    if (report.kind == REPORT_EXIT) {
        rank->state = RANK_EXITED;
        rank->exit_status = report.value;
    }
}

static void hear(Roster *roster, Rank *rank)
{
    while (rank->socket >= 0) {
        const bool stranger = rank->state == RANK_STRANGER;
        const size_t whole = stranger ? sizeof(Hello) : sizeof(Report);
        const ssize_t size =
            recv(rank->socket, rank->partial + rank->partial_size, whole - rank->partial_size, 0);
        if (size <= 0) {
            if (size == 0 || (errno != EAGAIN && errno != EINTR))
                lose(rank, RANK_CLOSED);
            return;
        }
        rank->partial_size += (size_t)size;
        if (rank->partial_size == whole) {
            rank->partial_size = 0;
            rank->silence = 0;
            (stranger ? take_hello : take_report)(roster, rank);
        }
    }
}

static void admit(Roster *roster)
{
    Rank rank = {.state = RANK_STRANGER};
    while ((rank.socket = listener_accept(roster->listener, rank.address)) >= 0) {
        hear(roster, &rank);
        if (roster->count < roster->capacity)
            roster->ranks[roster->count++] = rank;
        else
            hang_up(&rank);
        rank = (Rank){.state = RANK_STRANGER};
    }
}

static void forget_strangers(Roster *roster)
{
    size_t kept = 0;
    for (size_t i = 0; i < roster->count; i++)
        if (roster->ranks[i].state != RANK_STRANGER || roster->ranks[i].socket >= 0)
            roster->ranks[kept++] = roster->ranks[i];
    roster->count = kept;
}

static void wait_for_news(Roster *roster, int other)
{
    struct pollfd *wait = roster->waits;
    for (size_t i = 0; i < roster->count; i++)
        *wait++ = (struct pollfd){.fd = roster->ranks[i].socket, .events = POLLIN};
    for (int i = 0; i < LISTENER_SOCKETS; i++)
        *wait++ = (struct pollfd){.fd = roster->listener->sockets[i], .events = POLLIN};
    *wait = (struct pollfd){.fd = other, .events = POLLIN};
    (void)poll(roster->waits, roster->count + OTHER_WAITS, TICK_MS); /* a failure is no news */
}

double roster_listen(Roster *roster, int other)
{
    wait_for_news(roster, other);
    const double timeout = roster->invitation->timeout, beat = timeout / BEATS_PER_TIMEOUT;
    const double seconds = protocol_waking_seconds(&roster->clock, 2 * beat);
    roster->since_arrival += seconds;
    for (size_t i = 0; i < roster->count; i++) {
        Rank *rank = &roster->ranks[i];
        rank->silence += seconds;
        if (roster->waits[i].revents)
            hear(roster, rank);
        if (rank->silence > timeout)
            lose(rank, RANK_SILENT);
    }
    admit(roster);
    forget_strangers(roster);
    roster->since_beat += seconds;
    if (roster->since_beat >= beat) {
        roster->since_beat = 0;
        tell_all(roster, ORDER_BEAT);
    }
    return seconds;
}

int roster_count(const Roster *roster, unsigned states)
{
    int count = 0;
    for (size_t i = 0; i < roster->count; i++)
        count += (roster->ranks[i].state & states) != 0;
    return count;
}
