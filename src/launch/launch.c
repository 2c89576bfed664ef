#include "src/launch/launch.h"

#include <string.h>

#include "src/base/base.h"
#include "src/base/parse.h"

enum { MOST_RANKS = 1000000, MOST_TRIES = 1000000, DEFAULT_TRIES = 8 };
static const double default_timeout = 10, least_timeout = 0.2, most_timeout = 86400;

ftct_status ftct_launch_create(ftct_launch **launch)
{
    FTCT_TRY(ALLOCATE(*launch, 1));
    (*launch)->timeout = default_timeout;
    (*launch)->tries = DEFAULT_TRIES;
    return FTCT_OK;
}

void ftct_launch_free(ftct_launch *launch)
{
    if (!launch)
        return;
    argv_clear(&launch->launcher);
    free(launch->scratch);
    free(launch->address);
    free(launch);
}

static ftct_status set_count(const char *flag, const char *value, int most, int *count)
{
    int64_t integer = 0;
    FTCT_TRY(parse_integer(flag, value, 1, most, &integer));
    *count = (int)integer;
    return FTCT_OK;
}

static ftct_status set_text(const char *flag, const char *value, char **text)
{
    if (!*value)
        return ftct_fail(FTCT_BAD_INPUT, "%s is empty; give it a value or leave it out", flag);
    free(*text);
    return format_text(text, "%s", value);
}

static ftct_status set_launcher(ftct_launch *launch, const char *value)
{
    argv_clear(&launch->launcher);
    ftct_status status = argv_split(&launch->launcher, value);
    if (status == FTCT_OK && launch->launcher.count == 0)
        status = ftct_fail(FTCT_BAD_INPUT, "--launcher is empty; give a command such as mpirun");
    if (status != FTCT_OK)
        argv_clear(&launch->launcher);
    return status;
}

static ftct_status set_timeout(ftct_launch *launch, const char *value)
{
    double seconds = 0;
    FTCT_TRY(parse_number("--timeout", value, &seconds));
    if (seconds < least_timeout || seconds > most_timeout)
        return ftct_fail(FTCT_BAD_INPUT, "--timeout is %s; give from %g to %g seconds", value,
                         least_timeout, most_timeout);
    launch->timeout = seconds;
    return FTCT_OK;
}

static ftct_status set_replace(ftct_launch *launch, const char *value)
{
    static const char *const answers[] = {"no", "yes"};
    size_t answer = 0;
    FTCT_TRY(parse_choice("--replace", value, answers, COUNT_OF(answers), &answer));
    launch->replace = answer == 1;
    return FTCT_OK;
}

ftct_status ftct_launch_set(ftct_launch *launch, const char *name, const char *value)
{
    enum { RANKS, LAUNCHER, TIMEOUT, TRIES, SCRATCH, ADDRESS, REPLACE };
    static const char *const names[] = {"ranks",   "launcher", "timeout", "tries",
                                        "scratch", "address",  "replace"};
    size_t setting = 0;
    FTCT_TRY(parse_choice("the setting of a launch", name, names, COUNT_OF(names), &setting));
    switch (setting) {
    case RANKS:
        return set_count("--ranks", value, MOST_RANKS, &launch->ranks);
    case LAUNCHER:
        return set_launcher(launch, value);
    case TIMEOUT:
        return set_timeout(launch, value);
    case TRIES:
        return set_count("--tries", value, MOST_TRIES, &launch->tries);
    case SCRATCH:
        return set_text("--scratch", value, &launch->scratch);
    case ADDRESS:
        return set_text("--address", value, &launch->address);
    default:
        return set_replace(launch, value);
    }
}

void ftct_launch_set_notice(ftct_launch *launch, ftct_notice_fn *notice, void *user)
{
    launch->notice = notice;
    launch->user = user;
}

void ftct_launch_stop(ftct_launch *launch)
{
    launch->stop_requests++;
}
