#include "src/runtime/diagnose/series.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "src/base/base.h"
#include "src/base/text.h"
#include "src/config/probe_points.h"

static const double TIME_ROUNDING = 1e-12;

/* As in time,mass,energy,u(0.5 0.25). */
static void name_columns(const Series *series, const Problem *problem, FILE *stream)
{
    const Domain *domain = &problem->settings.domain;
    (void)fputs(series->has_estimate ? "time,mass,error_estimate" : "time,mass", stream);
    for (size_t i = 0; i < problem->solver->scalar_count; i++)
        (void)fprintf(stream, ",%s", problem->solver->scalars[i].name);
    for (size_t point = 0; point < series->probes.point_count; point++) {
        const double *x = series->points + point * (size_t)domain->dim;
        for (int field = 0; field < domain->fields; field++) {
            (void)fprintf(stream, ",%s(", field_name(field, domain->fields).text);
            for (int axis = 0; axis < domain->dim; axis++)
                (void)fprintf(stream, "%s%c", number_text(x[axis]).text,
                              axis + 1 < domain->dim ? ' ' : ')');
        }
    }
}

static ftct_status create_file(Series *series, const Problem *problem)
{
    char *header = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&header, &length);
    if (stream)
        name_columns(series, problem, stream);
    ftct_status status = FTCT_NO_MEMORY;
    if (stream && fclose(stream) == 0)
        status = series_file_create(problem->settings.series, header, &series->file);
    else
        report_no_memory(1, MESSAGE_SIZE);
    free(header);
    return status;
}

static ftct_status keep_earlier_rows(Series *series, Platform *platform, const char *path,
                                     const Metadata *state)
{
    const double before =
        state->steps > 0 ? state->time - TIME_ROUNDING * fabs(state->time) : INFINITY;
    int64_t kept = 0;
    FTCT_TRY(series_file_keep(series->file, before, state->round - 1, &kept));
    if (kept < state->round - 1)
        run_notes_add(&platform->notes,
                      "%s lacks the rows of %" PRId64 " combinations before the checkpoint's", path,
                      state->round - 1 - kept);
    return FTCT_OK;
}

ftct_status series_open(Platform *platform, const Problem *problem, const Metadata *state,
                        bool has_estimate, Series *series)
{
    const Settings *settings = &problem->settings;
    const ftct_solver *solver = problem->solver;
    if (!settings->series)
        return FTCT_OK;
    size_t point_count = 0;
    FTCT_TRY(
        options_probe_points(problem->options, &settings->domain, &point_count, &series->points));
    for (size_t i = 0; i < solver->scalar_count; i++)
        series->scalars[1 + i] = (Scalar){solver->scalars[i].measure, solver->scalars[i].user};
    series->probes =
        (Probes){1 + solver->scalar_count, point_count, series->scalars, series->points};
    series->has_estimate = has_estimate;
    series->width = 1 + has_estimate + probes_width(&series->probes, settings->domain.fields);
    FTCT_TRY(ALLOCATE(series->row, series->width));
    if (platform->comm.rank > 0)
        return FTCT_OK;
    FTCT_TRY(create_file(series, problem));
    return state->round > 1 ? keep_earlier_rows(series, platform, settings->series, state)
                            : FTCT_OK;
}

void series_clear(Series *series)
{
    series_file_free(series->file);
    free(series->points);
    free(series->row);
}

ftct_status series_add_row(Series *series, Reading reading, const Metadata *state)
{
    double *row = series->row;
    row[0] = reading.time;
    FTCT_TRY(probes_read_combined(&series->probes, reading.grids, reading.coefficients,
                                  row + 1 + series->has_estimate));
    if (series->has_estimate) { /* it stands between the mass and the other probes */
        row[1] = row[2];
        row[2] = state->has_estimate ? state->error_estimate : NAN;
    }
    return comm_agree(&reading.grids->context.platform->comm,
                      series->file ? series_file_append(series->file, series->width, series->row)
                                   : FTCT_OK);
}
