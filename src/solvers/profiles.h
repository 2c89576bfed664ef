/* The initial values of the built-in advection solvers, on the unit box. */
#ifndef FTCT_PROFILES_H
#define FTCT_PROFILES_H

/* The product of one factor for each axis from `first` up to, but without, `end`. The point has
 * the coordinate s[axis] along each, from 0 to 1. */
typedef double Profile(int first, int end, const double *s);

/* sin(4 pi s) along axis 0, and sin(2 pi s) along the others. */
Profile profile_sines;

/* exp(-9 (s - 1/2)^2) along every axis. */
Profile profile_gaussian;

#endif
