#include "src/io/archive/checkpoint_dir.h"

#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include "src/runtime/restart/checkpoint_pace.h"
#include "tests/unit/sample_metadata.h"

static bool exists(const char *path)
{
    return access(path, F_OK) == 0;
}

static void save(CheckpointDir *held, const char *directory, int64_t round, int64_t previous)
{
    Metadata metadata = sample_metadata();
    metadata.round = round;
    char *path = NULL;
    REQUIRE_OK(checkpoint_path(directory, round, &path));
    REQUIRE_OK(sample_write(path, &metadata, sample_box(4, 3)));
    free(path);
    checkpoint_dir_prune(held, round, previous);
}

static void run_job(const char *directory, int64_t resumed, int64_t first, int64_t last)
{
    CheckpointDir *held = NULL;
    REQUIRE_OK(checkpoint_dir_claim(directory, resumed > 0, &held));
    for (int64_t round = first; round <= last; round++)
        save(held, directory, round, round > first ? round - 1 : resumed);
    checkpoint_dir_release(held);
}

static void check_found(const char *directory, int64_t expected, const char *damaged)
{
    const Metadata wanted = sample_metadata();
    CheckpointSearch search = {0};
    REQUIRE_OK(checkpoint_search_next(&search, directory, &wanted));
    CU_ASSERT(search.round == expected);
    CU_ASSERT(damaged ? search.damage && strstr(search.damage, damaged) : !search.damage);
    free(search.damage);
}

static ftct_status find(const char *directory, const Metadata *wanted)
{
    CheckpointSearch search = {0};
    const ftct_status status = checkpoint_search_next(&search, directory, wanted);
    free(search.damage);
    return status;
}

static void two_are_kept_and_nothing_foreign_goes(void)
{
    run_job("deep/kept/", 0, 1, 0);
    check_found("deep/kept", 0, NULL);
    const char *const foreign[] = {"deep/kept/notes.partial", "deep/kept/checkpoint-1.h5",
                                   "deep/kept/checkpoint-000001.h5.copy",
                                   "deep/kept/checkpoint-000001.h5.1-0.partial.mine",
                                   "deep/kept/out.h5.1-0.partial"};
    for (size_t i = 0; i < COUNT_OF(foreign); i++)
        unit_write_file(foreign[i], "", 0);
    unit_write_file("deep/kept/checkpoint-000002.h5.1-0.partial", "", 0);
    run_job("deep/kept", 0, 1, 4);
    check_found("deep/kept", 4, NULL);
    CU_ASSERT(exists("deep/kept/checkpoint-000003.h5"));
    CU_ASSERT(!exists("deep/kept/checkpoint-000002.h5"));
    CU_ASSERT(!exists("deep/kept/checkpoint-000002.h5.1-0.partial"));
    CU_ASSERT(!exists("deep/kept/.ftct-lock"));
    for (size_t i = 0; i < COUNT_OF(foreign); i++)
        CU_ASSERT(exists(foreign[i]));
}

static void a_damaged_one_does_not_push_out_the_good(void)
{
    run_job("cut", 0, 4, 5);
    REQUIRE(truncate("cut/checkpoint-000005.h5", 1000) == 0);
    unit_write_file("cut/checkpoint-000009.h5", "", 0);
    check_found("cut", 4, "checkpoint-000005.h5");
    run_job("cut", 4, 7, 7);
    CU_ASSERT(exists("cut/checkpoint-000004.h5") && !exists("cut/checkpoint-000005.h5"));
    check_found("cut", 7, NULL);

    REQUIRE(rename("cut/checkpoint-000007.h5", "cut/checkpoint-000008.h5") == 0);
    check_found("cut", 4, "holds round 7");
    REQUIRE(truncate("cut/checkpoint-000004.h5", 1000) == 0);
    const Metadata wanted = sample_metadata();
    CHECK_REFUSED(find("cut", &wanted), "no checkpoint in cut is whole");
    CHECK_REFUSED(find("missing", &wanted), "No such file");
}

static void other_jobs_directories_are_refused(void)
{
    CheckpointDir *held = NULL;
    CheckpointDir *second = NULL;
    REQUIRE_OK(checkpoint_dir_claim("taken", false, &held));
    CHECK_REFUSED(checkpoint_dir_claim("taken", true, &second), "another job");
    save(held, "taken", 1, 0);
    checkpoint_dir_release(held);
    CHECK_REFUSED(checkpoint_dir_claim("taken", false, &second), "--resume");
    CHECK_REFUSED(checkpoint_dir_claim("taken/checkpoint-000001.h5/in", false, &second),
                  "Not a directory");
    CHECK_REFUSED(checkpoint_dir_claim("", false, &second), "No such file");
}

