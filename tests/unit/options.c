#include "src/config/settings.h"

#include <math.h>
#include <stdio.h>

#include "tests/unit/unit.h"

static ftct_options *options;
static ftct_scheme *scheme;
static Settings settings;

static void forget(void)
{
    ftct_scheme_free(scheme);
    ftct_options_free(options);
    scheme = NULL;
    options = NULL;
}

/* `pairs` is as in "dim=2 level=9". */
static ftct_status set_all(ftct_status (*set)(ftct_options *, const char *, const char *),
                           const char *pairs)
{
    char text[256];
    (void)snprintf(text, sizeof text, "%s", pairs);
    char *rest = text;
    for (char *value = strtok_r(text, " ", &rest); value; value = strtok_r(NULL, " ", &rest)) {
        const char *name = strsep(&value, "=");
        FTCT_TRY(set(options, name, value));
    }
    return FTCT_OK;
}

/* In the order of a run: the file, the flags, and what the solver proposes. */
static ftct_status given(const char *proposed, const char *file, const char *flags)
{
    forget();
    FTCT_TRY(ftct_options_create(&options));
    if (*file) {
        unit_write_file("run.ini", file, strlen(file));
        FTCT_TRY(ftct_options_read(options, "run.ini"));
    }
    FTCT_TRY(set_all(ftct_options_set, flags));
    FTCT_TRY(set_all(ftct_options_set_default, proposed));
    FTCT_TRY(options_settings(options, &settings));
    return ftct_scheme_create(options, &scheme);
}

static ftct_status flags(const char *pairs)
{
    return given("", "", pairs);
}

static bool spans(ftct_status status, const char *lmin, const char *lmax)
{
    return status == FTCT_OK && strcmp(level_text(scheme->lmin, scheme->dim).text, lmin) == 0 &&
           strcmp(level_text(scheme->lmax, scheme->dim).text, lmax) == 0;
}

static bool lasts(ftct_status status, double end_time, int64_t steps, int64_t combinations)
{
    return status == FTCT_OK && fabs(settings.end_time - end_time) <= 1e-15 * end_time &&
           settings.steps == steps && settings.combinations == combinations;
}

static void the_defaults_are_the_papers_first_row(void)
{
    REQUIRE(lasts(flags(""), 0.25, STEPS_AUTOMATIC, 2));
    CU_ASSERT(spans(FTCT_OK, "4,4,4", "10,10,10") && scheme->grid_count == 80);
    CU_ASSERT(settings.basis == BASIS_HAT && settings.policy.recovery == RECOVERY_RECOMBINE);
    CU_ASSERT(settings.max_tries == 20 && settings.rebalance && settings.faults.scale == 0);
    CU_ASSERT(flags("recovery=resubmit") == FTCT_OK && scheme->grid_count == 64);
    CU_ASSERT(flags("drop-layers=1") == FTCT_OK && scheme->grid_count == 74);
}

static void bounds_mix_and_override(void)
{
    static const char file[] = "dim = 2\nlmin = 3 3\nlmax = 6 7\n";
    CU_ASSERT(spans(flags("lmin=3,2,4 lmax=7,6,8"), "3,2,4", "7,6,8"));
    CU_ASSERT(spans(flags("lmin=3,2 level=9"), "3,2", "7,6"));
    CU_ASSERT(spans(flags("truncation=2 lmax=5,6"), "2,2", "5,6"));
    CU_ASSERT(spans(given("", file, "level=10"), "3,3", "7,7"));
    CU_ASSERT(spans(given("", file, "dim=3 level=12"), "3,3,3", "6,6,6"));
    CU_ASSERT(spans(given("", file, "lmin=1 lmax=5"), "1", "5"));
    CU_ASSERT(spans(given("dim=4 level=16 truncation=3", file, ""), "3,3", "6,7"));
    CU_ASSERT(spans(given("lmin=2,2 lmax=5,5", "", "dim=3"), "2,2,2", "5,5,5"));
    CU_ASSERT(spans(given("lmin=2,3 lmax=5,6", "", "level=6"), "2,3", "3,4"));
    CHECK_REFUSED(given("", file, "dim=3"), "run.ini, line 3: lmax: '6 7' is for 2 axes");
    CHECK_REFUSED(flags("dim=3 lmin=2,2 lmax=4,4"), "the dimension is 3 (from --dim)");
    CHECK_REFUSED(flags("lmin=2,2 lmax=4,4,4"), "--lmax: '4,4,4' is for 3 axes");
    CHECK_REFUSED(flags("level=9 lmin=2,2 lmax=4,4"), "--level and --lmax");
    CHECK_REFUSED(flags("lmin=2,2"), "give lmax too");
    CHECK_REFUSED(flags("lmax=5,5"), "give lmin too");
}

