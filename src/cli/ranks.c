#include "src/cli/ranks.h"

#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "src/base/base.h"
#include "src/base/parse.h"

#define MPI_TIMEOUT "FTCT_MPI_TIMEOUT"

static unsigned deadline = 600; /* seconds; 0 for none */
static char last_words[256];
static struct sigaction usual_alarm;

static void give_up(int signal_number)
{
    (void)signal_number;
    (void)!write(STDERR_FILENO, last_words, strlen(last_words));
    _exit(EXIT_FAILED); /* the launcher then ends the other ranks */
}

static void begin_deadline(const char *function)
{
    (void)snprintf(last_words, sizeof last_words,
                   "ftct: %s did not return within %u s; check the launcher and the network, or "
                   "raise " MPI_TIMEOUT "\n",
                   function, deadline);
    (void)sigaction(SIGALRM, &(struct sigaction){.sa_handler = give_up}, &usual_alarm);
    (void)alarm(deadline);
}

static void end_deadline(void)
{
    (void)alarm(0);
    (void)sigaction(SIGALRM, &usual_alarm, NULL);
}

static ftct_status start_mpi(const ftct_options *options)
{
    const char *text = getenv(MPI_TIMEOUT);
    int64_t seconds = deadline;
    if (text && *text)
        FTCT_TRY(parse_integer(MPI_TIMEOUT, text, 0, INT32_MAX, &seconds));
    deadline = (unsigned)seconds;

    /* Only a plugin can call MPI beside StarPU. At the highest level, MPI takes more locks, and
     * passes over transports that lack it. */
    const char *solver = options ? ftct_options_get(options, "solver") : NULL;
    if (!(solver && strpbrk(solver, "/.")) && setenv("FTCT_MPI_THREADS", "serialized", 0) != 0)
        return ftct_fail(FTCT_NO_MEMORY, "out of memory for the environment; free some");

    begin_deadline("MPI_Init");
    const ftct_status status = ftct_start();
    end_deadline();
    return status;
}

ftct_status start_ranks(const Command *command, int argc, char **argv, Arguments *arguments)
{
    const Failure reading = failure_keep(read_arguments(command, argc, argv, arguments));
    FTCT_TRY(start_mpi(arguments->options));
    return ftct_agree(failure_raise(&reading));
}

void finish_ranks(void)
{
    begin_deadline("MPI_Finalize");
    ftct_finish();
    end_deadline();
}
