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
#include "src/launch/marker_file.h"

/* Bits of one word, so that a drain and the end of the work cannot miss each other. */
enum { BUSY = 1, DRAINING = 2 };

enum { GLANCE_MS = 10 };

static struct {
    atomic_int state;
    atomic_bool stopping, abandoned, unnumbered_death;
    atomic_bool *dead; /* for each rank of the job */
    char *directory;   /* NULL without a link */
    int socket;
    bool on_loopback; /* over loopback, where a link cannot be cut unnoticed */
    pid_t process;
    Invitation invitation;
    RankName name;
    ftct_status failure;
    char message[MESSAGE_SIZE];
} self;

static void report(ReportKind kind, int value)
{
    const Report message = {(unsigned char)kind, (unsigned char)value};
    protocol_send(self.socket, &message, sizeof message);
}

static void record_death(const char rank[RANK_TEXT_SIZE])
{
    char *end = NULL;
    const long number = rank[RANK_TEXT_SIZE - 1] ? -1 : strtol(rank, &end, 10);
    if (end != rank && number >= 0 && number < self.invitation.ranks)
        self.dead[number] = true;
    else
        self.unnumbered_death = true;
}

static void obey(const Directive *directive)
{
    if (directive->kind == DIRECTIVE_DEATH)
        record_death(directive->rank);
    if (directive->kind == DIRECTIVE_DRAIN && !(atomic_fetch_or(&self.state, DRAINING) & BUSY))
        report(REPORT_DRAINED, 0);
    if (directive->kind == DIRECTIVE_STOP)
        self.stopping = true;
    if (directive->kind == DIRECTIVE_LEAVE)
        _exit(EXIT_SUCCESS); /* MPI and StarPU cannot be shut down once a rank is missing */
}

/* Beats on a thread of its own, so that a rank in a long task is still heard. A rank that loses
 * the supervisor ends: by then it counts as dead, and must not write beside its successors. */
static void *keep_link(void *unused)
{
    const double timeout = self.invitation.timeout, beat = MIN(timeout / BEATS_PER_TIMEOUT, 1);
    double clock = seconds_now(), silence = 0;
    Directive directive = {0};
    size_t filled = 0;
    while (self.on_loopback || silence < timeout) {
        report(REPORT_BEAT, self.state & BUSY);
        struct pollfd wait = {.fd = self.socket, .events = POLLIN};
        const bool heard = poll(&wait, 1, (int)(1000 * beat) + 1) > 0;
        silence += protocol_waking_seconds(&clock, 2 * beat);
        if (!heard)
            continue;
        const ssize_t size =
            recv(self.socket, (char *)&directive + filled, sizeof directive - filled, 0);
        if (size <= 0)
            break;
        silence = 0;
        filled = (filled + (size_t)size) % sizeof directive;
        if (filled == 0)
            obey(&directive);
    }
    _exit(EXIT_FAILURE);
    return unused;
}

/* An exit in the midst of a round leaves the others waiting, so it goes unreported: as a death. */
static void report_exit(int status, void *unused)
{
    (void)unused;
    if (getpid() != self.process || (self.state & BUSY && !self.abandoned))
        return;
    (void)fflush(stdout); /* what the supervisor takes for finished must have been printed */
    report(REPORT_EXIT, status);
}

