#include "api.h"

void end_test(const char *why, const char *file, int line)
{
    fprintf(stderr, "%s:%d: %s\n", file, line, why);
    (void)fflush(stdout);
    _Exit(1); /* workers may still be running */
}

ftct_options *options_from(const char *const *pairs)
{
    ftct_options *options;
    OK(ftct_options_create(&options));
    for (; *pairs; pairs += 2)
        OK(ftct_options_set(options, pairs[0], pairs[1]));
    return options;
}

void lose(ftct_options *options, const ftct_scheme *scheme, int round, size_t grid)
{
    char text[80];
    int length = snprintf(text, sizeof text, "%d", round);
    for (int axis = 0; axis < ftct_scheme_dim(scheme); axis++)
        length += snprintf(text + length, sizeof text - (size_t)length, "%c%d", axis ? ',' : ':',
                           ftct_scheme_level(scheme, grid, axis));
    OK(ftct_options_set(options, "lose", text));
}

int level_sum(const ftct_scheme *scheme, size_t grid)
{
    int sum = 0;
    for (int axis = 0; axis < ftct_scheme_dim(scheme); axis++)
        sum += ftct_scheme_level(scheme, grid, axis);
    return sum;
}

double figure(ftct_run *run, const char *key)
{
    double value;
    OK(ftct_run_figure(run, key, &value));
    return value;
}

double uniform(void)
{
    static uint64_t state = 1;
    state = state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return ldexp((double)(state >> 11), -53);
}
