/* ftct run: solve a problem. */
#include <stdio.h>

#include "src/base/base.h"
#include "src/base/whole_file.h"
#include "src/cli/arguments.h"
#include "src/cli/commands.h"
#include "src/cli/plot/chart.h"
#include "src/cli/plot/slice_plot.h"
#include "src/cli/ranks.h"
#include "src/cli/run/progress.h"
#include "src/cli/run/summary.h"
#include "src/cli/signals.h"

typedef struct {
    const char *json, *quiet, *plot, *slice, *write_scheme;
    bool speaks;
    Arguments arguments;
    ftct_solver *solver;
    ftct_run *run;
} Invocation;

static void warn(void *unused, const char *sentence)
{
    (void)unused;
    (void)fprintf(stderr, "ftct: %s\n", sentence);
}

static ftct_status solve(Invocation *invocation)
{
    ftct_run *run = invocation->run;
    Progress progress = progress_start();
    if (invocation->speaks && !invocation->quiet)
        ftct_run_set_progress(run, progress_show, &progress);
    ftct_run_set_notice(run, warn, NULL);
    const ftct_status status = finish_unless_stopped(run);
    ftct_run_set_progress(run, NULL, NULL);
    progress_end(&progress);
    return status;
}

static ftct_status prepare(Invocation *invocation)
{
    if (invocation->arguments.help)
        return FTCT_OK;
    if (invocation->slice && !invocation->plot)
        return ftct_fail(FTCT_BAD_INPUT, "--slice picks what --plot draws; add --plot FILE.svg");
    if (invocation->plot && invocation->speaks)
        FTCT_TRY(chart_check(invocation->plot));
    if (invocation->write_scheme && invocation->speaks)
        FTCT_TRY(whole_file_check(invocation->write_scheme));
    return ftct_solver_load(invocation->arguments.options, &invocation->solver);
}

static ftct_status draw(const Invocation *invocation)
{
    double ranks_lost = 0; /* one of them may have died while drawing */
    if (invocation->speaks &&
        ftct_run_figure(invocation->run, "ranks_lost", &ranks_lost) == FTCT_OK && ranks_lost > 0)
        whole_file_sweep(invocation->plot);
    return plot_run(invocation->run, invocation->solver, invocation->slice, invocation->plot,
                    invocation->speaks);
}

/* A file that fails must not cost the report. */
static ftct_status show_result(const Invocation *invocation)
{
    ftct_status status = invocation->plot ? draw(invocation) : FTCT_OK;
    if (!invocation->speaks)
        return status;
    if (status == FTCT_OK && invocation->write_scheme)
        status = ftct_scheme_write(ftct_run_scheme(invocation->run), invocation->write_scheme);
    FTCT_TRY(print_report(invocation->run, invocation->json));
    return status;
}

static ftct_status carry_out(const Command *command, int argc, char **argv, Invocation *invocation)
{
    stop_runs_on_signals();
    const ftct_status started = start_ranks(command, argc, argv, &invocation->arguments);
    invocation->speaks = ftct_rank() == 0;
    FTCT_TRY(started);
    FTCT_TRY(ftct_agree(prepare(invocation)));
    if (invocation->arguments.help) {
        if (invocation->speaks)
            print_help_with_solver(command, invocation->arguments.options);
        return FTCT_OK;
    }

    ftct_options *options = invocation->arguments.options;
    FTCT_TRY(ftct_run_create(options, invocation->solver, &invocation->run));
    FTCT_TRY(plot_check_slice(invocation->run, invocation->slice));
    if (invocation->speaks) {
        print_ignored(options);
        (void)print_notes(invocation->run); /* the report has them too */
    }
    const Failure outcome = failure_keep(solve(invocation));
    double met = 0; /* a run that has only missed its tolerance has a result to show */
    if (outcome.status == FTCT_OK ||
        ftct_run_figure(invocation->run, "tolerance_met", &met) == FTCT_OK)
        FTCT_TRY(show_result(invocation));
    return failure_raise(&outcome);
}

int command_run(int argc, char **argv)
{
    Invocation invocation = {.speaks = true};
    const Flag flags[] = {
        {"json", 0, NULL, "print the report as one JSON object", &invocation.json},
        {"quiet", 'q', NULL, "show no progress", &invocation.quiet},
        {"plot", 0, "FILE.svg", PLOT_HELP, &invocation.plot},
        {"slice", 0, "AXES", SLICE_HELP, &invocation.slice},
        {"write-scheme", 0, "FILE.json",
         "save the scheme, such as one that --tolerance chose, for --scheme",
         &invocation.write_scheme},
    };
    const Command command = {
        .usage = "run [FILE] [OPTION]...",
        .summary = "Solves a problem, alone or under mpirun or srun. FILE is a parameter file, "
                   "which flags\noverride. With no arguments: the paper's first experiment.",
        .examples = "  ftct run\n"
                    "  ftct run --lmin 3,2,4 --lmax 7,6,8 --velocity 1,-0.5,0.25 --output u.h5\n"
                    "  ftct run --level 12 --truncation 3 --lose 1:4,4,4 --json\n"
                    "  mpirun -n 2 ftct run --faults weibull:1:0.7 --seed 3\n",
        .flags = flags,
        .flag_count = COUNT_OF(flags),
        .takes_options = true};

    const ftct_status status = carry_out(&command, argc, argv, &invocation);
    const int result = exit_status(status, invocation.speaks || ftct_ranks() == 1);
    ftct_run_free(invocation.run);
    ftct_solver_free(invocation.solver);
    ftct_options_free(invocation.arguments.options);
    finish_ranks();
    return result;
}
