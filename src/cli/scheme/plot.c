/* One cell a grid, in panels. Up to two axes vary within one panel; with three, each layer has its
 * own. Beyond three, no plane holds a layer, so bars count the grids of each kind in it. */
#include <math.h>

#include "src/base/base.h"
#include "src/cli/plot/chart.h"
#include "src/cli/scheme/view.h"

enum { MOST_PIXELS = 2000, CELL_PIXELS = 30, LEAST_LABELLED_PIXELS = 18 };
enum { GAP = 3, LEAST_COLUMNS = 24, KEY_PIXELS = 40, TITLE_PIXELS = 45 };
enum { BARS_WIDTH = 760, BAR_PIXELS = 28, AXIS_PIXELS = 35 };

typedef enum { POSITIVE, NEGATIVE, UNUSED, DROPPED, RESUBMITTED, KIND_COUNT } Kind;

static const struct {
    const char *title, *colour;
} KINDS[KIND_COUNT] = {{"added", "#9ecae1"},
                       {"subtracted", "#fdd0a2"},
                       {"unused", "#ededed"},
                       {"dropped", "#de2d26"},
                       {"resubmitted", "#74c476"}};

/* In cells, from the top left. */
typedef struct {
    size_t first, end; /* its grids */
    int left, top, columns, rows;
} Panel;

typedef struct {
    const SchemeView *view;
    int varying;            /* the number of axes whose levels differ */
    int axes[FTCT_MAX_DIM]; /* those axes */
    int least[FTCT_MAX_DIM];
    size_t panel_count;
    Panel panels[FTCT_MAX_LEVEL_SUM + 1];
    int columns, rows;
    double cell_pixels;
} Layout;

typedef struct {
    int x, y; /* within a panel, from its bottom left */
} Place;

static void find_varying_axes(Layout *layout)
{
    const SchemeView *view = layout->view;
    for (int axis = 0; axis < view->dim; axis++) {
        int least = FTCT_MAX_AXIS_LEVEL;
        int most = 0;
        for (size_t grid = 0; grid < view->grid_count; grid++) {
            least = MIN(least, ftct_scheme_level(view->scheme, grid, axis));
            most = MAX(most, ftct_scheme_level(view->scheme, grid, axis));
        }
        layout->least[axis] = least;
        if (most > least)
            layout->axes[layout->varying++] = axis;
    }
}

static int rise(const Layout *layout, size_t grid, int direction)
{
    const int axis = layout->axes[direction];
    return ftct_scheme_level(layout->view->scheme, grid, axis) - layout->least[axis];
}

static Place place_of(const Layout *layout, size_t grid)
{
    return (Place){rise(layout, grid, 0), layout->varying > 1 ? rise(layout, grid, 1) : 0};
}

static void size_panel(const Layout *layout, Panel *panel)
{
    for (size_t grid = panel->first; grid < panel->end; grid++) {
        const Place place = place_of(layout, grid);
        panel->columns = MAX(panel->columns, place.x + 1);
        panel->rows = MAX(panel->rows, place.y + 1);
    }
}

/* Panels follow one another like words in a paragraph. */
static void lay_out(Layout *layout)
{
    const SchemeView *view = layout->view;
    const int wrap = LEAST_COLUMNS + (int)(2 * sqrt((double)view->grid_count));
    int widest = 0;
    Panel panel = {.top = 1};
    while (panel.end < view->grid_count) {
        panel = (Panel){panel.end, panel.end, panel.left + panel.columns + GAP, panel.top, 0, 0};
        while (panel.end < view->grid_count &&
               (layout->varying < 3 ||
                view_level_sum(view, panel.end) == view_level_sum(view, panel.first)))
            panel.end++;
        size_panel(layout, &panel);
        if (panel.first > 0 && panel.left + MAX(panel.columns, GAP) > wrap) {
            panel.left = GAP;
            panel.top = layout->rows + 1;
        }
        widest = MAX(widest, panel.left + MAX(panel.columns, GAP));
        layout->rows = MAX(layout->rows, panel.top + panel.rows + 2);
        layout->panels[layout->panel_count++] = panel;
    }
    layout->columns = MAX(widest + 1, LEAST_COLUMNS);
    for (size_t i = 0; i < layout->panel_count; i++)
        layout->panels[i].left += (layout->columns - widest - GAP) / 2;
    layout->cell_pixels =
        MIN(CELL_PIXELS, (double)MOST_PIXELS / MAX(layout->columns, layout->rows));
}

