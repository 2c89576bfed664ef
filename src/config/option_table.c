#include "src/config/option_table.h"

#include "src/base/names.h"
#include "src/config/option_parsers.h"
#include "src/recovery/decision.h"

enum { MAX_FIELDS = 4096, MAX_CORES = 65536, MAX_PARTIAL_COMBINATIONS = 1000000 };
enum { MAX_SOLVER_ORDER = 8, MAX_ESTIMATE_POINTS = 1000000 };

static const char SCHEME[] = "Scheme";
static const char PROBLEM[] = "Problem";
static const char RECOVERY[] = "Recovery";
static const char FAULTS[] = "Injected faults";
static const char RESOURCES[] = "Resources";
static const char OUTPUT[] = "Output";

static const char *const recoveries[] = {[RECOVERY_RECOMBINE] = "recombine",
                                         [RECOVERY_RESUBMIT] = "resubmit",
                                         [RECOVERY_RESTART] = "restart",
                                         NULL};
static const char *const methods[] = {[COEFFICIENTS_EXACT] = "exact",
                                      [COEFFICIENTS_LEAST_ABSOLUTE] = "least-absolute",
                                      [COEFFICIENTS_LEAST_SQUARES] = "least-squares",
                                      NULL};
static const char *const range_rules[] = {
    [RANGE_ADAPTIVE] = "adaptive", [RANGE_CLASSICAL] = "classical", NULL};
static const char *const orders[] = {"2", "4", "6", NULL};
static const char *const starts[] = {"start", "started", NULL};

