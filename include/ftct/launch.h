/* Seeing a job through the death of some of its ranks. */
#ifndef FTCT_LAUNCH_H
#define FTCT_LAUNCH_H

#include "status.h"

#endif