static Kind kind_of(const SchemeView *view, size_t grid)
{
    if (view->lost[grid])
        return view->resubmit[grid] ? RESUBMITTED : DROPPED;
    if (view->coefficients[grid] == 0)
        return UNUSED;
    return view->coefficients[grid] > 0 ? POSITIVE : NEGATIVE;
}

static void write_labels(FILE *script, const Layout *layout, const Panel *panel)
{
    const int bottom = panel->top + panel->rows;
    if (layout->varying == 3)
        fprintf(script, "set label 'level sum %d' at %g,%d left\n",
                view_level_sum(layout->view, panel->first), panel->left - 0.45, panel->top - 1);
    if (layout->cell_pixels < LEAST_LABELLED_PIXELS)
        return;
    const char *const grey = "center textcolor '#666666'";
    fprintf(script, "set label 'axis %d' at %g,%g %s\n", layout->axes[0] + 1,
            panel->left + (panel->columns - 1) / 2.0, bottom + 0.6, grey);
    for (int x = 0; x < panel->columns; x++)
        fprintf(script, "set label '%d' at %d,%d %s\n", layout->least[layout->axes[0]] + x,
                panel->left + x, bottom, grey);
    if (layout->varying < 2)
        return;
    fprintf(script, "set label 'axis %d' at %g,%g rotate %s\n", layout->axes[1] + 1,
            panel->left - 1.6, panel->top + (panel->rows - 1) / 2.0, grey);
    for (int y = 0; y < panel->rows; y++)
        fprintf(script, "set label '%d' at %g,%d %s\n", layout->least[layout->axes[1]] + y,
                panel->left - 0.9, bottom - 1 - y, grey);
}

/* Returns the kinds that occur, as bits. */
static unsigned write_cells(FILE *script, const Layout *layout)
{
    unsigned kinds = 0;
    fputs("$cells << END\n", script);
    for (const Panel *panel = layout->panels; panel < layout->panels + layout->panel_count; panel++)
        for (size_t grid = panel->first; grid < panel->end; grid++) {
            const Place place = place_of(layout, grid);
            const Kind kind = kind_of(layout->view, grid);
            kinds |= 1U << kind;
            fprintf(script, "%d %d %d ", panel->left + place.x,
                    panel->top + panel->rows - 1 - place.y, (int)kind);
            const double coefficient = layout->view->coefficients[grid];
            if (kind == DROPPED)
                fputs("×\n", script);
            else
                fprintf(script, "%.*f\n", coefficient == rint(coefficient) ? 0 : 1, coefficient);
        }
    fputs("END\n", script);
    return kinds;
}

static void write_heading(FILE *script, const SchemeView *view)
{
    fprintf(script,
            "set title 'Coefficients in %dD; bound factor %.4g'\n"
            "set key below center reverse Left samplen 1.5; set style fill solid noborder\n",
            view->dim, view->bound_factor);
}

/* The data begin with a box's centre and kind. `columns` give its half width and height. */
static void write_plot(FILE *script, unsigned kinds, const char *columns, const char *labels)
{
    fputs("plot ", script);
    for (int kind = 0; kind < KIND_COUNT; kind++)
        if (kinds >> kind & 1)
            fprintf(script,
                    "$cells using 1:($3 == %d ? $2 : NaN):%s with boxxyerror linecolor '%s' "
                    "title '%s', ",
                    kind, columns, KINDS[kind].colour, KINDS[kind].title);
    fprintf(script, "%s notitle\n", labels);
}

