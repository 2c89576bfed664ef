#include "src/config/settings.h"

#include <string.h>

#include "src/base/paths.h"
#include "src/config/axes.h"

enum { DEFAULT_MAX_TRIES = 20, DEFAULT_SEED = 1 };

Policy options_policy(const ftct_options *options)
{
    Recovery recovery = (Recovery)options_integer(options, OPTION_RECOVERY, RECOVERY_RECOMBINE);
    /* The errors cancel only while every grid is there. */
    if (recovery == RECOVERY_RECOMBINE && options_integer(options, OPTION_EXTRAPOLATE, 0) > 0)
        recovery = RECOVERY_RESUBMIT;
    return (Policy){.recovery = recovery,
                    .method = (CoefficientMethod)options_integer(options, OPTION_COEFFICIENTS,
                                                                 COEFFICIENTS_EXACT),
                    .max_bound_factor = options_number(options, OPTION_MAX_BOUND_FACTOR, 0)};
}

static ftct_status check_named_grids(const ftct_options *options, int dim)
{
    for (size_t i = 0; i < options->entry_count; i++) {
        const Entry *entry = &options->entries[i];
        if ((entry->id == OPTION_LOSE || entry->id == OPTION_CORRUPT) &&
            entry->value.axes != (size_t)dim)
            return ftct_fail(FTCT_BAD_INPUT,
                             "%s %s names no grid: it has %zu levels; give %d, one for each axis",
                             entry->what, entry->text, entry->value.axes, dim);
    }
    return FTCT_OK;
}

/* No file that a run writes may replace another, or one that it reads. */
static ftct_status check_outputs(const ftct_options *options)
{
    const Entry *outputs[] = {
        options_find(options, OPTION_OUTPUT), options_find(options, OPTION_SERIES),
        options_find(options, OPTION_TRACE), options_find(options, OPTION_GRAPH)};
    for (size_t i = 0; i < COUNT_OF(outputs); i++) {
        if (!outputs[i])
            continue;
        for (size_t j = 0; j < i; j++)
            if (outputs[j] && strcmp(outputs[i]->text, outputs[j]->text) == 0)
                return ftct_fail(FTCT_BAD_INPUT, "%s and %s both name %s; give each its own file",
                                 outputs[j]->what, outputs[i]->what, outputs[i]->text);
        for (size_t j = 0; j < options->entry_count; j++)
            if (options->entries[j].id == OPTION_SCHEME || options->entries[j].id == OPTION_START)
                FTCT_TRY(path_check_apart(outputs[i]->text, options->entries[j].text));
    }
    return FTCT_OK;
}

static ftct_status check_needs(const ftct_options *options, OptionId id, OptionId needed)
{
    const Entry *entry = options_find(options, id);
    if (!entry || entry->origin.layer == LAYER_PROPOSED || options_find(options, needed))
        return FTCT_OK;
    return ftct_fail(FTCT_BAD_INPUT, "%s does nothing by itself; add --%s %s", entry->what,
                     option_table[needed].name, option_table[needed].argument);
}

/* Extrapolation counts subspaces more or less than once. Grids that went on from its result would
 * have them weighted again in every combination. */
static ftct_status check_combines_once(const ftct_options *options, OptionId id, int64_t most)
{
    const Entry *entry = options_find(options, id);
    if (options_integer(options, OPTION_EXTRAPOLATE, 0) == 0 || !entry ||
        entry->value.integer <= most ||
        (id == OPTION_COMBINATIONS && entry->origin.layer == LAYER_PROPOSED))
        return FTCT_OK;
    return ftct_fail(FTCT_BAD_INPUT,
                     "%s %s does not go with --extrapolate, which can combine only once, at the "
                     "end; give --%s %d, or --extrapolate 0",
                     entry->what, entry->text, option_table[id].name, (int)most);
}

static const char *text_of(const ftct_options *options, OptionId id)
{
    return ftct_options_get(options, option_table[id].name);
}

