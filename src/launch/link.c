#include "src/launch/link.h"

#include <netdb.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "src/base/base.h"
#include "src/launch/note.h"
#include "src/launch/protocol.h"

/* Bits of one word, so that a drain and the end of the work cannot miss each other. */
enum { BUSY = 1, DRAINING = 2 };

enum { GLANCE_MS = 10 };

static struct {
    atomic_int state;
    atomic_bool stopping;
    char *directory; /* NULL without a link */
    int socket;
    bool near; /* over loopback, where a line cannot be cut unnoticed */
    pid_t process;
    Invitation invitation;
    RankName name;
    ftct_status failure;
    char message[MESSAGE_SIZE];
} line;

static void report(ReportKind kind, int value)
{
    const Report message = {(unsigned char)kind, (unsigned char)value};
    protocol_send(line.socket, &message, sizeof message);
}

static void obey(Order order)
{
    if (order == ORDER_DRAIN && !(atomic_fetch_or(&line.state, DRAINING) & BUSY))
        report(REPORT_DRAINED, 0);
    if (order == ORDER_STOP)
        line.stopping = true;
    if (order == ORDER_LEAVE)
        _exit(EXIT_SUCCESS); /* MPI and StarPU cannot be shut down once a rank is missing */
}

/* Beats on a thread of its own, so that a rank in a long task is still heard. A rank that loses
 * the supervisor ends: by then it counts as dead, and must not write beside its successors. */
static void *keep_line(void *unused)
{
    const double timeout = line.invitation.timeout, beat = MIN(timeout / BEATS_PER_TIMEOUT, 1);
    double clock = seconds_now(), silence = 0;
    while (line.near || silence < timeout) {
        report(REPORT_BEAT, line.state & BUSY);
        struct pollfd wait = {.fd = line.socket, .events = POLLIN};
        const bool heard = poll(&wait, 1, (int)(1000 * beat) + 1) > 0;
        silence += protocol_waking_seconds(&clock, 2 * beat);
        if (!heard)
            continue;
        unsigned char order = 0;
        if (recv(line.socket, &order, 1, 0) != 1)
            break;
        silence = 0;
        obey((Order)order);
    }
    _exit(EXIT_FAILURE);
    return unused;
}

/* An exit in the midst of a round leaves the others waiting, so it goes unreported: as a death. */
static void report_exit(int status, void *unused)
{
    (void)unused;
    if (getpid() != line.process || line.state & BUSY)
        return;
    (void)fflush(stdout); /* what the supervisor takes for finished must have been printed */
    report(REPORT_EXIT, status);
}

