/* Schemes and coefficients serve alone: nothing is started for them. */
#include <glob.h>

#include "api.h"

enum { GRIDS = 80 };

static size_t thread_count(void)
{
    glob_t threads;
    CHECK(glob("/proc/self/task/*", 0, NULL, &threads) == 0);
    const size_t count = threads.gl_pathc;
    globfree(&threads);
    return count;
}

int main(void)
{
    const size_t threads = thread_count();
    ftct_options *options = OPTIONS("dim", "3", "level", "18", "truncation", "4");
    ftct_scheme *scheme;
    OK(ftct_scheme_create(options, &scheme));
    CHECK(ftct_scheme_grid_count(scheme) == GRIDS);
    static const double by_layer[] = {1, -2, 1, 0, 0};
    for (size_t grid = 0; grid < GRIDS; grid++)
        CHECK(ftct_scheme_coefficient(scheme, grid) == by_layer[18 - level_sum(scheme, grid)]);

    bool lost[GRIDS] = {false}, optimal;
    double coefficients[GRIDS], bound_factor, sum = 0;
    size_t victim;
    CHECK(ftct_scheme_find(scheme, (const int[]){6, 6, 5}, &victim));
    lost[victim] = true;
    OK(ftct_scheme_recover(scheme, options, lost, NULL, coefficients, &bound_factor, &optimal));
    for (size_t grid = 0; grid < GRIDS; grid++)
        sum += coefficients[grid];
    CHECK(sum == 1 && coefficients[victim] == 0 && bound_factor > 1 && optimal);

    CHECK(thread_count() == threads);
    ftct_scheme_free(scheme);
    ftct_options_free(options);
    return 0;
}
