/* ftct launch: a run that survives the death of ranks. */
#include <limits.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "src/base/base.h"
#include "src/cli/arguments.h"
#include "src/cli/commands.h"
#include "src/cli/signals.h"

static ftct_launch *_Atomic running;

static void request_stop(int signal_number)
{
    (void)signal_number;
    ftct_launch *launch = running;
    if (launch)
        ftct_launch_stop(launch);
}

static void print_notice(void *user, const char *sentence)
{
    (void)user;
    (void)fprintf(stderr, "ftct: %s\n", sentence);
}

/* `words` are those after "--": "run ..." for this program, or another program. */
static ftct_status launch_words(ftct_launch *launch, char **words, int *outcome)
{
    size_t count = 0;
    while (words && words[count])
        count++;
    const char **command = NULL;
    FTCT_TRY(ALLOCATE(command, count + 2));
    char self[PATH_MAX] = "";
    const bool own = count > 0 && strcmp(words[0], "run") == 0;
    if (own)
        command[0] = readlink("/proc/self/exe", self, sizeof self - 1) > 0 ? self : "ftct";
    for (size_t i = 0; i < count; i++)
        command[i + own] = words[i];

    ftct_launch_set_notice(launch, print_notice, NULL);
    running = launch;
    catch_stop_signals(request_stop);
    (void)signal(SIGPIPE, SIG_IGN); /* a closed pipe must not prevent the cleaning up */
    const ftct_status status = ftct_launch_run(launch, command, outcome);
    running = NULL;
    free(command);
    return status;
}

static ftct_status set_flags(ftct_launch *launch, const Flag *flags, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (*flags[i].value)
            FTCT_TRY(ftct_launch_set(launch, flags[i].name,
                                     flags[i].argument ? *flags[i].value : "yes"));
    return FTCT_OK;
}

int command_launch(int argc, char **argv)
{
    const char *values[7] = {0};
    const Flag flags[COUNT_OF(values)] = {
        {"ranks", 'n', "N", "start this many ranks", &values[0]},
        {"launcher", 0, "COMMAND", "MPI's launcher, with its arguments (" FTCT_MPIEXEC ")",
         &values[1]},
        {"timeout", 0, "SECONDS", "a rank that is silent this long is dead (10)", &values[2]},
        {"replace", 0, NULL, "start a new rank for each that dies", &values[3]},
        {"tries", 0, "N", "give up when this many jobs in a row die within a round (8)",
         &values[4]},
        {"scratch", 0, "DIR", "keep working files here, where every host must see them",
         &values[5]},
        {"address", 0, "ADDRESS", "how other hosts reach this one (its host name)", &values[6]},
    };
    const Command command = {
        .usage = "launch -n N [OPTION]... -- run [FILE] [OPTION]...",
        .summary = "Start N ranks, and see the run through the death of some. In place of 'run',\n"
                   "any program that links libftct will do.",
        .examples = "  ftct launch -n 4 -- run --level 20 --truncation 5\n"
                    "  ftct launch -n 64 --launcher 'mpirun --hostfile hosts' -- run problem.ini\n"
                    "  ftct launch -n 4 --replace -- ./heat\n",
        .flags = flags,
        .flag_count = COUNT_OF(flags),
        .takes_command = true};
    Arguments arguments = {0};
    ftct_status status = read_arguments(&command, argc, argv, &arguments);
    if (status == FTCT_OK && arguments.help)
        print_help(&command);
    if (status != FTCT_OK || arguments.help)
        return exit_status(status, true);

    ftct_launch *launch = NULL;
    int outcome = EXIT_DONE;
    status = ftct_launch_create(&launch);
    if (status == FTCT_OK)
        status = set_flags(launch, flags, COUNT_OF(flags));
    if (status == FTCT_OK)
        status = launch_words(launch, arguments.rest, &outcome);
    ftct_launch_free(launch);
    return status == FTCT_OK ? outcome : exit_status(status, true);
}
