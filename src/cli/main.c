/* The program: picks a command, or says how to. */
#include <signal.h>
#include <stdio.h>
#include <string.h>

#include "src/base/base.h"
#include "src/base/names.h"
#include "src/cli/arguments.h"
#include "src/cli/commands.h"
#include "src/cli/crashes.h"

typedef struct {
    const char *name;
    int (*run)(int argc, char **argv);
    const char *summary;
} CommandEntry;

static const CommandEntry commands[] = {
    {"run", command_run, "solve a problem, alone or under mpirun or srun"},
    {"scheme", command_scheme, "show grids, coefficients, memory and predictions"},
    {"launch", command_launch, "start ranks, and see the run through the death of some"},
    {"study", command_study, "repeat runs over fault rates, policies, schedulers or cores"},
    {"eval", command_eval, "evaluate a saved solution at points or on a full grid"},
    {"bench", command_bench, "measure the kernels and the combination beside baselines"},
    {NULL, NULL, NULL},
};

static void print_overview(FILE *stream)
{
    (void)fputs("Usage: ftct COMMAND [OPTION]...\n\n"
                "Solves high-dimensional time-dependent PDEs by the fault-tolerant sparse grid\n"
                "combination technique.\n\nCommands:\n",
                stream);
    for (const CommandEntry *command = commands; command->name; command++)
        (void)fprintf(stream, "  %-8s %s\n", command->name, command->summary);
    (void)fputs("\nOptions:\n"
                "  -h, --help     show this help; `ftct COMMAND --help` shows a command's\n"
                "  -V, --version  show the version\n\n"
                "Examples:\n"
                "  ftct run\n"
                "  mpirun -n 2 ftct run --level 16 --faults exponential:0.5 --json\n"
                "  ftct scheme --lmin 3,2,4 --lmax 7,6,8\n\n"
                "Exit status: 0 done, 1 the run failed, 2 bad usage or input.\n",
                stream);
}

static const CommandEntry *command_named(const char *name)
{
    for (const CommandEntry *command = commands; command->name; command++)
        if (strcmp(command->name, name) == 0)
            return command;
    return NULL;
}

static ftct_status refuse_command(const char *word)
{
    Suggestion suggestion = {.word = word + strspn(word, "-")};
    char names[MESSAGE_SIZE / 8] = "";
    for (const CommandEntry *command = commands; command->name; command++) {
        suggestion_offer_loosely(&suggestion, command->name);
        list_append(names, sizeof names, command->name);
    }
    if (word[0] == '-')
        return ftct_fail(FTCT_BAD_INPUT, "unknown flag %s here; a command comes first: one of %s",
                         word, names);
    if (suggestion.best)
        return ftct_fail(FTCT_BAD_INPUT, "unknown command '%s'; did you mean '%s'?", word,
                         suggestion.best);
    return ftct_fail(FTCT_BAD_INPUT, "unknown command '%s'; choose one of %s", word, names);
}

static bool asks_for(const char *word, const char *flag, const char *letter)
{
    return strcmp(word, flag) == 0 || strcmp(word, flag + strlen("--")) == 0 ||
           strcmp(word, letter) == 0;
}

/* What the program itself says about `word`, which is NULL if there are no arguments. */
static int answer(const char *word)
{
    /* Starting MPI only picks who speaks; where it fails, all do. */
    const bool speaks = ftct_start() != FTCT_OK || ftct_rank() == 0;
    ftct_status status = FTCT_OK;
    if (!word) {
        if (speaks)
            print_overview(stderr);
        status = ftct_fail(FTCT_BAD_INPUT, "no command was given; try `ftct run`");
    } else if (asks_for(word, "--help", "-h")) {
        if (speaks)
            print_overview(stdout);
    } else if (asks_for(word, "--version", "-V")) {
        if (speaks)
            printf("ftct %s\n", ftct_version());
    } else {
        status = refuse_command(word);
    }
    const int result = exit_status(status, speaks);
    ftct_finish();
    return result;
}

int main(int argc, char **argv)
{
    catch_crashes();
    (void)signal(SIGXFSZ, SIG_IGN); /* a write past a size limit should fail, not kill */
    if (argc < 2)
        return answer(NULL);
    if (argc == 3 && asks_for(argv[1], "--help", "-h")) { /* as `ftct COMMAND --help` */
        static char help[] = "--help";
        argv[1] = argv[2];
        argv[2] = help;
    }
    const CommandEntry *command = command_named(argv[1]);
    if (!command)
        return answer(argv[1]);
    if (argc > 2 && strcmp(argv[2], "--version") == 0)
        return answer(argv[2]);
    return command->run(argc - 1, argv + 1);
}
