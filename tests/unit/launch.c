#include <arpa/inet.h>
#include <limits.h>
#include <stdio.h>
#include <sys/socket.h>
#include <unistd.h>

#include "ftct/launch.h"
#include "src/launch/allocation.h"
#include "src/launch/host_flags.h"
#include "src/launch/hosts.h"
#include "src/launch/link.h"
#include "tests/unit/unit.h"

/* Checks the words, joined by '|', and ends them. */
static void check_argv(Argv *argv, const char *wanted)
{
    char joined[MESSAGE_SIZE] = "";
    for (size_t i = 0, used = 0; i < argv->count; i++)
        used += (size_t)snprintf(joined + used, sizeof joined - used, "%s%s", i ? "|" : "",
                                 argv->items[i]);
    CU_ASSERT_STRING_EQUAL(joined, wanted);
    argv_clear(argv);
}

static Argv split(const char *text)
{
    Argv argv = {0};
    REQUIRE_OK(argv_split(&argv, text));
    return argv;
}

static void quotes_group_and_nothing_expands(void)
{
    Argv argv = split(" mpirun\t-x 'A=b c' \"d \\\" \\e\" f\\ g '' $HOME;* ");
    check_argv(&argv, "mpirun|-x|A=b c|d \" \\e|f g||$HOME;*");
    CHECK_REFUSED(argv_split(&argv, "mpirun 'open"), "quote is left open");
    argv_clear(&argv);
}

static bool may_be_remote(const char *launcher)
{
    Argv argv = split(launcher);
    const bool remote = allocation_exists() || host_flags_may_be_remote(&argv, "here");
    argv_clear(&argv);
    return remote;
}

static void only_other_hosts_open_the_port(void)
{
    REQUIRE(clearenv() == 0);
    CU_ASSERT(!may_be_remote("mpirun --oversubscribe"));
    CU_ASSERT(!may_be_remote("mpirun --host localhost:2,here"));
    CU_ASSERT(may_be_remote("mpirun -H here:2,there"));
    CU_ASSERT(may_be_remote("mpirun --hostfile=hosts"));
    CU_ASSERT(may_be_remote("/usr/bin/srun"));
    REQUIRE(setenv("PBS_NODEFILE", "nodes", 1) == 0);
    CU_ASSERT(may_be_remote("mpirun"));
}

/* Of three hosts with two ranks each, "b" is lost, and "c" has lost one rank. */
static void check_restricted(LauncherKind kind, const char *launcher, int size, const char *wanted)
{
    RankEntry ranks[] = {{.state = RANK_DRAINED, .hello.host = "a"},
                         {.state = RANK_SILENT, .hello.host = "b", .address = "192.0.2.2"},
                         {.state = RANK_CLOSED, .hello.host = "c", .address = "192.0.2.3"},
                         {.state = RANK_DRAINED, .hello.host = "a"},
                         {.state = RANK_SILENT, .hello.host = "b", .address = "192.0.2.2"},
                         {.state = RANK_DRAINED, .hello.host = "c", .address = "192.0.2.3"}};
    for (size_t i = 0; i < COUNT_OF(ranks); i++)
        ranks[i].hello.launcher = (unsigned char)kind;
    const RankTable table = {.ranks = ranks, .count = COUNT_OF(ranks)};
    Argv argv = split(launcher);
    Hosts hosts = {0};
    REQUIRE_OK(hosts_survey(&hosts, &table, 0, &argv, false));
    CU_ASSERT(hosts_ranks(&hosts) == 3);
    REQUIRE_OK(hosts_restrict(&hosts, size, &argv));
    hosts_clear(&hosts);
    check_argv(&argv, wanted);
}

static void a_lost_host_is_left_out(void)
{
    check_restricted(LAUNCHER_OPEN_MPI, "mpirun -H a:2,b:2,c:2 -x Y", 3,
                     "mpirun|-x|Y|--host|a:2,c:1");
    check_restricted(LAUNCHER_OPEN_MPI, "mpirun", 6, "mpirun|--oversubscribe|--host|a:4,c:2");
    const char hosts[] = "a slots=2\n192.0.2.2 slots=2\n192.0.2.3 slots=2\n";
    unit_write_file("hosts", hosts, sizeof hosts - 1);
    check_restricted(LAUNCHER_OPEN_MPI, "mpirun --hostfile hosts", 3,
                     "mpirun|--host|a:2,192.0.2.3:1");
    check_restricted(LAUNCHER_HYDRA, "mpiexec -hosts a,b,c", 3, "mpiexec|-hosts|a:2,c:1");
    check_restricted(LAUNCHER_SLURM, "srun -N 3 --mpi=pmix", 3,
                     "srun|--mpi=pmix|--nodes=2|--ntasks-per-node=2|--nodelist|a,c");
    check_restricted(LAUNCHER_OTHER, "aprun -f x", 3, "aprun|-f|x");
}

