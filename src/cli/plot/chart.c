#include "src/cli/plot/chart.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "src/base/base.h"
#include "src/base/paths.h"
#include "src/base/text.h"
#include "src/base/whole_file.h"

static ftct_status find_terminal(const char *path, const char **terminal)
{
    if (path_ends_in(path, ".svg"))
        *terminal = "svg font 'sans-serif,13'";
    else if (path_ends_in(path, ".png"))
        *terminal = "pngcairo font 'sans,10'";
    else
        return ftct_fail(FTCT_BAD_INPUT, "cannot draw %s; give a name that ends in .svg or .png",
                         path);
    return FTCT_OK;
}

static ftct_status system_failure(void)
{
    return ftct_fail(FTCT_IO_ERROR, "cannot pass a chart to gnuplot: %s; free some space in /tmp",
                     strerror(errno));
}

/* Gives 0 or an errno. No shell and no start-up file of gnuplot has a say. */
static int start_gnuplot(const int descriptors[3], pid_t *child)
{
    char name[] = "gnuplot";
    char defaults[] = "--default-settings";
    char script[] = "/dev/stdin"; /* as a file, so that the first error ends it */
    char *const arguments[] = {name, defaults, script, NULL};
    posix_spawn_file_actions_t actions;
    int error = posix_spawn_file_actions_init(&actions);
    if (error)
        return error;
    for (int target = 0; target < 3 && !error; target++)
        error = posix_spawn_file_actions_adddup2(&actions, descriptors[target], target);
    if (!error)
        error = posix_spawnp(child, name, &actions, NULL, arguments, environ);
    (void)posix_spawn_file_actions_destroy(&actions);
    return error;
}

/* gnuplot overlooks a full disk, so the picture passes through us. */
static bool copy_picture(int source, FILE *picture)
{
    char bytes[BUFSIZ];
    for (;;) {
        const ssize_t count = read(source, bytes, sizeof bytes);
        if (count == 0 || (count < 0 && errno != EINTR))
            return count == 0;
        if (count > 0 && picture)
            (void)fwrite(bytes, 1, (size_t)count, picture); /* whole_file_end checks */
    }
}

static ftct_status report_complaint(FILE *log)
{
    char line[400];
    char last[sizeof line] = "it gave no reason";
    (void)fseek(log, 0, SEEK_SET);
    while (fgets(line, sizeof line, log))
        if (line[0] != '\n')
            (void)snprintf(last, sizeof last, "%.*s", (int)strcspn(line, "\n"), line);
    return ftct_fail(FTCT_RUNTIME_ERROR,
                     "gnuplot failed: %s; install gnuplot 5 or later, with cairo for .png", last);
}

/* Without a `picture`, the output is dropped. */
static ftct_status run_gnuplot(FILE *script, FILE *log, FILE *picture)
{
    int ends[2];
    if (fflush(script) != 0 || ferror(script) || fseek(script, 0, SEEK_SET) != 0 ||
        pipe2(ends, O_CLOEXEC) != 0)
        return system_failure();
    pid_t child = 0;
    const int error = start_gnuplot((int[]){fileno(script), ends[1], fileno(log)}, &child);
    (void)close(ends[1]);
    const bool copied = copy_picture(ends[0], picture);
    (void)close(ends[0]);
    if (error)
        return ftct_fail(FTCT_BAD_INPUT, "cannot run gnuplot, which draws the charts: %s; %s",
                         strerror(error), "install it (gnuplot-nox on Debian and Ubuntu)");
    int outcome = 0;
    while (waitpid(child, &outcome, 0) < 0 && errno == EINTR)
        continue;
    return copied && outcome == 0 ? FTCT_OK : report_complaint(log);
}

typedef struct {
    const char *terminal;
    int width, height;
    ChartScript *write_script; /* NULL only tries the terminal */
    const void *context;
} Chart;

static ftct_status render(const Chart *chart, FILE *picture)
{
    FILE *script = tmpfile();
    FILE *log = script ? tmpfile() : NULL;
    ftct_status status = log ? FTCT_OK : system_failure();
    if (log) {
        (void)fprintf(script, "set encoding utf8\n");
        (void)fprintf(script, "set terminal %s size %d,%d noenhanced background 'white'\n",
                      chart->terminal, chart->width, chart->height);
        if (chart->write_script)
            chart->write_script(script, chart->context);
        status = run_gnuplot(script, log, picture);
        (void)fclose(log);
    }
    if (script)
        (void)fclose(script);
    return status;
}

ftct_status chart_check(const char *path)
{
    Chart chart = {.width = 100, .height = 100};
    FTCT_TRY(find_terminal(path, &chart.terminal));
    FTCT_TRY(whole_file_check(path));
    return render(&chart, NULL) == FTCT_OK ? FTCT_OK : FTCT_BAD_INPUT;
}

ftct_status chart_draw(const char *path, int width, int height, ChartScript *write_script,
                       const void *context)
{
    Chart chart = {NULL, width, height, write_script, context};
    FTCT_TRY(find_terminal(path, &chart.terminal));
    WholeFile file;
    FTCT_TRY(whole_file_begin(&file, path));
    return whole_file_end(&file, render(&chart, file.stream), false);
}

double chart_whole_tick_step(double most)
{
    enum { MOST_STEPS = 6 };
    double step = 1;
    for (int i = 0; most > MOST_STEPS * step; i++)
        step *= i % 3 == 1 ? 2.5 : 2;
    return step;
}

/* Octal escapes hide quotes, backquotes and macros. Digits follow suit, since an escape would
 * swallow them. */
void chart_quote(FILE *script, const char *text)
{
    (void)fputc('"', script);
    for (bool escaping = false; *text;) {
        const size_t length = printable_length(text);
        const unsigned char first = (unsigned char)*text;
        escaping = length == 1 && (isdigit(first) ? escaping : ispunct(first) != 0);
        if (escaping)
            (void)fprintf(script, "\\%03o", first);
        else if (length > 0)
            (void)fwrite(text, 1, length, script);
        else
            (void)fputc(isspace(first) ? ' ' : '?', script);
        text += MAX(length, 1);
    }
    (void)fputc('"', script);
}
