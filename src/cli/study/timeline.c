#include "src/cli/study/timeline.h"

#include <errno.h>
#include <jansson.h>
#include <math.h>
#include <string.h>

#include "src/base/base.h"
#include "src/cli/plot/chart.h"

/* In pixels. */
enum { WIDTH = 960, ROW_HEIGHT = 14, MOST_ROWS_HEIGHT = 256, TITLE_HEIGHT = 30, MARGINS = 90 };

enum { SOLVE, START, HIERARCHISE, SUM, FAILED, COLOUR_COUNT };

static const struct {
    const char *name, *colour;
    const char *kinds; /* of task */
} legend[COLOUR_COUNT] = {[SOLVE] = {"solve", "#0072b2", "block halo"},
                          [START] = {"fill, sample", "#009e73", "fill sample"},
                          [HIERARCHISE] = {"hierarchise", "#e69f00", "hierarchise"},
                          [SUM] = {"sum, measure", "#cc79a7", ""},
                          [FAILED] = {"failed", "#000000", "discard"}};

typedef struct {
    Panel *panel;
    double pixel;                   /* in seconds */
    double by_colour[COLOUR_COUNT]; /* the seconds in the latest stretch */
} Reading;

static int colour_of(const json_t *event)
{
    const char *kind = json_string_value(json_object_get(event, "cat"));
    if (json_is_true(json_object_get(json_object_get(event, "args"), "failed")))
        return FAILED;
    for (int colour = 0; kind && colour < COLOUR_COUNT; colour++)
        if (strstr(legend[colour].kinds, kind))
            return colour;
    return SUM;
}

/* Short tasks within a pixel become one stretch, in the colour that has most of its time. */
static ftct_status add_task(Reading *reading, Stretch task)
{
    Panel *panel = reading->panel;
    panel->first_start = fmin(panel->first_start, task.start);
    Stretch *last = panel->count > 0 ? &panel->stretches[panel->count - 1] : NULL;
    if (last && last->row == task.row &&
        task.start + task.seconds < last->start + 2 * reading->pixel) {
        last->seconds += task.seconds;
        reading->by_colour[task.colour] += task.seconds;
        if (reading->by_colour[task.colour] > reading->by_colour[last->colour])
            last->colour = task.colour;
        return FTCT_OK;
    }
    FTCT_TRY(RESERVE(panel->stretches, panel->capacity, panel->count + 1));
    panel->stretches[panel->count++] = task;
    memset(reading->by_colour, 0, sizeof reading->by_colour);
    reading->by_colour[task.colour] = task.seconds;
    return FTCT_OK;
}

/* A trace has an event a line. Each worker's name comes first, and then its tasks in their order.
 */
static ftct_status read_line(Reading *reading, const char *line)
{
    json_t *event = json_loads(line, JSON_DISABLE_EOF_CHECK, NULL);
    const char *name = json_string_value(json_object_get(event, "name"));
    const json_t *length = json_object_get(event, "dur");
    ftct_status status = FTCT_OK;
    if (name && strcmp(name, "thread_name") == 0)
        reading->panel->rows++;
    else if (length)
        status = add_task(reading,
                          (Stretch){.row = reading->panel->rows - 1,
                                    .colour = colour_of(event),
                                    .start = 1e-6 * json_number_value(json_object_get(event, "ts")),
                                    .seconds = 1e-6 * json_number_value(length)});
    json_decref(event);
    return status;
}

ftct_status timeline_add(Timeline *timeline, CaseLabel label, const Outcome *outcome,
                         const char *trace)
{
    FILE *file = fopen(trace, "re");
    if (!file)
        return ftct_fail(FTCT_IO_ERROR,
                         "cannot read the trace %s: %s; give --timeline another place", trace,
                         strerror(errno));
    Panel *panel = &timeline->panels[timeline->count++];
    *panel = (Panel){.label = label,
                     .wall = outcome->figures[FIGURE_SECONDS],
                     .lower_bound = outcome->figures[FIGURE_LOWER_BOUND],
                     .first_start = INFINITY};
    Reading reading = {.panel = panel, .pixel = panel->wall / WIDTH};
    ftct_status status = FTCT_OK;
    char *line = NULL;
    for (size_t room = 0; status == FTCT_OK && getline(&line, &room, file) > 0;)
        status = read_line(&reading, line);
    free(line);
    (void)fclose(file);
    return status;
}