static void the_first_host_to_die_is_the_suspect(void)
{
    RankEntry ranks[] = {{RANK_CLOSED, .hello.host = "a", .died_at = 1},
                         {RANK_CLOSED, .hello.host = "b", .address = "192.0.2.2", .died_at = 3},
                         {RANK_CLOSED, .hello.host = "c", .address = "192.0.2.3", .died_at = 2}};
    Hosts hosts = {0};
    REQUIRE_OK(
        hosts_survey(&hosts, &(RankTable){.ranks = ranks, .count = 3}, 0, &(Argv){0}, false));
    CU_ASSERT(!hosts.some_lost && hosts_ranks(&hosts) == 3);
    CU_ASSERT(hosts_drop_suspect(&hosts) == hosts.items[2].name);
    CU_ASSERT(hosts_drop_suspect(&hosts) == hosts.items[1].name);
    CU_ASSERT(!hosts_drop_suspect(&hosts) && hosts.some_lost && hosts_ranks(&hosts) == 1);
    hosts_clear(&hosts);
}

/* Of three nodes with one task each, under --replace, "b" has that fate. */
static Hosts survey_one_a_node(RankState fate)
{
    RankEntry ranks[] = {{RANK_DRAINED, .hello.host = "a"},
                         {fate, .hello.host = "b.site", .address = "192.0.2.2"},
                         {RANK_DRAINED, .hello.host = "c", .address = "192.0.2.3"}};
    for (size_t i = 0; i < COUNT_OF(ranks); i++)
        ranks[i].hello.launcher = LAUNCHER_SLURM;
    Hosts hosts = {0};
    REQUIRE_OK(hosts_survey(&hosts, &(RankTable){.ranks = ranks, .count = 3}, 0, &(Argv){0}, true));
    return hosts;
}

static void check_srun(const Hosts *hosts, const char *wanted)
{
    Argv argv = split("srun --ntasks-per-node=1");
    REQUIRE_OK(hosts_restrict(hosts, 3, &argv));
    check_argv(&argv, wanted);
}

static void a_killed_rank_does_not_cost_its_host(void)
{
    Hosts hosts = survey_one_a_node(RANK_CLOSED);
    check_srun(&hosts, "srun|--ntasks-per-node=1");

    /* Unless the host was going down, and is missing from the next job. */
    RankEntry ranks[] = {
        {RANK_DRAINED, .hello = {.host = "a", .launcher = LAUNCHER_SLURM}},
        {RANK_DRAINED, .hello = {.host = "c", .launcher = LAUNCHER_SLURM}, .address = "192.0.2.3"}};
    REQUIRE_OK(hosts_survey(&hosts, &(RankTable){.ranks = ranks, .count = 2}, 1, &(Argv){0}, true));
    check_srun(&hosts, "srun|--nodes=2|--ntasks-per-node=2|--overcommit|--nodelist|a,c");
    hosts_clear(&hosts);
}

static void a_spare_takes_the_place_of_a_lost_host(void)
{
    Hosts hosts = survey_one_a_node(RANK_SILENT);
    static const char *const allocation[] = {"a", "b", "bb", "c", "d"};
    for (size_t i = 0; i < COUNT_OF(allocation); i++) {
        bool taken = false;
        REQUIRE_OK(hosts_offer_spare(&hosts, allocation[i], &taken));
        CU_ASSERT(taken == (i == 2));
    }
    check_srun(&hosts, "srun|--nodes=3|--ntasks-per-node=1|--nodelist|a,c,bb");

    /* A spare on which no job starts gives way to the next. */
    CU_ASSERT(hosts_drop_suspect(&hosts) == hosts.items[3].name);
    bool taken = false;
    REQUIRE_OK(hosts_offer_spare(&hosts, "d", &taken));
    check_srun(&hosts, "srun|--nodes=3|--ntasks-per-node=1|--nodelist|a,c,d");
    hosts_clear(&hosts);
}

static void the_innermost_launcher_counts(void)
{
    REQUIRE(clearenv() == 0);
    REQUIRE(setenv("SLURM_PROCID", "0", 1) == 0); /* a batch script has this too */
    Origin origin = origin_read();
    CU_ASSERT(origin.launcher == LAUNCHER_OTHER && origin.rank == -1 && origin.size == -1);
    REQUIRE(setenv("SLURM_STEP_NUM_TASKS", "1", 1) == 0);
    origin = origin_read();
    CU_ASSERT(origin.launcher == LAUNCHER_SLURM && origin.rank == 0 && origin.size == 1);
    REQUIRE(setenv("MPI_LOCALRANKID", "3", 1) == 0 && setenv("PMI_ID", "3", 1) == 0);
    origin = origin_read();
    CU_ASSERT(origin.launcher == LAUNCHER_HYDRA && origin.rank == 3 && origin.size == -1);
}

