/* Makes a program of any plugin: link the two, and give it the flags of `ftct run` as
 * "--name value". */
#include <stdio.h>
#include <string.h>

#include "main.h"

static ftct_status read_flags(char **flags, ftct_options *options)
{
    for (; flags[0]; flags += 2) {
        if (strncmp(flags[0], "--", 2) != 0 || !flags[1])
            return ftct_fail(FTCT_BAD_INPUT, "cannot read '%s'; give --name value", flags[0]);
        FTCT_TRY(ftct_options_set(options, flags[0] + 2, flags[1]));
    }
    return FTCT_OK;
}

static ftct_status set_up(char **flags, ftct_options **options, ftct_solver **solver)
{
    FTCT_TRY(ftct_options_create(options));
    FTCT_TRY(read_flags(flags, *options));
    FTCT_TRY(ftct_solver_create(solver));
    return ftct_plugin(*options, *solver);
}

static void warn(void *user, const char *warning)
{
    (void)user;
    fprintf(stderr, "%s\n", warning);
}

int main(int argc, char **argv)
{
    ftct_options *options = NULL;
    ftct_solver *solver = NULL;
    ftct_run *run = NULL;
    ftct_status status = ftct_start();
    if (status == FTCT_OK)
        status = ftct_agree(set_up(argv + (argc > 0), &options, &solver));
    if (status == FTCT_OK)
        status = ftct_run_create(options, solver, &run);
    if (status == FTCT_OK) {
        ftct_run_set_notice(run, warn, NULL);
        status = simulate(run);
    }
    if (status != FTCT_OK && ftct_rank() == 0)
        fprintf(stderr, "%s\n", ftct_message());
    ftct_run_free(run);
    ftct_solver_free(solver);
    ftct_options_free(options);
    ftct_finish();
    return status == FTCT_OK ? 0 : status == FTCT_BAD_INPUT ? 2 : 1;
}
