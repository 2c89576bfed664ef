/* The greatest magnitude in an array. */
#ifndef FTCT_PEAK_H
#define FTCT_PEAK_H

#include <stdint.h>

#include "codelets/kernels/isa.h"

/* 0 for no values. It may overlook a NaN. */
double peak_of(Isa isa, const double *values, int64_t length);

typedef double PeakScan(const double *values, int64_t length);

#endif
