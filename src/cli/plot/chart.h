/* Charts, drawn by gnuplot. The path's ending, .svg or .png, picks the format. */
#ifndef FTCT_CHART_H
#define FTCT_CHART_H

#include <stdio.h>

#include "ftct/status.h"

/* Before any long work: FTCT_BAD_INPUT if the ending is unknown, the path cannot be written, or
 * gnuplot is missing. */
ftct_status chart_check(const char *path);

/* Writes gnuplot commands, with their data inline. The terminal and the output are already set. */
typedef void ChartScript(FILE *script, const void *context);

/* Writes the chart whole or not at all. Sizes are in pixels. */
ftct_status chart_draw(const char *path, int width, int height, ChartScript *write_script,
                       const void *context);

/* A round distance between the ticks of an axis that counts things from 0 to `most`. */
double chart_whole_tick_step(double most);

/* Writes `text` as a gnuplot string that stays text, whatever it holds. */
void chart_quote(FILE *script, const char *text);

#endif
