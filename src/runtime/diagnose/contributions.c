#include "src/runtime/diagnose/contributions.h"

#include <math.h>

#include "src/base/base.h"
#include "src/runtime/diagnose/stand_ins.h"

static double sum_at(GridValues values, const double *weights, size_t probe)
{
    double sum = 0;
    for (size_t grid = 0; grid < values.scheme->grid_count; grid++)
        if (weights[grid] != 0)
            sum += weights[grid] * values.rows[grid * values.width + probe];
    return sum;
}

double grid_values_size(GridValues values, const double *weights)
{
    double sum = 0;
    for (size_t probe = 0; probe < values.width; probe++)
        sum += fabs(sum_at(values, weights, probe));
    return sum / (double)values.width;
}

ftct_status grid_values_stand_in(GridValues values, const bool *lost, double ratio)
{
    const size_t grids = values.scheme->grid_count;
    WeightedSums sums = {0};
    for (size_t grid = 0; grid < grids; grid++)
        sums.count += lost[grid];
    FTCT_TRY(ALLOCATE(sums.weights, sums.count * grids));
    for (size_t grid = 0, sum = 0; grid < grids; grid++) {
        for (size_t probe = 0; lost[grid] && probe < values.width; probe++)
            values.rows[grid * values.width + probe] = NAN;
        if (lost[grid])
            sums.weights[sum++ * grids + grid] = 1;
    }
    const ftct_status status = stand_ins_apply(values.scheme, lost, ratio, sums);
    for (size_t grid = 0, sum = 0; status == FTCT_OK && grid < grids; sum += lost[grid++])
        for (size_t probe = 0; lost[grid] && probe < values.width; probe++)
            values.rows[grid * values.width + probe] =
                sum_at(values, sums.weights + sum * grids, probe);
    free(sums.weights);
    return status;
}

ftct_status contributions_add(GridValues values, double factor, double *sizes)
{
    const size_t grids = values.scheme->grid_count;
    double *column = NULL;
    FTCT_TRY(ALLOCATE(column, grids));
    for (size_t probe = 0; probe < values.width; probe++) {
        for (size_t grid = 0; grid < grids; grid++)
            column[grid] = values.rows[grid * values.width + probe];
        downset_coefficients_transposed(values.scheme, column);
        for (size_t grid = 0; grid < grids; grid++)
            sizes[grid] += factor * fabs(column[grid]) / (double)values.width;
    }
    free(column);
    return FTCT_OK;
}