static void the_lock_dies_with_its_process(void)
{
    const pid_t child = fork();
    REQUIRE(child >= 0);
    if (child == 0) {
        CheckpointDir *held = NULL;
        (void)checkpoint_dir_claim("killed", false, &held);
        (void)raise(SIGKILL);
    }
    REQUIRE(waitpid(child, NULL, 0) == child);
    CU_ASSERT(exists("killed/.ftct-lock"));
    run_job("killed", 0, 1, 1);
}

#define CHECK_DIFFERS(change, words)                   \
    do {                                               \
        Metadata other = sample_metadata();            \
        other.change;                                  \
        CHECK_REFUSED(find("problem", &other), words); \
    } while (0)

static void a_difference_is_named(void)
{
    run_job("problem", 0, 1, 1);
    char solver[] = "wave";
    char parameters[] = "diffusivity = 0.5\nsource = sun\n";
    Level finer[] = {{{3, 1}}, {{2, 3}}, {{2, 1}}};
    CHECK_DIFFERS(solver = solver, "solver: heat there, wave here");
    CHECK_DIFFERS(parameters = parameters, "'source = none' there, 'source = sun' here");
    CHECK_DIFFERS(domain.dim = 1, "dimension: 2 there, 1 here");
    CHECK_DIFFERS(domain.fields = 1, "fields");
    CHECK_DIFFERS(domain.axes[1].boundary = BOUNDARY_PERIODIC,
                  "axis 2: closed there, periodic here");
    CHECK_DIFFERS(domain.lower[0] = 0.1, "axis 1: -2 there, 0.1 here");
    CHECK_DIFFERS(domain.upper[1] = 9, "axis 2: 10 there, 9 here");
    CHECK_DIFFERS(basis = BASIS_HAT, "biorthogonal there, hat here");
    CHECK_DIFFERS(lmin.at[0] = 1, "2,1 there, 1,1 here");
    CHECK_DIFFERS(grids = finer, "2,3 is only here");
    CHECK_DIFFERS(grid_count = 1, "2,2 is only there");
    CHECK_DIFFERS(end_time = 2, "end time");
    CHECK_DIFFERS(steps = 601, "steps: 600 there, 601 here");
    CHECK_DIFFERS(combinations = 3, "the combinations");
    CHECK_DIFFERS(partial_combinations = 0, "partial combinations");
    CHECK_DIFFERS(compression = 0, "compression");

    Metadata fewer_spares = sample_metadata();
    fewer_spares.grids = (Level[]){{{2, 2}}, {{3, 1}}};
    fewer_spares.grid_count = 2;
    REQUIRE_OK(find("problem", &fewer_spares));
}

/* A minute of rounds, whose checkpoints cost from half to one and a half times the usual. */
static void check_pace(double round, double usual, int least)
{
    CheckpointPace pace = {0};
    int taken = 0;
    double elapsed = 0;
    while (elapsed < 60) {
        elapsed += round;
        if (checkpoint_pace_allows(&pace, elapsed)) {
            checkpoint_pace_record(&pace, usual * (0.5 + unit_below(101) / 100.0));
            elapsed += pace.latest;
            taken++;
        }
    }
    CU_ASSERT(pace.spent < 0.02 * elapsed && taken >= least);
}

static void the_pace_keeps_checkpoints_cheap(void)
{
    check_pace(0.001, 0.004, 200);
    check_pace(0.001, 0.1, 7);
    check_pace(2, 0.014, 30);
}

int main(void)
{
    const UnitTest tests[] = {
        UNIT_TEST(two_are_kept_and_nothing_foreign_goes),
        UNIT_TEST(a_damaged_one_does_not_push_out_the_good),
        UNIT_TEST(other_jobs_directories_are_refused),
        UNIT_TEST(the_lock_dies_with_its_process),
        UNIT_TEST(a_difference_is_named),
        UNIT_TEST(the_pace_keeps_checkpoints_cheap),
    };
    return unit_run("checkpoint directories", tests, COUNT_OF(tests));
}
