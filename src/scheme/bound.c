#include "src/scheme/bound.h"

#include <math.h>

#include "src/scheme/downset.h"

/* In units of 4^-level. */
static int64_t axis_weight(int level, int lmin)
{
    return level > lmin ? 1 : ((INT64_C(4) << 2 * lmin) - 1) / 3;
}

Weight bound_weight(const ftct_scheme *scheme, Level level)
{
    Weight weight = (Weight)1 << 2 * (scheme->top - level_sum(level));
    for (int axis = 0; axis < scheme->dim; axis++)
        weight *= axis_weight(level.at[axis], scheme->lmin.at[axis]);
    return weight;
}

/* Taking the scheme's weight from (4/3)^dim would cancel every digit. Instead each level beyond it
 * is counted at the first axis on which it leaves the scheme, with the later axes free. */
double bound_beyond(const ftct_scheme *scheme)
{
    double sum = 0;
    for (size_t subspace = 0; subspace < scheme->subspace_count; subspace++) {
        const Level level = scheme->subspaces[subspace];
        double others = (double)bound_weight(scheme, level);
        for (int axis = scheme->dim - 1; axis >= 0; axis--) {
            const int at = level.at[axis];
            others /= (double)axis_weight(at, scheme->lmin.at[axis]);
            if (downset_parent(scheme, subspace, axis) == NO_SUBSPACE)
                sum += others / 3;
            if (at > scheme->lmin.at[axis])
                break;
            others *= ldexp(4.0 / 3, 2 * at);
        }
    }
    return sum;
}
