/* One cell a grid, in panels. Up to two axes vary within one panel; with more, each layer has its
 * own. Beyond three, no plane holds a layer, and its grids are simply in the table's order. */
#include <math.h>

#include "src/base/base.h"
#include "src/cli/plot/chart.h"
#include "src/cli/scheme/view.h"

enum { MOST_GRIDS = 50000, MOST_PIXELS = 2000, CELL_PIXELS = 30, LEAST_LABELLED_PIXELS = 18 };
enum { GAP = 3, LEAST_COLUMNS = 24, KEY_PIXELS = 40, TITLE_PIXELS = 45 };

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

static Place place_of(const Layout *layout, const Panel *panel, size_t grid)
{
    if (layout->varying <= 3)
        return (Place){rise(layout, grid, 0), layout->varying > 1 ? rise(layout, grid, 1) : 0};
    const int index = (int)(grid - panel->first);
    return (Place){index % panel->columns, panel->rows - 1 - index / panel->columns};
}

static void size_panel(const Layout *layout, Panel *panel)
{
    const int count = (int)(panel->end - panel->first);
    if (layout->varying > 3) {
        panel->columns = MAX(1, MIN(count, layout->columns - GAP));
        panel->rows = (count + panel->columns - 1) / panel->columns;
        return;
    }
    for (size_t grid = panel->first; grid < panel->end; grid++) {
        const Place place = place_of(layout, panel, grid);
        panel->columns = MAX(panel->columns, place.x + 1);
        panel->rows = MAX(panel->rows, place.y + 1);
    }
}

/* Panels follow one another like words in a paragraph. */
static void lay_out(Layout *layout)
{
    const SchemeView *view = layout->view;
    find_varying_axes(layout);
    const int wrap = layout->columns = LEAST_COLUMNS + (int)(2 * sqrt((double)view->grid_count));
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
        layout->rows = MAX(layout->rows, panel.top + panel.rows + (layout->varying > 3 ? 1 : 2));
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
    if (layout->varying >= 3)
        fprintf(script, "set label 'level sum %d' at %g,%d left\n",
                view_level_sum(layout->view, panel->first), panel->left - 0.45, panel->top - 1);
    if (layout->varying > 3 || layout->cell_pixels < LEAST_LABELLED_PIXELS)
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
            const Place place = place_of(layout, panel, grid);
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

static void write_script(FILE *script, const void *context)
{
    const Layout *layout = context;
    fprintf(script, "set title 'Coefficients in %dD; bound factor %.4g'\n", layout->view->dim,
            layout->view->bound_factor);
    fprintf(script,
            "unset border; unset tics; set key below center reverse Left samplen 1.5\n"
            "set lmargin 0; set rmargin 0; set style fill solid noborder\n"
            "set xrange [0:%d]; set yrange [%g:-0.5]\n",
            layout->columns, layout->rows - 0.5);
    for (size_t panel = 0; panel < layout->panel_count; panel++)
        write_labels(script, layout, &layout->panels[panel]);

    const unsigned kinds = write_cells(script, layout);
    fputs("plot ", script);
    for (int kind = 0; kind < KIND_COUNT; kind++)
        if (kinds >> kind & 1)
            fprintf(script,
                    "$cells using 1:($3 == %d ? $2 : NaN):(0.46):(0.46) with boxxyerror "
                    "linecolor '%s' title '%s', ",
                    kind, KINDS[kind].colour, KINDS[kind].title);
    fputs(layout->cell_pixels >= LEAST_LABELLED_PIXELS ? "$cells using 1:2:4 with labels notitle\n"
                                                       : "NaN notitle\n",
          script);
}

ftct_status scheme_plot(const SchemeView *view, const char *path)
{
    if (view->grid_count > MOST_GRIDS)
        return ftct_fail(FTCT_BAD_INPUT,
                         "a chart holds at most %d grids, not %zu; leave out --plot", MOST_GRIDS,
                         view->grid_count);
    Layout layout = {.view = view};
    lay_out(&layout);
    return chart_draw(path, (int)(layout.columns * layout.cell_pixels),
                      (int)(layout.rows * layout.cell_pixels) + KEY_PIXELS + TITLE_PIXELS,
                      write_script, &layout);
}
