/* ftct_plan_simulate: times the solver here, models a round, and replays it in a child process. */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "src/base/base.h"
#include "src/plan/round_steps.h"
#include "src/runtime/simulation/replay.h"
#include "src/runtime/simulation/round_model.h"

enum { MOST_MESSAGES = 1 << 21 };

/* Each rank has a link of its own to a switch that never blocks, so a message crosses two. */
#define DEFAULT_PLATFORM                                                                  \
    "<?xml version='1.0'?>\n"                                                             \
    "<!DOCTYPE platform SYSTEM 'https://simgrid.org/simgrid.dtd'>\n"                      \
    "<platform version='4.1'><cluster id='ftct' prefix='host' suffix='' radical='0-%d'\n" \
    "speed='1Gf' bw='100Gbps' lat='0.5us' sharing_policy='SPLITDUPLEX'/></platform>\n"

/* In memory that the child shares with its parent. */
typedef struct {
    bool done;
    Failure failure;
    double seconds;
} Answer;

static ftct_status fail_system(const char *what)
{
    return ftct_fail(FTCT_RUNTIME_ERROR, "cannot %s for SimGrid: %s; free some resources", what,
                     strerror(errno));
}

static ftct_status read_platform(const char *path, bool *sets_model)
{
    struct stat facts;
    if (stat(path, &facts) == 0 && !S_ISREG(facts.st_mode))
        return ftct_fail(FTCT_BAD_INPUT, "%s is no plain file; name a SimGrid platform", path);
    FILE *stream = fopen(path, "re");
    if (!stream)
        return ftct_fail(FTCT_BAD_INPUT, "cannot open the platform %s: %s; check its path", path,
                         strerror(errno));
    /* A platform's settings come before its hosts. */
    char start[1 << 14] = "";
    start[fread(start, 1, sizeof start - 1, stream)] = '\0';
    *sets_model = strstr(start, "network/") != NULL;
    return fclose(stream) == 0 ? FTCT_OK : fail_system("read the platform");
}

static ftct_status replay_on_default(Activities *graph, double *seconds)
{
    const int file = memfd_create("platform", 0);
    if (file < 0 || dprintf(file, DEFAULT_PLATFORM, graph->ranks - 1) < 0)
        return fail_system("write the platform");
    char path[64];
    (void)snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    return replay(graph, path, false, seconds);
}

static _Noreturn void be_child(Activities *graph, const char *platform, bool sets_model, int log,
                               Answer *answer)
{
    /* These only keep an orphan or an abort from leaving something behind. */
    (void)prctl(PR_SET_PDEATHSIG, SIGKILL);
    (void)setrlimit(RLIMIT_CORE, &(struct rlimit){0});
    ftct_status status = FTCT_OK;
    if (dup2(log, STDOUT_FILENO) < 0 || dup2(log, STDERR_FILENO) < 0)
        status = fail_system("open a log");
    else if (platform)
        status = replay(graph, platform, sets_model, &answer->seconds);
    else
        status = replay_on_default(graph, &answer->seconds);
    answer->failure = failure_keep(status);
    answer->done = true;
    _exit(0);
}

/* Passes on the first line of what SimGrid said before it aborted. */
static ftct_status explain_abort(int log, const char *platform)
{
    char text[600] = "";
    const ssize_t length = pread(log, text, sizeof text - 1, 0);
    text[MAX(length, 0)] = '\0';
    char *line = text + strspn(text, "\n ");
    line[strcspn(line, "\n")] = '\0';
    if (platform)
        return ftct_fail(FTCT_BAD_INPUT, "SimGrid cannot use %s (%s); mend that file", platform,
                         *line ? line : "it gave no reason");
    return ftct_fail(FTCT_RUNTIME_ERROR, "SimGrid stopped (%s); simulate fewer ranks",
                     *line ? line : "it may have run out of memory");
}

static ftct_status await_child(pid_t child, int log, const char *platform, const Answer *answer)
{
    if (child < 0)
        return fail_system("start a process");
    while (waitpid(child, NULL, 0) < 0 && errno == EINTR)
        continue;
    return answer->done ? failure_raise(&answer->failure) : explain_abort(log, platform);
}

static ftct_status replay_apart(Activities *graph, const char *platform, bool sets_model,
                                double *seconds)
{
    Answer *answer =
        mmap(NULL, sizeof *answer, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (answer == MAP_FAILED)
        return fail_system("share memory");
    const int log = memfd_create("simgrid", MFD_CLOEXEC);
    ftct_status status = log < 0 ? fail_system("open a log") : FTCT_OK;
    if (status == FTCT_OK) {
        const pid_t child = fork();
        if (child == 0)
            be_child(graph, platform, sets_model, log, answer);
        status = await_child(child, log, platform, answer);
        *seconds = answer->seconds;
        (void)close(log);
    }
    (void)munmap(answer, sizeof *answer);
    return status;
}

static ftct_status check_request(const ftct_plan *plan)
{
    const Settings *settings = &plan->problem.settings;
    FTCT_TRY(replay_check());
    if (settings->compression > 0 || settings->partial_combinations > 0)
        return ftct_fail(FTCT_BAD_INPUT, "--simulate has no model of %s; leave out one of the two",
                         settings->compression > 0 ? "--compress" : "--partial-combinations");
    if (plan->problem.solver->parallel)
        return ftct_fail(FTCT_BAD_INPUT,
                         "--simulate has no model of the messages inside the solver %s, which is "
                         "itself parallel; leave out --simulate",
                         plan->problem.solver->name);
    size_t messages = 0;
    for (int rank = 0; rank < plan->ranks; rank++)
        messages += plan->shares[rank].messages;
    if (messages > MOST_MESSAGES)
        return ftct_fail(FTCT_BAD_INPUT,
                         "a combination has %zu messages, and at most %d can be simulated; give "
                         "fewer --ranks",
                         messages, MOST_MESSAGES);
    return FTCT_OK;
}

/* Steps that the options give are taken even if a run would refuse them as unstable, since their
 * length does not change what they cost. */
static ftct_status count_steps(const ftct_plan *plan, int64_t *steps, double *dt)
{
    Problem problem = plan->problem;
    const int64_t given = problem.solver->advance ? MAX(problem.settings.steps, 0) : 0;
    if (given > 0)
        problem.settings.steps = 0;
    FTCT_TRY(problem_prepare(&problem));
    if (given > 0)
        problem.steps = given;
    *steps = round_steps_plan(&problem, 0).last_step;
    *dt = problem.steps > 0 ? problem.settings.end_time / (double)problem.steps : 0;
    return FTCT_OK;
}

ftct_status ftct_plan_simulate(const ftct_plan *plan, const char *platform, int64_t *steps,
                               double *seconds, double *efficiency)
{
    bool sets_model = false;
    double dt = 0;
    Calibration rates;
    FTCT_TRY(check_request(plan));
    if (platform)
        FTCT_TRY(read_platform(platform, &sets_model));
    FTCT_TRY(count_steps(plan, steps, &dt));
    FTCT_TRY(calibrate(plan, *steps, dt, &rates));

    Activities graph;
    ftct_status status = round_model_create(plan, &rates, *steps, &graph);
    if (status == FTCT_OK)
        status = replay_apart(&graph, platform, sets_model, seconds);
    activities_clear(&graph);
    FTCT_TRY(status);
    *efficiency = round_model_alone(plan, &rates, *steps) / plan->ranks / *seconds;
    return FTCT_OK;
}