static void write_panels(FILE *script, const void *context)
{
    const Layout *layout = context;
    write_heading(script, layout->view);
    fprintf(script,
            "unset border; unset tics; set lmargin 0; set rmargin 0\n"
            "set xrange [0:%d]; set yrange [%g:-0.5]\n",
            layout->columns, layout->rows - 0.5);
    for (size_t panel = 0; panel < layout->panel_count; panel++)
        write_labels(script, layout, &layout->panels[panel]);

    write_plot(script, write_cells(script, layout), "(0.46):(0.46)",
               layout->cell_pixels >= LEAST_LABELLED_PIXELS ? "$cells using 1:2:4 with labels"
                                                            : "NaN");
}

/* The grids of one kind in one layer. */
typedef struct {
    size_t count, example;
    double least, most; /* of their coefficients */
} Bar;

typedef struct {
    const SchemeView *view;
    Bar bars[FTCT_MAX_LEVEL_SUM + 1][KIND_COUNT];
    int count;
    size_t longest;
} Bars;

static void count_bars(Bars *bars)
{
    const SchemeView *view = bars->view;
    for (size_t grid = 0; grid < view->grid_count; grid++) {
        Bar *bar = &bars->bars[view_level_sum(view, grid)][kind_of(view, grid)];
        const double coefficient = view->coefficients[grid];
        if (bar->count == 0) {
            *bar = (Bar){0, grid, coefficient, coefficient};
            bars->count++;
        }
        bar->count++;
        bar->least = MIN(bar->least, coefficient);
        bar->most = MAX(bar->most, coefficient);
        bars->longest = MAX(bars->longest, bar->count);
    }
}

static void write_bar_label(FILE *script, const SchemeView *view, const Bar *bar)
{
    if (bar->count > 1)
        fprintf(script, "%zu grids", bar->count);
    for (int axis = 0; bar->count == 1 && axis < view->dim; axis++)
        fprintf(script, "%s%d", axis ? "," : "grid ",
                ftct_scheme_level(view->scheme, bar->example, axis));
    if (bar->least != 0 || bar->most != 0)
        fprintf(script, ": %+.4g", bar->least);
    if (bar->most != bar->least)
        fprintf(script, " to %+.4g", bar->most);
}

static void write_bars(FILE *script, const void *context)
{
    const Bars *bars = context;
    write_heading(script, bars->view);
    fprintf(script,
            "set border 1; set tics nomirror out; set ytics scale 0\n"
            "set xrange [0:%g]; set yrange [%g:-0.6]\n$cells << END\n",
            1.6 * (double)bars->longest, bars->count - 0.4);
    unsigned kinds = 0;
    for (int sum = FTCT_MAX_LEVEL_SUM, row = 0; sum >= 0; sum--) {
        for (int kind = 0; kind < KIND_COUNT; kind++) {
            const Bar *bar = &bars->bars[sum][kind];
            if (bar->count == 0)
                continue;
            kinds |= 1U << kind;
            fprintf(script, "%g %d %d \"level sum %d\" \"", (double)bar->count / 2, row++, kind,
                    sum);
            write_bar_label(script, bars->view, bar);
            fputs("\"\n", script);
        }
    }
    fprintf(script, "END\nset xtics %g\n", chart_whole_tick_step((double)bars->longest));
    write_plot(script, kinds, "1:(0.4)",
               "$cells using (2 * $1):2:5:ytic(4) with labels left offset 0.7,0");
}

ftct_status scheme_plot(const SchemeView *view, const char *path)
{
    Layout layout = {.view = view};
    find_varying_axes(&layout);
    if (layout.varying > 3) {
        Bars bars = {.view = view};
        count_bars(&bars);
        return chart_draw(path, BARS_WIDTH,
                          bars.count * BAR_PIXELS + AXIS_PIXELS + KEY_PIXELS + TITLE_PIXELS,
                          write_bars, &bars);
    }
    lay_out(&layout);
    return chart_draw(path, (int)(layout.columns * layout.cell_pixels),
                      (int)(layout.rows * layout.cell_pixels) + KEY_PIXELS + TITLE_PIXELS,
                      write_panels, &layout);
}
