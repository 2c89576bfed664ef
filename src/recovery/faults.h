/* Injected faults: planned losses and bit flips, and a renewal process with Weibull gaps. */
#ifndef FTCT_FAULTS_H
#define FTCT_FAULTS_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

#include "src/scheme/level.h"

/* --lose ROUND:LEVELS, or ROUND.STAGE:LEVELS for after that many partial combinations. */
typedef struct {
    int64_t round; /* from 1; 0 where none was named */
    int stage;
    Level level;
} PlannedLoss;

/* --corrupt ROUND:LEVELS:BIT. */
typedef struct {
    int64_t round; /* from 1 */
    Level level;
    int bit; /* from 0, the last of the mantissa, to 63, the sign */
} PlannedFlip;

typedef struct {
    double scale; /* seconds; 0 for no faults */
    double shape; /* 1 is the exponential distribution */
} FaultModel;

/* A gap outlasts `seconds` with probability exp(-hazard). */
double fault_hazard(FaultModel model, double seconds);

/* Strictly between 0 and 1. Any state will do as a seed. */
double random_uniform(uint64_t *state);

/* A state whose stream is unrelated to those of other pairs. */
uint64_t random_stream(uint64_t seed, uint64_t key);

typedef struct {
    FaultModel model;
    uint64_t random;
    _Atomic double seconds_left;
} FaultProcess;

/* Each pair of seed and rank gives a stream of its own. */
FaultProcess fault_process_start(FaultModel model, uint64_t seed, int rank);

/* Lets `seconds` pass. True if a fault fell within them; the next gap then starts at their end.
 * Several threads may call it at once. */
bool fault_process_strikes(FaultProcess *process, double seconds);

#endif
