#include "src/cli/plot/slice_chart.h"

#include <math.h>

#include "codelets/kernels/finite.h"
#include "ftct/solution.h"
#include "src/base/base.h"
#include "src/base/names.h"
#include "src/base/text.h"
#include "src/cli/plot/chart.h"

enum { MOST_FIELDS = 4, PANEL_WIDTH = 480, PANEL_HEIGHT = 400 };

typedef struct {
    const SlicePicture *picture;
    int field;
    bool of_error;
} Panel;

static bool knows_exact(const SlicePicture *picture)
{
    double value = 0;
    return picture->solver &&
           ftct_solver_exact(picture->solver, picture->points, picture->time, 0, &value);
}

static double panel_value(const Panel *panel, size_t point)
{
    const SlicePicture *picture = panel->picture;
    double exact = 0;
    if (panel->of_error)
        (void)ftct_solver_exact(picture->solver,
                                picture->points + point * (size_t)picture->slice.dim, picture->time,
                                panel->field, &exact);
    const double value =
        picture->values[point * (size_t)picture->fields + (size_t)panel->field] - exact;
    return is_finite(value) ? value : NAN;
}

/* Values of both signs get a range with 0 in its middle. True if they do. `margin` is a share of
 * the range, added at each end. */
static bool write_range(FILE *script, const Panel *panel, const char *scale, double margin)
{
    double least = INFINITY;
    double most = -INFINITY;
    for (size_t point = 0; point < panel->picture->count; point++) {
        const double value = panel_value(panel, point);
        least = fmin(least, value);
        most = fmax(most, value);
    }
    const double size = least <= most ? fmax(fabs(least), fabs(most)) : 0;
    const bool flat = !(most - least > 1e-9 * size);
    const bool centred = flat || panel->of_error || fmin(most, -least) > 0.05 * size;
    if (centred) {
        most = size < 1e-300 ? 1 : size * (flat ? 2 : 1);
        least = -most;
    }
    const double room = margin * most - margin * least;
    fprintf(script, "set %srange [%.17e:%.17e]\n", scale, least - room, most + room);
    fprintf(script, "set format %s '%s'\n", scale, centred && most < 0.01 ? "%.1e" : "%g");
    return centred;
}

static void write_axis(FILE *script, const SliceAxis *axis, char letter)
{
    fprintf(script, "set %clabel '%s'\nset %crange [%.17e:%.17e]\n", letter,
            axis_name(axis->number).text, letter, axis->lower, axis->upper);
}

static void write_curve(FILE *script, const Panel *panel, int axis)
{
    const SlicePicture *picture = panel->picture;
    (void)write_range(script, panel, "y", 0.06);
    fprintf(script, "set grid\nplot '-' with lines linewidth 2 linecolor '%s'\n",
            panel->of_error ? "#b2182b" : "#2166ac");
    for (size_t point = 0; point < picture->count; point++)
        fprintf(script, "%.17g %.12g\n",
                picture->points[point * (size_t)picture->slice.dim + (size_t)axis],
                panel_value(panel, point));
    fputs("e\n", script);
}

static void write_image(FILE *script, const Panel *panel, const int *axes)
{
    const Slice *slice = &panel->picture->slice;
    const size_t cells = slice->axes[axes[0]].cells;
    write_axis(script, &slice->axes[axes[1]], 'y');
    fputs(write_range(script, panel, "cb", 0)
              ? "set palette defined (0 '#2166ac', 1 '#92c5de', 2 '#f7f7f7', 3 '#f4a582', "
                "4 '#b2182b')\n"
              : "set palette defined (0 '#f7fbff', 1 '#6baed6', 2 '#08306b')\n",
          script);
    fputs("$values << EOD\n", script);
    for (size_t point = 0; point < panel->picture->count; point++)
        fprintf(script, "%.12g%c", panel_value(panel, point),
                point % (cells + 1) == cells ? '\n' : ' ');
    fputs("EOD\nset size ratio 1\nplot $values matrix using ", script);
    for (int i = 0; i < 2; i++) {
        const SliceAxis *axis = &slice->axes[axes[i]];
        fprintf(script, "(%.17e + $%d * %.17e):", axis->lower, i + 1,
                (axis->upper - axis->lower) / (double)axis->cells);
    }
    fputs("3 with image\n", script);
}

/* As in "solution u", or "integral of d/dx1 u over x3, x4". */
static void write_title(FILE *script, const Panel *panel)
{
    const SlicePicture *picture = panel->picture;
    const int *operations = picture->operations;
    char integrated[FTCT_MAX_DIM * sizeof "x12, "] = "";
    for (int axis = 0; operations && axis < FTCT_MAX_DIM; axis++)
        if (operations[axis] == FTCT_INTEGRAL)
            list_append(integrated, sizeof integrated, axis_name(axis).text);
    fprintf(script, "set title '%s",
            *integrated       ? "integral of "
            : operations      ? ""
            : panel->of_error ? "error of "
                              : "solution ");
    for (int axis = 0; operations && axis < FTCT_MAX_DIM; axis++)
        for (int times = operations[axis]; times > 0; times--)
            fprintf(script, "d/d%s ", axis_name(axis).text);
    fprintf(script, "%s%s%s'\n", field_name(panel->field, picture->fields).text,
            *integrated ? " over " : "", integrated);
}

static void write_panel(FILE *script, const Panel *panel)
{
    const SlicePicture *picture = panel->picture;
    int axes[FTCT_MAX_DIM] = {0};
    const int rank = slice_free_axes(&picture->slice, axes);
    write_title(script, panel);
    write_axis(script, &picture->slice.axes[axes[0]], 'x');
    if (rank == 1)
        write_curve(script, panel, axes[0]);
    else
        write_image(script, panel, axes);
}

static void write_script(FILE *script, const void *context)
{
    const SlicePicture *picture = context;
    const int rows = MIN(picture->fields, MOST_FIELDS);
    const int columns = 1 + knows_exact(picture);
    fprintf(script, "unset key\nset tics out nomirror\nset multiplot layout %d,%d title \"t = %g",
            rows, columns, picture->time);
    for (int i = 0, shown = 1; i < picture->slice.dim; i++) {
        const SliceAxis *axis = &picture->slice.axes[i];
        if (axis->held)
            fprintf(script, ",%s%s = %g", shown++ % (4 * columns) ? " " : "\\n",
                    axis_name(axis->number).text, axis->position);
    }
    if (rows < picture->fields)
        fprintf(script, " (%d of %d fields)", rows, picture->fields);
    fputs("\"\n", script);
    for (int panel = 0; panel < rows * columns; panel++)
        write_panel(script, &(Panel){picture, panel / columns, panel % columns == 1});
    fputs("unset multiplot\n", script);
}

ftct_status slice_chart_draw(const SlicePicture *picture, const char *path)
{
    return chart_draw(path, PANEL_WIDTH * (1 + knows_exact(picture)),
                      PANEL_HEIGHT * MIN(picture->fields, MOST_FIELDS), write_script, picture);
}
