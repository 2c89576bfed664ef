/* Random faults: a renewal process with Weibull gaps. Shape 1 is the exponential distribution. */
#ifndef FTCT_FAULTS_H
#define FTCT_FAULTS_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    double scale; /* seconds; 0 for no faults */
    double shape;
} FaultModel;

/* A gap outlasts `seconds` with probability exp(-hazard). */
double fault_hazard(FaultModel model, double seconds);

/* Strictly between 0 and 1. Any state will do as a seed. */
double random_uniform(uint64_t *state);

typedef struct {
    FaultModel model;
    uint64_t random;
    double seconds_left;
} FaultProcess;

/* Each pair of seed and rank gives a stream of its own. */
FaultProcess fault_process_start(FaultModel model, uint64_t seed, int rank);

/* Lets `seconds` pass. True if a fault fell within them; the next gap then starts at their end. */
bool fault_process_strikes(FaultProcess *process, double seconds);

#endif
