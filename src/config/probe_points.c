#include "src/config/probe_points.h"

#include <string.h>

#include "src/base/parse.h"
#include "src/config/options.h"
#include "src/grid/interpolate.h"

static ftct_status read_point(const Entry *entry, const Domain *domain, double *point)
{
    double x[MAX_DIM];
    size_t count = 0;
    FTCT_TRY(parse_numbers(entry->what, entry->text, MAX_DIM, x, &count));
    if (count != (size_t)domain->dim)
        return ftct_fail(FTCT_BAD_INPUT,
                         "%s %s has %zu coordinates; give %d, one for each axis, and repeat the "
                         "option for another point",
                         entry->what, entry->text, count, domain->dim);
    if (interpolate_check_points(domain, 1, x) != FTCT_OK)
        return ftct_fail(FTCT_BAD_INPUT, "%s %s: %s", entry->what, entry->text, ftct_message());
    memcpy(point, x, count * sizeof *x);
    return FTCT_OK;
}

ftct_status options_probe_points(const ftct_options *options, const Domain *domain, size_t *count,
                                 double **points)
{
    const size_t dim = (size_t)domain->dim;
    *count = 0;
    FTCT_TRY(ALLOCATE(*points, options->entry_count * dim));
    for (size_t i = 0; i < options->entry_count; i++)
        if (options->entries[i].id == OPTION_PROBE)
            FTCT_TRY(read_point(&options->entries[i], domain, *points + dim * (*count)++));
    return FTCT_OK;
}
