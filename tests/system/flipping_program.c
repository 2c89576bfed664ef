/* Runs a problem many times, each with one seeded bit flipped, and counts the flips that do harm:
 *
 *     flipping_program FLIPS LOWEST-BIT SEED [--OPTION VALUE]...
 *
 * A flip is harmful if it raises the mean error by half without the check, and missed if it does so
 * with the check too. One process spares each run the start of MPI. */
#include <ftct.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const double HARM = 1.5, NO_ERROR_GIVEN = 1e300;

typedef struct {
    ftct_options *options;
    ftct_solver *solver;
    ftct_scheme *scheme;
    double clean_error, rounds;
    uint64_t random;
    long harmful, missed;
    double worst; /* error with the check, over the clean one */
} Campaign;

static unsigned draw_below(Campaign *campaign, size_t bound)
{
    campaign->random = campaign->random * 6364136223846793005U + 1442695040888963407U;
    return (unsigned)((campaign->random >> 33) % bound);
}

static ftct_status solve(const Campaign *campaign, const ftct_options *options, const char *key,
                         double *figure, double *error)
{
    ftct_run *run = NULL;
    ftct_status status = ftct_run_create(options, campaign->solver, &run);
    if (status == FTCT_OK)
        status = ftct_run_finish(run);
    if (status == FTCT_OK && key)
        status = ftct_run_figure(run, key, figure);
    if (status == FTCT_OK && ftct_run_figure(run, "error_l1", error) != FTCT_OK)
        *error = NO_ERROR_GIVEN; /* its sum has overflowed */
    ftct_run_free(run);
    return status;
}

static ftct_status draw_flip(Campaign *campaign, unsigned lowest_bit, ftct_options *options)
{
    char text[128];
    const size_t grid = draw_below(campaign, ftct_scheme_grid_count(campaign->scheme));
    int length = sprintf(text, "%u", 1 + draw_below(campaign, (size_t)campaign->rounds));
    for (int axis = 0; axis < ftct_scheme_dim(campaign->scheme); axis++)
        length += sprintf(text + length, "%c%d", axis ? ',' : ':',
                          ftct_scheme_level(campaign->scheme, grid, axis));
    (void)sprintf(text + length, ":%u", lowest_bit + draw_below(campaign, 64 - lowest_bit));
    FTCT_TRY(ftct_options_set(options, "corrupt", text));
    (void)sprintf(text, "%u", draw_below(campaign, 1000000));
    return ftct_options_set(options, "seed", text);
}

static ftct_status try_flip(Campaign *campaign, unsigned lowest_bit, ftct_options *options)
{
    double error = 0;
    FTCT_TRY(draw_flip(campaign, lowest_bit, options));
    FTCT_TRY(ftct_options_set(options, "check", "off"));
    FTCT_TRY(solve(campaign, options, NULL, NULL, &error));
    if (error < HARM * campaign->clean_error)
        return FTCT_OK;
    campaign->harmful++;
    FTCT_TRY(ftct_options_set(options, "check", "on"));
    FTCT_TRY(solve(campaign, options, NULL, NULL, &error));
    const double factor = error / campaign->clean_error;
    campaign->worst = factor > campaign->worst ? factor : campaign->worst;
    if (factor < HARM)
        return FTCT_OK;
    campaign->missed++;
    (void)fprintf(stderr, "missed --corrupt %s --seed %s: %.3g times the error\n",
                  ftct_options_get(options, "corrupt"), ftct_options_get(options, "seed"), factor);
    return FTCT_OK;
}

static ftct_status conduct(Campaign *campaign, char **arguments)
{
    campaign->random = strtoull(arguments[2], NULL, 10);
    FTCT_TRY(ftct_options_create(&campaign->options));
    for (char **flag = arguments + 3; flag[0] && flag[1]; flag += 2)
        FTCT_TRY(ftct_options_set(campaign->options, flag[0] + strlen("--"), flag[1]));
    FTCT_TRY(ftct_solver_load(campaign->options, &campaign->solver));
    FTCT_TRY(ftct_scheme_create(campaign->options, &campaign->scheme));
    FTCT_TRY(solve(campaign, campaign->options, "combinations", &campaign->rounds,
                   &campaign->clean_error));
    for (long left = strtol(arguments[0], NULL, 10); left > 0; left--) {
        ftct_options *options = NULL;
        FTCT_TRY(ftct_options_copy(campaign->options, &options));
        const ftct_status status =
            try_flip(campaign, (unsigned)strtoul(arguments[1], NULL, 10), options);
        ftct_options_free(options);
        FTCT_TRY(status);
    }
    printf("{\"harmful\": %ld, \"missed\": %ld, \"worst\": %.3g}\n", campaign->harmful,
           campaign->missed, campaign->worst);
    return FTCT_OK;
}

int main(int argc, char **argv)
{
    Campaign campaign = {0};
    const ftct_status status =
        argc < 4 ? ftct_fail(FTCT_BAD_INPUT, "too few arguments") : conduct(&campaign, argv + 1);
    if (status != FTCT_OK)
        (void)fprintf(stderr, "%s\n", ftct_message());
    ftct_scheme_free(campaign.scheme);
    ftct_solver_free(campaign.solver);
    ftct_options_free(campaign.options);
    ftct_finish();
    return (int)status;
}