static int connect_with(const Invitation *invitation, const char *token)
{
    const struct sockaddr_in place = {
        .sin_family = AF_INET,
        .sin_port = htons((uint16_t)strtol(invitation->loopback.port, NULL, 10)),
        .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    const int line = socket(AF_INET, SOCK_STREAM, 0);
    REQUIRE(connect(line, (const struct sockaddr *)&place, sizeof place) == 0);
    Hello hello = {0};
    (void)snprintf(hello.token, sizeof hello.token, "%s", token);
    protocol_send(line, &hello, sizeof hello);
    return line;
}

static void await_one(RankTable *table, RankState state)
{
    for (int tick = 0; tick < 400 && rank_table_count(table, state) == 0; tick++)
        (void)rank_table_listen(table, -1);
    CU_ASSERT(rank_table_count(table, state) == 1);
}

static void only_the_invited_count(void)
{
    Invitation invitation = {.token = "this job", .timeout = 0.3};
    Listener listener;
    RankTable table;
    REQUIRE_OK(listener_open(&listener, NULL, false, &invitation));
    CU_ASSERT(listener.sockets[1] < 0 && !invitation.network.port[0]);
    REQUIRE_OK(rank_table_open(&table, &listener, &invitation, 2));
    const int straggler = connect_with(&invitation, "an earlier job");
    const int mute = connect_with(&invitation, "this job");
    (void)close(connect_with(&invitation, "this job"));
    await_one(&table, RANK_CLOSED);
    await_one(&table, RANK_SILENT);
    CU_ASSERT(table.count == 2);
    (void)close(straggler);
    (void)close(mute);
    rank_table_close(&table);
    listener_close(&listener);
}

static void count_notice(void *count, const char *sentence)
{
    (void)sentence;
    ++*(int *)count;
}

/* A link is opened as the library loads, so the ranks of these tests are new copies of this
 * program. */
static int launch_self(const char *role, int *notices)
{
    char self[PATH_MAX] = "";
    REQUIRE(readlink("/proc/self/exe", self, sizeof self - 1) > 0);
    static const char launcher[] = "shift 2; PMI_RANK=0 \"$@\" & PMI_RANK=1 \"$@\" & wait";
    unit_write_file("launcher", launcher, sizeof launcher - 1);
    ftct_launch *launch = NULL;
    REQUIRE_OK(ftct_launch_create(&launch));
    REQUIRE_OK(ftct_launch_set(launch, "ranks", "2"));
    REQUIRE_OK(ftct_launch_set(launch, "replace", "yes"));
    REQUIRE_OK(ftct_launch_set(launch, "launcher", "sh launcher"));
    ftct_launch_set_notice(launch, count_notice, notices);
    int status = -1;
    CU_ASSERT(ftct_launch_run(launch, (const char *[]){self, role, NULL}, &status) == FTCT_OK);
    ftct_launch_free(launch);
    return status;
}

static int play(const char *role)
{
    if (link_earlier_jobs() > 0)
        return access("saw-who-died", F_OK) == 0 ? 0 : 1;
    link_set_busy(true);
    if (origin_read().rank == 0) {
        FILE *busy = fopen("busy", "w");
        if (!busy || fclose(busy) != 0)
            return 1;
        while (!link_draining())
            (void)usleep(1000);
        if (link_rank_has_died(1) && !link_rank_has_died(0))
            (void)!rename("busy", "saw-who-died");
        link_set_busy(false);
    }
    while (access("busy", F_OK) != 0)
        (void)usleep(1000);
    if (strcmp(role, "abandon") == 0)
        link_abandon();
    return 7; /* while busy, which otherwise counts as a death */
}

static void survivors_learn_who_died(void)
{
    int notices = 0;
    CU_ASSERT(launch_self("die", &notices) == 0 && notices > 0);
}

static void an_abandoned_job_is_not_repeated(void)
{
    int notices = 0;
    CU_ASSERT(launch_self("abandon", &notices) == 7 && notices == 0);
}

int main(int argc, char **argv)
{
    if (argc > 1 && link_directory())
        return play(argv[1]);
    const UnitTest tests[] = {
        UNIT_TEST(survivors_learn_who_died),
        UNIT_TEST(an_abandoned_job_is_not_repeated),
        UNIT_TEST(quotes_group_and_nothing_expands),
        UNIT_TEST(only_other_hosts_open_the_port),
        UNIT_TEST(a_lost_host_is_left_out),
        UNIT_TEST(the_first_host_to_die_is_the_suspect),
        UNIT_TEST(a_killed_rank_does_not_cost_its_host),
        UNIT_TEST(a_spare_takes_the_place_of_a_lost_host),
        UNIT_TEST(the_innermost_launcher_counts),
        UNIT_TEST(only_the_invited_count),
    };
    return unit_run("launch", tests, COUNT_OF(tests));
}