/* A connected socket, or -1. */
static int dial(const Endpoint *endpoint)
{
    const struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
    const struct timeval patience = {.tv_sec = (time_t)self.invitation.timeout + 1};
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

static Hello introduce(const Origin *origin, const char *host_name)
{
    Hello hello = {.launcher = (unsigned char)origin->launcher};
    memcpy(hello.token, self.invitation.token, TOKEN_SIZE);
    /* Slurm's name for a node need not be its host name. Other launchers than these two may hand
     * every rank the variable of the supervisor's node. */
    const char *node = getenv("SLURMD_NODENAME");
    const bool is_own = origin->launcher == LAUNCHER_SLURM || origin->launcher == LAUNCHER_OPEN_MPI;
    (void)snprintf(hello.host, sizeof hello.host, "%s", node && is_own ? node : host_name);
    if (origin->rank >= 0)
        (void)snprintf(hello.rank, sizeof hello.rank, "%d", origin->rank);
    else
        (void)snprintf(hello.rank, sizeof hello.rank, "p%d", getpid());
    return hello;
}

/* A Hydra that goes on after a death says so by SIGUSR1, which a program would take as a request
 * to stop. The shell around such a rank ignores the signal, and so it arrives here ignored. */
static void block_hydras_signal(const Origin *origin)
{
    struct sigaction action;
    sigset_t signals;
    if (origin->launcher == LAUNCHER_HYDRA && sigaction(SIGUSR1, NULL, &action) == 0 &&
        action.sa_handler == SIG_IGN && !sigemptyset(&signals) && !sigaddset(&signals, SIGUSR1))
        (void)pthread_sigmask(SIG_BLOCK, &signals, NULL);
}

static ftct_status start_thread(void)
{
    sigset_t all, before; /* the program's signals are for its own threads */
    (void)sigfillset(&all);
    (void)pthread_sigmask(SIG_SETMASK, &all, &before);
    pthread_t thread;
    const int error = pthread_create(&thread, NULL, keep_link, NULL);
    (void)pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (error)
        return ftct_fail(FTCT_RUNTIME_ERROR, "cannot start a thread: %s", strerror(error));
    (void)pthread_detach(thread);
    return FTCT_OK;
}

static ftct_status join(const char *path)
{
    FTCT_TRY(invitation_read(&self.invitation, path));
    FTCT_TRY(ALLOCATE(self.dead, (size_t)self.invitation.ranks));
    char host_name[HOST_NAME_SIZE] = "";
    (void)gethostname(host_name, sizeof host_name - 1);
    const Origin origin = origin_read();
    const Hello hello = introduce(&origin, host_name);
    self.name = protocol_rank_name(self.invitation.job_number, hello.rank);
    const bool same_name = strcmp(host_name, self.invitation.supervisor_host) == 0;
    self.socket = same_name ? dial(&self.invitation.loopback) : -1;
    self.on_loopback = self.socket >= 0;
    if (!self.on_loopback)
        self.socket = dial(&self.invitation.network);
    if (self.socket < 0)
        return ftct_fail(FTCT_BAD_INPUT,
                         "%s cannot reach ftct launch on %s; give it an --address that every host "
                         "can reach",
                         hello.host, self.invitation.supervisor_host);
    protocol_tune(self.socket);
    protocol_send(self.socket, &hello, sizeof hello);
    (void)signal(SIGPIPE, SIG_IGN); /* MPI may write to a dead rank's socket */
    block_hydras_signal(&origin);
    self.process = getpid();
    FTCT_TRY(start_thread());
    if (on_exit(report_exit, NULL) != 0)
        return ftct_fail(FTCT_NO_MEMORY, "out of memory at start-up");
    const char *name = strrchr(path, '/');
    return format_text(&self.directory, "%.*s", name ? (int)(name - path) : 0, path);
}

__attribute__((constructor)) static void join_at_load(void)
{
    const char *path = getenv(LINK_VARIABLE);
    if (!path)
        return;
    self.failure = join(path);
    (void)snprintf(self.message, sizeof self.message, "%s", ftct_message());
    (void)unsetenv(LINK_VARIABLE); /* this process's children are no ranks */
}

ftct_status link_open(void)
{
    return self.failure == FTCT_OK ? FTCT_OK : ftct_fail(self.failure, "%s", self.message);
}

const char *link_directory(void)
{
    return self.directory;
}

int link_earlier_jobs(void)
{
    return self.invitation.job_number;
}

int link_ranks_lost(void)
{
    return self.invitation.ranks_lost;
}

int link_job_size(void)
{
    return self.invitation.ranks;
}

const char *link_name(void)
{
    return self.name.text;
}

bool link_has_died(const char *name)
{
    char nothing = 0;
    return self.directory && marker_file_read(self.directory, DEATH_MARKER, name, &nothing, 0);
}

bool link_draining(void)
{
    return self.state & DRAINING;
}

bool link_rank_has_died(int world_rank)
{
    return self.unnumbered_death || (self.directory && world_rank >= 0 &&
                                     world_rank < self.invitation.ranks && self.dead[world_rank]);
}

void link_abandon(void)
{
    self.abandoned = true;
    if (self.directory)
        report(REPORT_ABANDON, 0);
}

bool link_stopping(void)
{
    return self.stopping;
}

static _Noreturn void halt(void)
{
    for (;;)
        (void)pause();
}

void link_set_busy(bool busy)
{
    const int before =
        busy ? atomic_fetch_or(&self.state, BUSY) : atomic_fetch_and(&self.state, ~BUSY);
    if (!(before & DRAINING) || (busy && before & BUSY))
        return;
    report(REPORT_DRAINED, 0);
    halt(); /* some launchers end the job at the first exit, so all wait for the directive to leave
             */
}

void link_halt_if_draining(void)
{
    for (const double start = seconds_now(); !link_draining(); (void)poll(NULL, 0, GLANCE_MS))
        if (seconds_now() - start > 2 * self.invitation.timeout)
            return;
    halt();
}

void link_advise(const char *advice)
{
    char text[MESSAGE_SIZE] = "";
    (void)snprintf(text, sizeof text, "%s", advice);
    if (self.directory)
        marker_file_write(self.directory, ADVICE_MARKER, "", text, sizeof text);
}

void link_report_stage(Stage stage)
{
    if (self.directory)
        report(REPORT_STAGE, (int)stage);
}

void link_report_progress(void)
{
    if (self.directory)
        report(REPORT_PROGRESS, 0);
}