/* A connected socket, or -1. */
static int dial(const Endpoint *endpoint)
{
    const struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
    const struct timeval patience = {.tv_sec = (time_t)line.invitation.timeout + 1};
    struct addrinfo *addresses = NULL;
    if (!endpoint->port[0] || getaddrinfo(endpoint->host, endpoint->port, &hints, &addresses) != 0)
        return -1;
    int connected = -1;
    for (const struct addrinfo *at = addresses; at && connected < 0; at = at->ai_next) {
        const int attempt = socket(at->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
        if (attempt < 0)
            continue;
        if (setsockopt(attempt, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience) == 0 &&
            connect(attempt, at->ai_addr, at->ai_addrlen) == 0)
            connected = attempt;
        else
            (void)close(attempt);
    }
    freeaddrinfo(addresses);
    return connected;
}

static Hello introduce(void)
{
    static const struct {
        const char *variable;
        LauncherKind launcher;
    } signs[] = {{"OMPI_COMM_WORLD_RANK", LAUNCHER_OPEN_MPI},
                 {"MPI_LOCALRANKID", LAUNCHER_HYDRA},
                 {"SLURM_PROCID", LAUNCHER_SLURM}};
    static const char *const rank_variables[] = {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK",
                                                 "SLURM_PROCID"};
    Hello hello = {0};
    memcpy(hello.token, line.invitation.token, TOKEN_SIZE);
    (void)gethostname(hello.host, sizeof hello.host - 1);
    for (size_t i = 0; i < COUNT_OF(signs) && hello.launcher == LAUNCHER_OTHER; i++)
        if (getenv(signs[i].variable))
            hello.launcher = (unsigned char)signs[i].launcher;
    for (size_t i = 0; i < COUNT_OF(rank_variables) && !hello.rank[0]; i++) {
        const char *rank = getenv(rank_variables[i]);
        (void)snprintf(hello.rank, sizeof hello.rank, "%s", rank ? rank : "");
    }
    if (!hello.rank[0])
        (void)snprintf(hello.rank, sizeof hello.rank, "p%d", getpid());
    return hello;
}

static ftct_status start_thread(void)
{
    sigset_t all, before; /* the program's signals are for its own threads */
    (void)sigfillset(&all);
    (void)pthread_sigmask(SIG_SETMASK, &all, &before);
    pthread_t thread;
    const int error = pthread_create(&thread, NULL, keep_line, NULL);
    (void)pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (error)
        return ftct_fail(FTCT_RUNTIME_ERROR, "cannot start a thread: %s", strerror(error));
    (void)pthread_detach(thread);
    return FTCT_OK;
}

static ftct_status join(const char *path)
{
    FTCT_TRY(invitation_read(&line.invitation, path));
    const Hello hello = introduce();
    line.name = protocol_rank_name(line.invitation.generation, hello.rank);
    const bool same_name = strcmp(hello.host, line.invitation.supervisor_host) == 0;
    line.socket = same_name ? dial(&line.invitation.near) : -1;
    line.near = line.socket >= 0;
    if (!line.near)
        line.socket = dial(&line.invitation.far);
    if (line.socket < 0)
        return ftct_fail(FTCT_BAD_INPUT,
                         "%s cannot reach ftct launch on %s; give it an --address that every host "
                         "can reach",
                         hello.host, line.invitation.supervisor_host);
    protocol_tune(line.socket);
    protocol_send(line.socket, &hello, sizeof hello);
    (void)signal(SIGPIPE, SIG_IGN); /* MPI may write to a dead rank's socket */
    line.process = getpid();
    FTCT_TRY(start_thread());
    if (on_exit(report_exit, NULL) != 0)
        return ftct_fail(FTCT_NO_MEMORY, "out of memory at start-up");
    const char *name = strrchr(path, '/');
    return format_text(&line.directory, "%.*s", name ? (int)(name - path) : 0, path);
}

__attribute__((constructor)) static void join_at_load(void)
{
    const char *path = getenv(LINK_VARIABLE);
    if (!path)
        return;
    line.failure = join(path);
    (void)snprintf(line.message, sizeof line.message, "%s", ftct_message());
    (void)unsetenv(LINK_VARIABLE); /* this process's children are no ranks */
}

ftct_status link_open(void)
{
    return line.failure == FTCT_OK ? FTCT_OK : ftct_fail(line.failure, "%s", line.message);
}

const char *link_directory(void)
{
    return line.directory;
}

int link_generation(void)
{
    return line.invitation.generation;
}

int link_ranks_lost(void)
{
    return line.invitation.ranks_lost;
}

const char *link_name(void)
{
    return line.name.text;
}

bool link_has_died(const char *name)
{
    char nothing = 0;
    return line.directory && note_read(line.directory, DEATH_NOTE, name, &nothing, 0);
}

bool link_draining(void)
{
    return line.state & DRAINING;
}

bool link_stopping(void)
{
    return line.stopping;
}

static _Noreturn void halt(void)
{
    for (;;)
        (void)pause();
}

void link_set_busy(bool busy)
{
    const int before =
        busy ? atomic_fetch_or(&line.state, BUSY) : atomic_fetch_and(&line.state, ~BUSY);
    if (!(before & DRAINING) || (busy && before & BUSY))
        return;
    report(REPORT_DRAINED, 0);
    halt(); /* some launchers end the job at the first exit, so all wait for the order to leave */
}

void link_halt_if_draining(void)
{
    for (const double start = seconds_now(); !link_draining(); (void)poll(NULL, 0, GLANCE_MS))
        if (seconds_now() - start > 2 * line.invitation.timeout)
            return;
    halt();
}

void link_advise(const char *advice)
{
    char text[MESSAGE_SIZE] = "";
    (void)snprintf(text, sizeof text, "%s", advice);
    if (line.directory)
        note_write(line.directory, ADVICE_NOTE, "", text, sizeof text);
}

void link_report_progress(void)
{
    if (line.directory)
        report(REPORT_PROGRESS, 0);
}
