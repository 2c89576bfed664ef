#include "src/scheme/reading.h"

#include <math.h>
#include <string.h>

#include "src/base/base.h"
#include "src/scheme/downset.h"

static const double ROUNDING = 1e-12;

/* `values` is zeroed room for one value a subspace. */
static bool shares_are_whole(const ftct_scheme *scheme, const double *applied, double *values)
{
    for (size_t grid = 0; grid < scheme->grid_count; grid++)
        values[scheme->grid_subspaces[grid]] = applied[grid];
    downset_shares(scheme, values);
    for (size_t subspace = 0; subspace < scheme->subspace_count; subspace++)
        if (fabs(values[subspace]) > ROUNDING && fabs(values[subspace] - 1) > ROUNDING)
            return false;
    return true;
}

static ftct_status count_each_once(const ftct_scheme *scheme, double *values, double *reading)
{
    for (size_t subspace = 0; subspace < scheme->subspace_count; subspace++)
        values[subspace] = 1;
    downset_coefficients(scheme, values);
    for (size_t subspace = 0; subspace < scheme->subspace_count; subspace++) {
        const size_t grid = scheme->subspace_grids[subspace];
        if (grid != NOT_IN_SCHEME)
            reading[grid] = values[subspace];
        else if (values[subspace] != 0)
            return ftct_fail(FTCT_BAD_INPUT,
                             "the combined solution cannot be read without grid %s; add that grid "
                             "to the scheme",
                             level_text(scheme->subspaces[subspace], scheme->dim).text);
    }
    return FTCT_OK;
}

ftct_status scheme_reading_coefficients(const ftct_scheme *scheme, const double *applied,
                                        double *reading)
{
    double *values = NULL;
    FTCT_TRY(ALLOCATE(values, scheme->subspace_count));
    ftct_status status = FTCT_OK;
    if (shares_are_whole(scheme, applied, values))
        memmove(reading, applied, scheme->grid_count * sizeof *reading);
    else
        status = count_each_once(scheme, values, reading);
    free(values);
    return status;
}