static void limits_are_stated(void)
{
    CHECK_REFUSED(flags("dim=6"), "give --level 24 or more, or --truncation 3 or less");
    CHECK_REFUSED(flags("dim=12 truncation=28"), "limit of 60");
    CHECK_REFUSED(flags("lmin=5,2 lmax=4,4"), "empty");
    CHECK_REFUSED(flags("dim=1 level=29"), "limit of 28; give --level 28 or less");
    CHECK_REFUSED(flags("level=64"), "from 0 to 60");
    CHECK_REFUSED(flags("lmin=1,1 lmax=1000,2"), "from 0 to 28");
    CHECK_REFUSED(flags("lmin=20,20,20 lmax=28,28,28"), "60");
    CHECK_REFUSED(flags("dim=13"), "from 1 to 12");
    CU_ASSERT(flags("dim=10 level=44") == FTCT_OK && scheme->top == 44);
}

static void two_times_give_the_third(void)
{
    CU_ASSERT(lasts(flags("dt=0.01 steps=50"), 0.5, 50, 2));
    CU_ASSERT(lasts(flags("dt=0.1 end-time=0.3"), 0.3, 3, 2));
    CU_ASSERT(lasts(flags("dt=0.1"), 0.25, 3, 2));
    CU_ASSERT(lasts(flags("dt=0.1 end-time=0.3 steps=3"), 0.3, 3, 2));
    CHECK_REFUSED(flags("dt=0.1 end-time=0.3 steps=4"), "contradicts");
    CHECK_REFUSED(flags("dt=1e-300"), "limit");
    CHECK_REFUSED(flags("dt=1e308 steps=10"), "limit");
    CHECK_REFUSED(flags("dt=0"), "not positive");
    CHECK_REFUSED(flags("end-time=-1"), "at least 0");
    CHECK_REFUSED(flags("steps=3 combinations=4"), "more than the run's 3 steps");
}

static void flags_override_a_files_times(void)
{
    static const char file[] = "ncombi = 5\ndt = 0.01\nnsteps = 4\n";
    CU_ASSERT(lasts(given("end-time=9 steps=7", file, ""), 0.2, 20, 5));
    CU_ASSERT(lasts(given("", file, "combinations=2"), 0.08, 8, 2));
    CU_ASSERT(lasts(given("", file, "steps=30"), 0.3, 30, 5));
    CU_ASSERT(lasts(given("", file, "dt=0.02"), 0.4, 20, 5));
    CU_ASSERT(lasts(given("", file, "end-time=1"), 1, 100, 5));
    CU_ASSERT(lasts(given("", file, "end-time=1 steps=10"), 1, 10, 5));
    CU_ASSERT(lasts(given("", "end-time = 2\nsteps = 10\n", "dt=0.5"), 2, 4, 2));
    CU_ASSERT(lasts(given("end-time=2 combinations=50", "", "steps=10"), 2, 10, 10));
    CHECK_REFUSED(given("", "ncombi = 2000000000\nnsteps = 1e15\n", ""), "limit");
}

static void zero_means_interpolation(void)
{
    CU_ASSERT(lasts(flags("steps=0"), 0, 0, 1));
    CU_ASSERT(lasts(flags("end-time=0 combinations=3"), 0, 0, 3));
    CU_ASSERT(lasts(given("", "dt = 0.1\nnsteps = 3\n", "end-time=0"), 0, 0, 1));
    CU_ASSERT(lasts(given("end-time=0", "", "steps=8"), 0.25, 8, 2));
    CHECK_REFUSED(flags("steps=0 end-time=1"), "contradicts");
}

