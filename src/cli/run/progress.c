#include "src/cli/run/progress.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "src/base/base.h"

enum { WIDEST_BAR = 40, TEXT_BESIDE_BAR = 40 };

typedef struct {
    char text[32];
} Duration;

static Duration duration_text(double seconds)
{
    Duration duration;
    if (seconds < 120)
        (void)snprintf(duration.text, sizeof duration.text, "%.0f s", ceil(seconds));
    else if (seconds < 7200)
        (void)snprintf(duration.text, sizeof duration.text, "%.0f min", seconds / 60);
    else
        (void)snprintf(duration.text, sizeof duration.text, "%.1f h", seconds / 3600);
    return duration;
}

Progress progress_start(void)
{
    const char *terminal = getenv("TERM");
    const bool dumb = terminal && strcmp(terminal, "dumb") == 0;
    const double now = seconds_now();
    return (Progress){
        .on_terminal = isatty(STDERR_FILENO) && !dumb, .started = now, .last_shown = now};
}

static void draw_bar(double done, const char *left)
{
    struct winsize window = {0};
    const bool sized = ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0;
    const int width = sized ? MIN(MAX(window.ws_col - TEXT_BESIDE_BAR, 4), WIDEST_BAR) : WIDEST_BAR;
    char bar[WIDEST_BAR + 1] = "";
    for (int i = 0; i < width; i++)
        bar[i] = i < done * width ? '#' : '.';
    (void)fprintf(stderr, "\r[%s] %3.0f%%  %s left\033[K", bar, 100 * done, left);
}

void progress_show(void *user, const ftct_run *run, double done)
{
    Progress *progress = user;
    const double now = seconds_now(), pause = now - progress->last_shown;
    const size_t grids = ftct_scheme_grid_count(ftct_run_scheme(run));
    if (progress->grids > 0 && progress->grids != grids) { /* a tolerance has changed the scheme */
        progress->started = now;
        progress->tenths_shown = 0;
        progress->starts_again = true;
    }
    progress->grids = grids;
    if (done <= 0 || pause < (progress->on_terminal ? 0.1 : 0.5))
        return;
    if (progress->starts_again) {
        progress_end(progress);
        (void)fprintf(stderr, "ftct: trying a scheme of %zu grids, from the start\n", grids);
        progress->starts_again = false;
        progress->last_shown = now;
    }
    const Duration left = duration_text((now - progress->started) * (1 - done) / done);
    const int tenths = (int)(10 * done);
    if (progress->on_terminal) {
        draw_bar(done, left.text);
        progress->has_drawn = true;
    } else if (tenths > progress->tenths_shown || pause > 600) {
        (void)fprintf(stderr, "ftct: %3.0f%% done, combined at time %g, about %s left\n",
                      100 * done, ftct_run_time(run), left.text);
        progress->tenths_shown = tenths;
    } else {
        return;
    }
    progress->last_shown = now;
}

void progress_end(const Progress *progress)
{
    if (progress->has_drawn)
        (void)fputs("\r\033[K", stderr);
}
