#include "src/solvers/profiles.h"

#include <math.h>

/* sin(2 pi turns), for a few turns from 0 on. A run's error takes one for each axis of each point,
 * and libm's cannot be vectorised. Within a quarter turn, Taylor's series ends below rounding. */
static inline double sine_of_turns(double turns)
{
    const int halves = (int)(2 * turns + 0.5);
    const double x = 2 * M_PI * (turns - 0.5 * halves), x2 = x * x, x4 = x2 * x2, x8 = x4 * x4;

    /* In pairs, as one chain of Horner's would mostly wait for itself. */
    const double low = (1 - x2 * (1 / 6.0)) + x4 * (1 / 120.0 - x2 * (1 / 5040.0));
    const double middle = (1 / 362880.0 - x2 * (1 / 39916800.0)) +
                          x4 * (1 / 6227020800.0 - x2 * (1 / 1307674368000.0));
    const double high = (1 / 355687428096000.0 - x2 * (1 / 121645100408832000.0)) +
                        x4 * (1 / 51090942171709440000.0);
    return (1 - 2 * (halves & 1)) * x * (low + x8 * (middle + x8 * high));
}

double profile_sines(int first, int end, const double *s)
{
    double product = 1;
#pragma omp simd reduction(* : product)
    for (int axis = first; axis < end; axis++)
        product *= sine_of_turns((1 + (axis == 0)) * s[axis]);
    return product;
}

double profile_gaussian(int first, int end, const double *s)
{
    double squares = 0;
    for (int axis = first; axis < end; axis++)
        squares += (s[axis] - 0.5) * (s[axis] - 0.5);
    return exp(-9 * squares);
}
