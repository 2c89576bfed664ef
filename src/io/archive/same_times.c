#include "src/io/archive/same_times.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "src/base/base.h"
#include "src/base/text.h"

/* The digits that people type. */
static const double STEP_TOLERANCE = 1e-9;

static double step_of(const Metadata *run)
{
    return (run->end_time - run->start_time) / (double)run->steps;
}

/* The earliest rounds take the remainder. */
static int64_t steps_before(const Metadata *run, int64_t round)
{
    return run->steps / run->combinations * round + MIN(round, run->steps % run->combinations);
}

static ftct_status refuse(const Metadata *stored, const Metadata *wanted, const char *what,
                          double there, double here)
{
    const double round_time =
        (stored->end_time - stored->start_time) / (double)stored->combinations;
    const double rounds =
        MAX(ceil((wanted->end_time - stored->start_time) / round_time * (1 - STEP_TOLERANCE)),
            (double)stored->combinations + 1);
    char options[160] = "";
    if (stored->steps % stored->combinations == 0 && rounds <= INT32_MAX)
        (void)snprintf(options, sizeof options,
                       "give --end-time %s --steps %.0f --combinations %.0f to keep it, or ",
                       number_text(stored->start_time + rounds * round_time).text,
                       rounds * (double)steps_before(stored, 1), rounds);
    return ftct_fail(FTCT_BAD_INPUT,
                     "it differs in the end time, and with it in %s: %s there, %s here; %sbegin a "
                     "new run from that file, with --start in place of --resume",
                     what, number_text(there).text, number_text(here).text, options);
}

ftct_status same_times_so_far(const Metadata *stored, const Metadata *wanted)
{
    if (fabs(step_of(wanted) - step_of(stored)) > STEP_TOLERANCE * step_of(stored))
        return refuse(stored, wanted, "the step", step_of(stored), step_of(wanted));
    if (steps_before(stored, 1) != steps_before(wanted, 1) ||
        steps_before(stored, stored->round) != steps_before(wanted, stored->round))
        return refuse(stored, wanted, "the steps of a round",
                      (double)stored->steps / (double)stored->combinations,
                      (double)wanted->steps / (double)wanted->combinations);
    return FTCT_OK;
}