static void axes_are_given_one_by_one_or_all_at_once(void)
{
    double lower = 0;
    double upper = 0;
    bool periodic = true;
    REQUIRE_OK(given("boundary=closed fields=2", "", "dim=2 boundary=1,Closed domain=-2:3,0:10"));
    REQUIRE_OK(ftct_options_axis(options, 1, &lower, &upper, &periodic));
    CU_ASSERT(lower == 0 && upper == 10 && !periodic && ftct_options_fields(options) == 2);
    CU_ASSERT(axis_periodic(settings.domain.axes[0]) && settings.domain.lower[0] == -2);
    CHECK_REFUSED(ftct_options_axis(options, 2, NULL, NULL, NULL), "no axis 2");
    REQUIRE_OK(flags("boundary=2 domain=1:4"));
    CU_ASSERT(settings.domain.axes[2].boundary == BOUNDARY_CLOSED && settings.domain.upper[2] == 4);
    CHECK_REFUSED(flags("boundary=1,2"), "is for 2 axes");
    CHECK_REFUSED(flags("boundary=open"), "periodic, closed");
    CHECK_REFUSED(flags("domain=3:1"), "lower end first");
    CHECK_REFUSED(flags("domain=-1e308:1e308"), "finite");
    CHECK_REFUSED(flags("domain=0,1"), "LOWER:UPPER");
}

static bool has_points(int32_t first, int32_t second, int32_t third)
{
    const Axis *axes = settings.domain.axes;
    return axes[0].passive_points == first && axes[1].passive_points == second &&
           axes[2].passive_points == third;
}

static void zero_axes_need_an_interior(void)
{
    ftct_axis_kind kind = FTCT_AXIS_PERIODIC;
    REQUIRE_OK(flags("boundary=0,Zero,closed lmin=1,1,0 lmax=2,2,2"));
    CU_ASSERT(ftct_options_boundary(options, 1, &kind) == FTCT_OK && kind == FTCT_AXIS_ZERO);
    CU_ASSERT(domain_points(&settings.domain, scheme->lmax) == 3 * 3 * 5);
    CHECK_REFUSED(flags("boundary=zero truncation=0 level=4"), "no points at level 0");
    REQUIRE_OK(flags("boundary=zero lmin=0,1,1 lmax=0,3,3 resolution=4,0,0"));
}

static void passive_axes_keep_their_least_level(void)
{
    CU_ASSERT(spans(flags("truncation=2 level=9 passive-axes=x3,X1"), "2,2,2", "2,5,2"));
    CU_ASSERT(spans(given("lmin=3,3 lmax=7,7", "", "passive-axes=x2"), "3,3", "7,3"));
    CU_ASSERT(spans(given("passive-axes=x1", "", "passive-axes=none"), "4,4,4", "10,10,10"));
    CU_ASSERT(spans(flags("lmin=2,2,2 lmax=5,5,5 resolution=0,7,0"), "2,2,2", "5,2,5"));
    CU_ASSERT(flags("dim=6 resolution=3") == FTCT_OK && scheme->grid_count == 1);
    CHECK_REFUSED(flags("lmin=3,3 lmax=7,7 passive-axes=x2"), "the same level in lmin and lmax");
    CHECK_REFUSED(flags("passive-axes=x4"), "no axis x4");
    CHECK_REFUSED(flags("passive-axes=1,0,1"), "as in x1,x6");
    CHECK_REFUSED(flags("passive-axes=x1,x1"), "twice");
}

static void a_resolution_is_for_the_passive_axes_or_for_all(void)
{
    CU_ASSERT(flags("passive-axes=x3,x1 resolution=5,7") == FTCT_OK && has_points(7, 0, 5));
    CU_ASSERT(flags("passive-axes=x2,x3 resolution=5") == FTCT_OK && has_points(0, 5, 5));
    CU_ASSERT(flags("passive-axes=x2 resolution=0,9,0") == FTCT_OK && has_points(0, 9, 0));
    CU_ASSERT(flags("resolution=3,0,1") == FTCT_OK && has_points(3, 0, 1));
    CHECK_REFUSED(flags("resolution=3,4"), "has 2 values");
    CHECK_REFUSED(flags("passive-axes=x3 resolution=8,8,5"), "does not name that axis");
    CHECK_REFUSED(flags("boundary=closed resolution=0,1,0"), "two ends");
}

