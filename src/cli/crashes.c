#include "src/cli/crashes.h"

#include <dlfcn.h>
#include <execinfo.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <sys/syscall.h>
#include <ucontext.h>
#include <unistd.h>

#include "ftct/solver.h"
#include "src/base/base.h"

enum { PLACE_SIZE = 1024, MOST_FRAMES = 24, NEAR_STACK_BYTES = 64 << 10, LAST_WORDS_SECONDS = 10 };

static struct {
    const int number;
    const char *const name;
    struct sigaction before;
} crashes[] = {{.number = SIGSEGV, .name = "a segmentation fault"},
               {.number = SIGBUS, .name = "a bus error"},
               {.number = SIGFPE, .name = "an arithmetic exception"},
               {.number = SIGILL, .name = "an illegal instruction"},
               {.number = SIGTRAP, .name = "a trap"},
               {.number = SIGABRT, .name = "an abort"}};

static pid_t process; /* a child that a solver forks may end as it likes */

/* A bug tends to strike on several workers at once. The first speaks and ends the process; the
 * others wait for that. */
static bool may_speak(void)
{
    static atomic_flag spoken = ATOMIC_FLAG_INIT;
    if (atomic_flag_test_and_set(&spoken)) {
        (void)sleep(LAST_WORDS_SECONDS);
        return false;
    }
    (void)alarm(LAST_WORDS_SECONDS); /* what is left of the process may hang */
    return true;
}

/* In one write, so that the lines of several ranks do not mix. `parts` ends with NULL. */
static void say(const char *const *parts)
{
    char line[2 * PLACE_SIZE], *end = line;
    for (; *parts; parts++)
        end = stpcpy(end, *parts);
    if (write(STDERR_FILENO, line, (size_t)(end - line)) < 0)
        return; /* nobody is listening */
}

static bool stack_overflowed(const siginfo_t *info, const ucontext_t *context)
{
#if defined __x86_64__
    const uintptr_t top = (uintptr_t)context->uc_mcontext.gregs[REG_RSP];
#elif defined __aarch64__
    const uintptr_t top = context->uc_mcontext.sp;
#else
    const uintptr_t top = (uintptr_t)context; /* on the signal stack: never near a fault */
#endif
    return info->si_signo == SIGSEGV && info->si_code > 0 &&
           (uintptr_t)info->si_addr - top + NEAR_STACK_BYTES < 2 * NEAR_STACK_BYTES;
}

static void describe_crash(const char *name, bool overflowed)
{
    char place[PLACE_SIZE];
    const bool in_solver = ftct_solver_activity(place, sizeof place);
    const char *cure = overflowed  ? "; keep large arrays off the stack, or raise `ulimit -s` and "
                                     "OMP_STACKSIZE"
                       : in_solver ? "; look for the bug with --guard on, or with a debugger"
                                   : "";
    say((const char *[]){"ftct: crashed with ", overflowed ? "a stack overflow" : name, " ",
                         in_solver ? place : "outside the solver's callbacks", cure, "\n", NULL});
    void *frames[MOST_FRAMES];
    backtrace_symbols_fd(frames, backtrace(frames, MOST_FRAMES), STDERR_FILENO);
}

/* The signal then takes its former course: to a core file, say, or to a sanitizer. */
static void on_crash(int number, siginfo_t *info, void *context)
{
    size_t i = 0;
    while (crashes[i].number != number)
        i++;
    if (getpid() == process && may_speak())
        describe_crash(crashes[i].name, stack_overflowed(info, context));
    (void)sigaction(number, &crashes[i].before, NULL);
    if (info->si_code <= 0 || number == SIGTRAP) /* a fault comes again by itself */
        (void)raise(number);
}

/* These calls fail only for a number that is no signal. */
void catch_crashes(void)
{
    void *frame = NULL;
    (void)backtrace(&frame, 1); /* its first call loads a library, which a handler must not do */
    process = getpid();
    const struct sigaction action = {.sa_sigaction = on_crash, .sa_flags = SA_SIGINFO | SA_ONSTACK};
    for (size_t i = 0; i < COUNT_OF(crashes); i++)
        (void)sigaction(crashes[i].number, &action, &crashes[i].before);
}

static _Noreturn void end_process(int status)
{
    for (;;)
        (void)syscall(SYS_exit_group, status);
}

/* Gives the status to end with. `call` is the function's name with its bracket. */
static int describe_exit(const char *call, int status, const char *place)
{
    char number[16];
    if (!may_speak())
        end_process(EXIT_FAILURE);
    (void)snprintf(number, sizeof number, "%d", status);
    say((const char *[]){"ftct: ", call, number, *call == '_' ? ")" : ") or STOP",
                         " ended the program ", place,
                         "; return a status such as FTCT_SOLVER_ERROR instead\n", NULL});
    return EXIT_FAILURE;
}

/* Stands in for the C library's, which Fortran's STOP calls too. A function given to atexit could
 * not change the status, and would be passed by a second worker that exits meanwhile. */
FTCT_API void exit(int status)
{
    char place[PLACE_SIZE];
    if (getpid() == process && ftct_solver_activity(place, sizeof place))
        status = describe_exit("exit(", status, place);
    const void *symbol = dlsym(RTLD_NEXT, "exit");
    void (*next_exit)(int) = NULL;
    memcpy(&next_exit, &symbol, sizeof next_exit);
    if (next_exit)
        next_exit(status);
    end_process(status);
}

/* MPI and a launch end ranks this way too, from threads of their own, while callbacks are running.
 * So only a thread that is itself in a callback is blamed. */
FTCT_API void _exit(int status) // NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
{
    char place[PLACE_SIZE];
    const bool blamed = getpid() == process && ftct_solver_activity(place, sizeof place) &&
                        strncmp(place, "in ", strlen("in ")) == 0;
    end_process(blamed ? describe_exit("_exit(", status, place) : status);
}

FTCT_API void _Exit(int status) // NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
{
    _exit(status);
}
