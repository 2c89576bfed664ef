/* One level of lifting as it is defined: two steps in place, on one pole. */
#ifndef FTCT_LIFTING_REFERENCE_H
#define FTCT_LIFTING_REFERENCE_H

#include "codelets/kernels/hierarchy.h"

/* Every second point from `first` becomes own * itself + beside * its two neighbours. A pole of an
 * odd number of points is closed. */
static inline void lifting_step(double *pole, int64_t stride, int64_t points, int first, double own,
                                double beside)
{
    const bool closed = points % 2 != 0;
    for (int64_t i = first; i < points; i += 2) {
        const int64_t left = closed && i == 0 ? 1 : (i + points - 1) % points;
        const int64_t right = closed && i == points - 1 ? i - 1 : (i + 1) % points;
        pole[i * stride] =
            own * pole[i * stride] + beside * (pole[left * stride] + pole[right * stride]);
    }
}

static inline void lift_pole(Basis basis, double *pole, int64_t stride, int64_t points)
{
    if (basis == BASIS_FULLWEIGHTING)
        lifting_step(pole, stride, points, 0, 0.5, 0.25);
    lifting_step(pole, stride, points, 1, 1, -0.5);
    if (basis == BASIS_BIORTHOGONAL)
        lifting_step(pole, stride, points, 0, 1, 0.25);
}

#endif