static void faults_are_read(void)
{
    REQUIRE_OK(flags("lose=2:5,4,9 lose=1.3:4,4,4 lose=6,6,6 faults=weibull:100:0.7 seed=9"));
    REQUIRE(settings.loss_count == 3);
    CU_ASSERT(settings.losses[0].round == 2 && settings.losses[0].level.at[2] == 9);
    CU_ASSERT(settings.losses[1].round == 1 && settings.losses[1].stage == 3);
    CU_ASSERT(settings.losses[2].round == 0);
    CU_ASSERT(settings.faults.scale == 100 && settings.faults.shape == 0.7 && settings.seed == 9);
    REQUIRE_OK(flags("faults=exponential:2"));
    CU_ASSERT(settings.faults.scale == 2 && settings.faults.shape == 1);
    CHECK_REFUSED(flags("lose=0:4,4,4"), "count from 1");
    CHECK_REFUSED(flags("lose=1:4,4"), "names no grid");
    CHECK_REFUSED(flags("faults=weibull:1"), "weibull:SCALE:SHAPE");
    CHECK_REFUSED(flags("faults=exponential:0"), "not positive");
    CHECK_REFUSED(flags("max-bound-factor=0.5"), "at least 1");
    CHECK_REFUSED(flags("partial-combinations=1 max-slab-points=99"), "whole grids");
    CHECK_REFUSED(flags("recovry=restart"), "did you mean 'recovery'?");
}

static ftct_status ask_as_a_solver(void)
{
    double velocity[3] = {1, 0, 1};
    double rate = 2;
    const char *initial = "sines";
    FTCT_TRY(ftct_options_numbers(options, "velocity", 3, velocity));
    FTCT_TRY(ftct_options_numbers(options, "rate", 1, &rate));
    FTCT_TRY(ftct_options_text(options, "initial", &initial));
    return options_check_runnable(options);
}

static void check_parameters(const char *file, const char *pairs, const char *wanted)
{
    REQUIRE_OK(given("param=unused=1", file, pairs));
    REQUIRE_OK(ask_as_a_solver());
    ftct_options *copy = NULL;
    REQUIRE_OK(ftct_options_copy(options, &copy));
    forget();
    options = copy;
    char *text = NULL;
    REQUIRE_OK(options_solver_parameters(options, &text));
    CU_ASSERT_STRING_EQUAL(text, wanted);
    free(text);
}

static void check_parameter_refused(const char *file, const char *pairs, const char *words)
{
    REQUIRE_OK(given("", file, pairs));
    CHECK_REFUSED(ask_as_a_solver(), words);
}

static void parameters_are_listed_as_the_solver_got_them(void)
{
    static const char plain[] = "initial = sines\nrate = 2\nvelocity = 1,0,1\n";
    check_parameters("", "", plain);
    check_parameters("", "velocity=1.0,-0,1e0 param=RATE=2,0", plain);
    check_parameters("[parameters]\nrate = 7\nvelocity = 1 2 3\n", "param=rate=0.1 initial=x",
                     "initial = x\nrate = 0.1\nvelocity = 1,2,3\n");
    check_parameter_refused("", "velocity=1", "--velocity: '1' has 1 value; give 3");
    check_parameter_refused("", "param=rate=fast", "--param rate: 'fast' is not a number");
    check_parameter_refused("", "param=rat=1", "did you mean 'rate'?");
    check_parameter_refused("", "param=nu=1", "reads initial, rate, velocity");
    check_parameter_refused("[solver]\nnu = 1\n", "", "line 2: nu: the solver has no such");
    CHECK_REFUSED(flags("param=rate"), "NAME=VALUE");
}

static void discotecs_application_keys_reach_the_solver(void)
{
    check_parameters("[ct]\np = 1\n[application]\nrate = 3\nlx = 5\n", "",
                     "initial = gaussian\nrate = 3\nvelocity = 1,0,1\n");
    CU_ASSERT_STRING_EQUAL(ftct_options_ignored(options), "p, lx");
    check_parameter_refused("[application]\nrates = 3\n", "", "did you mean 'rate'?");
}

int main(void)
{
    const UnitTest tests[] = {
        UNIT_TEST(the_defaults_are_the_papers_first_row),
        UNIT_TEST(bounds_mix_and_override),
        UNIT_TEST(limits_are_stated),
        UNIT_TEST(two_times_give_the_third),
        UNIT_TEST(flags_override_a_files_times),
        UNIT_TEST(zero_means_interpolation),
        UNIT_TEST(axes_are_given_one_by_one_or_all_at_once),
        UNIT_TEST(zero_axes_need_an_interior),
        UNIT_TEST(passive_axes_keep_their_least_level),
        UNIT_TEST(a_resolution_is_for_the_passive_axes_or_for_all),
        UNIT_TEST(faults_are_read),
        UNIT_TEST(parameters_are_listed_as_the_solver_got_them),
        UNIT_TEST(discotecs_application_keys_reach_the_solver),
    };
    const int status = unit_run("options", tests, COUNT_OF(tests));
    forget();
    return status;
}