/* clang-format off */
const Option option_table[OPTION_COUNT] = {
    [OPTION_DIM] = {"dim", SCHEME, "D", "number of axes, 1 to 12 (3)",
        .parse = option_integer, .least = 1, .most = FTCT_MAX_DIM},
    [OPTION_LEVEL] = {"level", SCHEME, "N", "greatest sum of a grid's levels (18)",
        .parse = option_integer, .most = FTCT_MAX_LEVEL_SUM},
    [OPTION_TRUNCATION] = {"truncation", SCHEME, "T", "least level of every axis (4)",
        .parse = option_integer, .most = FTCT_MAX_AXIS_LEVEL},
    [OPTION_LMIN] = {"lmin", SCHEME, "LEVELS", "least level of each axis, such as 3,2,4",
        .parse = option_levels},
    [OPTION_LMAX] = {"lmax", SCHEME, "LEVELS", "greatest level of each axis, such as 7,6,8",
        .parse = option_levels},
    [OPTION_RANGE_RULE] = {"range-rule", SCHEME, "RULE",
        "where lmax - lmin differs between axes: adaptive keeps lmin, and classical raises it "
        "(adaptive)", .parse = option_choice, .choices = range_rules},
    [OPTION_SCHEME] = {"scheme", SCHEME, "FILE.json",
        "grids and coefficients from a file; repeat it to merge several",
        .parse = option_scheme, .is_path = true, .collects = true},
    [OPTION_PASSIVE_AXES] = {"passive-axes", SCHEME, "AXES",
        "axes that all grids resolve alike, such as x1,x6 (none)", .parse = option_axes},
    [OPTION_RESOLUTION] = {"resolution", SCHEME, "POINTS",
        "any number of points for each passive axis, in place of its level",
        .parse = option_integers, .most = 1 << FTCT_MAX_AXIS_LEVEL},
    [OPTION_EXTRAPOLATE] = {"extrapolate", SCHEME, "P",
        "cancel the leading error of a solver of order P, in one combination (0: off)",
        .parse = option_integer, .most = MAX_SOLVER_ORDER},
    [OPTION_TOLERANCE] = {"tolerance", SCHEME, "E",
        "choose the grids, from the least levels up, for this estimated mean error (none)",
        .parse = option_positive},

    [OPTION_SOLVER] = {"solver", PROBLEM, "NAME",
        "lax-wendroff, upwind, sleep (a model) or PLUGIN.so (lax-wendroff)", .parse = option_text},
    [OPTION_INITIAL] = {"initial", PROBLEM, "NAME", "initial values: sines or gaussian (sines)",
        .parse = option_text, .is_parameter = true},
    [OPTION_VELOCITY] = {"velocity", PROBLEM, "VECTOR",
        "one number an axis, such as 1,-0.5,0.25 (all 1)",
        .parse = option_text, .is_parameter = true},
    [OPTION_PARAM] = {"param", PROBLEM, "NAME=VALUE", "a parameter of the solver; repeatable",
        .parse = option_text, .is_parameter = true, .collects = true},
    [OPTION_BOUNDARY] = {"boundary", PROBLEM, "KINDS",
        "periodic, closed or zero, for each axis or for all (periodic)", .parse = option_boundary},
    [OPTION_DOMAIN] = {"domain", PROBLEM, "RANGES",
        "ends of each axis, such as -2:3,0:10, or of all (0:1)", .parse = option_domain},
    [OPTION_FIELDS] = {"fields", PROBLEM, "N", "values at each point (1)",
        .parse = option_integer, .least = 1, .most = MAX_FIELDS},
    [OPTION_START] = {"start", PROBLEM, "FILE.h5",
        "begin from a saved solution, at its time, or from an array on a full grid",
        .parse = option_text, .is_path = true},
    [OPTION_END_TIME] = {"end-time", PROBLEM, "T", "time to reach; 0 only interpolates (0.25)",
        .parse = option_number},
    [OPTION_STEPS] = {"steps", PROBLEM, "N", "time steps in all (as the solver prefers)",
        .parse = option_integer, .most = MAX_STEPS},
    [OPTION_DT] = {"dt", PROBLEM, "DT", "length of a step, in place of --steps or --end-time",
        .parse = option_positive},
    [OPTION_COMBINATIONS] = {"combinations", PROBLEM, "N",
        "rounds, each of which ends in a combination (2)",
        .parse = option_integer, .least = 1, .most = INT32_MAX},
    [OPTION_BASIS] = {"basis", PROBLEM, "NAME", "hat, biorthogonal or fullweighting (hat)",
        .parse = option_basis},
    [OPTION_ORDER] = {"order", PROBLEM, "2|4|6",
        "polynomial order of the basis (2; 4 under --extrapolate)",
        .parse = option_choice, .choices = orders},

    [OPTION_RECOVERY] = {"recovery", RECOVERY, "POLICY",
        "recombine, resubmit or restart (recombine)",
        .parse = option_choice, .choices = recoveries},
    [OPTION_DROP_LAYERS] = {"drop-layers", RECOVERY, "1|2|all",
        "top layers whose failed grids may be dropped (2)", .parse = option_drop_layers},
    [OPTION_MAX_BOUND_FACTOR] = {"max-bound-factor", RECOVERY, "F",
        "resubmit enough to keep the error bound within F times the fault-free one (no limit)",
        .parse = option_number, .least = 1},
    [OPTION_COEFFICIENTS] = {"coefficients", RECOVERY, "METHOD",
        "exact, least-absolute or least-squares (exact)",
        .parse = option_choice, .choices = methods},
    [OPTION_MAX_TRIES] = {"max-tries", RECOVERY, "N",
        "failures of one grid in a round that end the run (20)",
        .parse = option_integer, .least = 1, .most = INT32_MAX},
    [OPTION_CHECK] = {"check", RECOVERY, "on|off",
        "compute grids again that look silently corrupted (on)", .parse = option_switch},

    [OPTION_LOSE] = {"lose", FAULTS, "ROUND:LEVELS",
        "fail that grid once in that round, from 1; repeatable. `scheme` takes LEVELS alone",
        .parse = option_loss, .collects = true},
    [OPTION_CORRUPT] = {"corrupt", FAULTS, "ROUND:LEVELS:BIT",
        "silently flip that bit, 0 to 63, of one random value of that grid; repeatable",
        .parse = option_flip, .collects = true},
    [OPTION_FAULTS] = {"faults", FAULTS, "MODEL",
        "random faults on each rank: weibull:SCALE:SHAPE or exponential:MEAN, in seconds (none)",
        .parse = option_faults},
    [OPTION_SEED] = {"seed", FAULTS, "N", "seed of the random faults (1)",
        .parse = option_integer, .most = INT64_MAX},

    [OPTION_CORES] = {"cores", RESOURCES, "N", "cores of each rank (all that it may use)",
        .parse = option_integer, .least = 1, .most = MAX_CORES},
    [OPTION_SCHEDULER] = {"scheduler", RESOURCES, "NAME",
        "StarPU's policy, such as eager, lws, prio or dmda; STARPU_SCHED works too",
        .parse = option_text},
    [OPTION_RANKS_PER_GRID] = {"ranks-per-grid", RESOURCES, "N",
        "ranks that share each grid of a solver that is itself parallel (1)",
        .parse = option_integer, .least = 1, .most = MAX_CORES},
    [OPTION_MAX_SLAB_POINTS] = {"max-slab-points", RESOURCES, "N",
        "split larger grids into slabs (where it pays)",
        .parse = option_integer, .least = 1, .most = INT64_MAX},
    [OPTION_BLOCK_STEPS] = {"block-steps", RESOURCES, "N", "time steps in one task (automatic)",
        .parse = option_integer, .least = 1, .most = MAX_STEPS},
    [OPTION_TEAM_SIZE] = {"team-size", RESOURCES, "N", "cores that share one task (automatic)",
        .parse = option_integer, .least = 1, .most = MAX_CORES},
    [OPTION_REBALANCE] = {"rebalance", RESOURCES, "on|off",
        "move grids between ranks when measured times say that it pays (on)",
        .parse = option_switch},
    [OPTION_GUARD] = {"guard", RESOURCES, "on|off",
        "debug a solver: name any overrun of a grid or its scratch (off)",
        .parse = option_switch},
    [OPTION_PARTIAL_COMBINATIONS] = {"partial-combinations", RESOURCES, "N",
        "combinations among neighbouring grids between two full ones (0)",
        .parse = option_integer, .most = MAX_PARTIAL_COMBINATIONS},
    [OPTION_COMPRESS] = {"compress", RESOURCES, "TOLERANCE",
        "compress what a combination sends, to this absolute error (0: off)",
        .parse = option_number},

    [OPTION_OUTPUT] = {"output", OUTPUT, "FILE.h5", "save the combined solution",
        .parse = option_text, .is_path = true},
    [OPTION_SNAPSHOTS] = {"snapshots", OUTPUT, "PATTERN",
        "save the solution on the way, in files such as u-%04d.h5",
        .parse = option_text, .is_path = true},
    [OPTION_SNAPSHOT_EVERY] = {"snapshot-every", OUTPUT, "N", "combinations between snapshots (1)",
        .parse = option_integer, .least = 1, .most = INT32_MAX},
    [OPTION_SERIES] = {"series", OUTPUT, "FILE.csv",
        "a row at each combination: time, mass, error estimate, the solver's scalars and the probes",
        .parse = option_text, .is_path = true},
    [OPTION_PROBE] = {"probe", OUTPUT, "POINT",
        "add the value at a point, such as 0.5,0.25,0, to the series; repeatable",
        .parse = option_text, .collects = true},
    [OPTION_ESTIMATE_POINTS] = {"estimate-points", OUTPUT, "N",
        "random points at which the error is estimated; 0 for no estimate (as many as cost little)",
        .parse = option_integer, .most = MAX_ESTIMATE_POINTS},
    [OPTION_TRACE] = {"trace", OUTPUT, "FILE.json", "record every task, for Perfetto",
        .parse = option_text, .is_path = true},
    [OPTION_GRAPH] = {"graph", OUTPUT, "FILE.dot", "write the task graph of a round, for Graphviz",
        .parse = option_text, .is_path = true},
    [OPTION_CHECKPOINT] = {"checkpoint", OUTPUT, "DIR", "save checkpoints there",
        .parse = option_text, .is_path = true},
    [OPTION_CHECKPOINT_INTERVAL] = {"checkpoint-interval", OUTPUT, "SECONDS",
        "least time between checkpoints (0: at every combination; under launch, as is cheap)",
        .parse = option_number},
    [OPTION_RESUME] = {"resume", OUTPUT, "DIR", "go on from the latest checkpoint there",
        .parse = option_text, .is_path = true},

    /* DisCoTec's key: the steps of one combination. */
    [OPTION_NSTEPS] = {"nsteps", .parse = option_integer, .most = MAX_STEPS},
    /* DisCoTec's key: 0 for each passive axis, and 1 for each other. */
    [OPTION_HIERARCHIZATION_DIMS] = {"hierarchization_dims", .parse = option_integers, .most = 1},
    /* For a program that has started StarPU-MPI itself. */
    [OPTION_STARPU_MPI] = {"starpu-mpi", .parse = option_choice, .choices = starts},
};
/* clang-format on */

OptionId option_named(const char *name)
{
    size_t id = 0;
    while (id < OPTION_COUNT && !names_equal(name, option_table[id].name))
        id++;
    return (OptionId)id;
}

bool ftct_options_describe(size_t index, const char **group, const char **name,
                           const char **argument, const char **help)
{
    if (index >= OPTION_COUNT || !option_table[index].group)
        return false; /* those that are no flags come last */
    const Option *option = &option_table[index];
    *group = option->group;
    *name = option->name;
    *argument = option->argument;
    *help = option->help;
    return true;
}