ftct_status options_settings(const ftct_options *options, Settings *settings)
{
    const Entry *faults = options_find(options, OPTION_FAULTS);
    *settings = (Settings){
        .basis = (Basis)options_integer(options, OPTION_BASIS, BASIS_HAT),
        .tolerance = options_number(options, OPTION_TOLERANCE, 0),
        .policy = options_policy(options),
        .max_tries = (int)options_integer(options, OPTION_MAX_TRIES, DEFAULT_MAX_TRIES),
        .check = options_integer(options, OPTION_CHECK, true),
        .faults = faults ? faults->value.faults : (FaultModel){.shape = 1},
        .seed = (uint64_t)options_integer(options, OPTION_SEED, DEFAULT_SEED),
        .loss_count = options->loss_count,
        .losses = options->losses,
        .flip_count = options->flip_count,
        .flips = options->flips,
        .cores = (int)options_integer(options, OPTION_CORES, 0),
        .team_size = (int)options_integer(options, OPTION_TEAM_SIZE, 0),
        .block_steps = options_integer(options, OPTION_BLOCK_STEPS, 0),
        .max_slab_points = options_integer(options, OPTION_MAX_SLAB_POINTS, 0),
        .ranks_per_grid = (int)options_integer(options, OPTION_RANKS_PER_GRID, 1),
        .scheduler = text_of(options, OPTION_SCHEDULER),
        .rebalance = options_integer(options, OPTION_REBALANCE, true),
        .guard = options_integer(options, OPTION_GUARD, false),
        .host_starpu_mpi = options_integer(options, OPTION_STARPU_MPI, false),
        .partial_combinations = (int)options_integer(options, OPTION_PARTIAL_COMBINATIONS, 0),
        .compression = options_number(options, OPTION_COMPRESS, 0),
        .output = text_of(options, OPTION_OUTPUT),
        .trace = text_of(options, OPTION_TRACE),
        .graph = text_of(options, OPTION_GRAPH),
        .start = text_of(options, OPTION_START),
        .series = text_of(options, OPTION_SERIES),
        .snapshots = text_of(options, OPTION_SNAPSHOTS),
        .snapshot_every = options_integer(options, OPTION_SNAPSHOT_EVERY, 1),
        .estimate_points = (int)options_integer(options, OPTION_ESTIMATE_POINTS, POINTS_AUTOMATIC),
        .checkpoint = text_of(options, OPTION_CHECKPOINT),
        .resume = text_of(options, OPTION_RESUME),
        .checkpoint_interval = options_number(options, OPTION_CHECKPOINT_INTERVAL, 0)};
    int dim = 0;
    FTCT_TRY(ftct_options_dim(options, &dim));
    FTCT_TRY(options_domain(options, &settings->domain));
    FTCT_TRY(check_combines_once(options, OPTION_COMBINATIONS, 1));
    FTCT_TRY(check_combines_once(options, OPTION_PARTIAL_COMBINATIONS, 0));
    const ftct_status timed = settings_start_at(options, 0, settings);
    if (!settings->start)
        FTCT_TRY(timed);
    FTCT_TRY(check_needs(options, OPTION_PROBE, OPTION_SERIES));
    FTCT_TRY(check_needs(options, OPTION_SNAPSHOT_EVERY, OPTION_SNAPSHOTS));
    FTCT_TRY(check_named_grids(options, dim));
    FTCT_TRY(check_outputs(options));
    if (settings->partial_combinations > 0 && settings->max_slab_points > 0)
        return ftct_fail(FTCT_BAD_INPUT, "--partial-combinations needs whole grids; leave out "
                                         "--max-slab-points or --partial-combinations");
    return FTCT_OK;
}

ftct_status settings_start_at(const ftct_options *options, double time, Settings *settings)
{
    Schedule schedule = {.start_time = time};
    const ftct_status status = options_schedule(options, &schedule);
    settings->start_time = time;
    settings->end_time = schedule.end_time;
    settings->steps = schedule.steps;
    settings->combinations = schedule.combinations;
    return status;
}