static int panel_height(const Panel *panel)
{
    return TITLE_HEIGHT + MIN(panel->rows * ROW_HEIGHT, MOST_ROWS_HEIGHT);
}

static int total_height(const Timeline *timeline)
{
    int height = 0;
    for (size_t i = 0; i < timeline->count; i++)
        height += panel_height(&timeline->panels[i]);
    return height;
}

/* A row a box: its left, right, top and bottom. The tasks that measure the result come after the
 * run's time, and are left out. */
static void write_boxes(FILE *script, const Timeline *timeline, int colour, double gap)
{
    fprintf(script, "$boxes%d << END\n0 0 0 0\n", colour);
    int top = 0;
    for (const Panel *panel = timeline->panels; panel < timeline->panels + timeline->count;
         panel++) {
        const double height = (double)(panel_height(panel) - TITLE_HEIGHT) / MAX(panel->rows, 1);
        for (const Stretch *box = panel->stretches; box < panel->stretches + panel->count; box++) {
            const double left = box->start - panel->first_start,
                         y = top + TITLE_HEIGHT + box->row * height;
            if (box->colour == colour && left < panel->wall)
                fprintf(script, "%g %g %g %g\n", left,
                        left + box->seconds - (box->seconds > 4 * gap ? gap : 0), y,
                        y + 0.85 * height);
        }
        top += panel_height(panel);
    }
    fputs("END\n", script);
}

static void write_titles(FILE *script, const Timeline *timeline)
{
    int top = 0;
    for (const Panel *panel = timeline->panels; panel < timeline->panels + timeline->count;
         panel++) {
        fputs("set label ", script);
        chart_quote(script, panel->label.text);
        fprintf(script, ".'%s%.3g s on %d worker%s' at 0, %d left\n",
                *panel->label.text ? ": " : "", panel->wall, panel->rows,
                panel->rows == 1 ? "" : "s", top + TITLE_HEIGHT - 12);
        if (panel->lower_bound > 0)
            fprintf(
                script,
                "set arrow from %g, %d to %g, %d nohead front linewidth 2 linecolor '#d55e00'\n",
                panel->lower_bound, top + TITLE_HEIGHT - 4, panel->lower_bound,
                top + panel_height(panel) + 2);
        top += panel_height(panel);
    }
}

static void write_script(FILE *script, const void *context)
{
    const Timeline *timeline = context;
    double longest = 1e-6;
    for (size_t i = 0; i < timeline->count; i++)
        longest = fmax(longest, timeline->panels[i].wall);
    fprintf(script,
            "set border 1; unset ytics; set xtics nomirror out; set xlabel 'seconds'\n"
            "set key above left horizontal reverse Left samplen 2; set style fill solid noborder\n"
            "set lmargin 3; set xrange [0:%g]; set yrange [%d:0]\n",
            1.01 * longest, total_height(timeline) + 6);
    write_titles(script, timeline);
    for (int colour = 0; colour < COLOUR_COUNT; colour++)
        write_boxes(script, timeline, colour, longest / WIDTH);
    fputs("plot ", script);
    for (int colour = 0; colour < COLOUR_COUNT; colour++)
        fprintf(script, "$boxes%d using 1:3:1:2:3:4 with boxxyerror linecolor '%s' title '%s', ",
                colour, legend[colour].colour, legend[colour].name);
    fputs("NaN with lines linewidth 2 linecolor '#d55e00' title 'lower bound'\n", script);
}

ftct_status timeline_draw(const Timeline *timeline, const char *path)
{
    if (timeline->count == 0)
        return ftct_fail(FTCT_RUNTIME_ERROR,
                         "every first run gave up, so there is no timeline to draw; "
                         "raise --max-tries, or make faults rarer");
    return chart_draw(path, WIDTH, total_height(timeline) + MARGINS, write_script, timeline);
}

void timeline_clear(Timeline *timeline)
{
    for (size_t i = 0; i < timeline->count; i++)
        free(timeline->panels[i].stretches);
}
