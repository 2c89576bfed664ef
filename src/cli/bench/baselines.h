/* What `ftct bench` holds its runs against. */
#ifndef FTCT_BASELINES_H
#define FTCT_BASELINES_H

#include "ftct.h"

/* Point updates a second of a plainly written Lax-Wendroff step, on every grid of a 3D scheme. */
ftct_status plain_step_rate(const ftct_scheme *scheme, int steps, double *rate);

/* Seconds a point to memcpy every grid of a scheme, each from memory of its own into one buffer. */
ftct_status memcpy_time(const ftct_scheme *scheme, double *seconds);

#endif
