#include "src/scheme/reading.h"

#include <math.h>
#include <string.h>

#include "src/base/base.h"
#include "src/scheme/downset.h"

static const double ROUNDING = 1e-12;

static bool lies_under_a_share(const ftct_scheme *scheme, const double *shares, size_t subspace)
{
    for (int axis = 0; axis < scheme->dim; axis++) {
        const uint32_t parent = downset_parent(scheme, subspace, axis);
        if (parent != NO_SUBSPACE && fabs(shares[parent]) > ROUNDING)
            return true;
    }
    return false;
}

/* A subspace of share 0 is empty only if no grid above it has a coefficient. Otherwise it holds the
 * differences between those grids. `values` is zeroed room for one value a subspace. */
static bool counts_all_stored_once(const ftct_scheme *scheme, const double *applied, double *values)
{
    for (size_t grid = 0; grid < scheme->grid_count; grid++)
        values[scheme->grid_subspaces[grid]] = applied[grid];
    downset_shares(scheme, values);
    for (size_t subspace = 0; subspace < scheme->subspace_count; subspace++)
        if (fabs(values[subspace] - 1) > ROUNDING &&
            (fabs(values[subspace]) > ROUNDING || lies_under_a_share(scheme, values, subspace)))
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
    if (counts_all_stored_once(scheme, applied, values))
        memmove(reading, applied, scheme->grid_count * sizeof *reading);
    else
        status = count_each_once(scheme, values, reading);
    free(values);
    return status;
}
