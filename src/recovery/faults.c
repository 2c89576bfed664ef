#include "src/recovery/faults.h"

#include <math.h>

/* SplitMix64: the same stream on every platform. */
static uint64_t next_random(uint64_t *state)
{
    uint64_t bits = *state += 0x9e3779b97f4a7c15U;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111ebU;
    return bits ^ bits >> 31;
}

double random_uniform(uint64_t *state)
{
    return ((double)(next_random(state) >> 12) + 0.5) * 0x1p-52;
}

uint64_t random_stream(uint64_t seed, uint64_t key)
{
    uint64_t of_key = next_random(&seed) + key;
    return next_random(&of_key);
}

double fault_hazard(FaultModel model, double seconds)
{
    return model.scale == 0 ? 0 : pow(seconds / model.scale, model.shape);
}

static double next_gap(FaultProcess *process)
{
    if (process->model.scale == 0)
        return INFINITY;
    const double uniform = random_uniform(&process->random);
    return process->model.scale * pow(-log(uniform), 1 / process->model.shape);
}

FaultProcess fault_process_start(FaultModel model, uint64_t seed, int rank)
{
    FaultProcess process = {.model = model, .random = random_stream(seed, (uint64_t)rank)};
    process.seconds_left = next_gap(&process);
    return process;
}

bool fault_process_strikes(FaultProcess *process, double seconds)
{
    double left = process->seconds_left;
    while (!atomic_compare_exchange_weak(&process->seconds_left, &left, left - seconds))
        continue;
    if (left < 0 || left >= seconds) /* below 0, another thread is drawing the next gap */
        return false;
    process->seconds_left = next_gap(process);
    return true;
}
