/* Rank 1 sends 8 values to rank 0, which expects as many as the argument says. It is waiting for
 * them before they leave, which is the order in which MPI and StarPU notice nothing. */
#include "ftct/run.h"
#include "src/base/base.h"
#include "src/base/parse.h"
#include "src/runtime/platform/platform.h"

static ftct_status exchange(Communicator *comm, size_t expected)
{
    double values[16] = {0};
    const bool sends = comm->rank == 1;
    const TaskOptions options = {.latch = &comm->messages};
    Latch arrived = {.graph = comm->messages.graph};
    if (!sends)
        submit_byte_transfer(&(TaskOptions){.latch = &arrived}, values, expected * sizeof *values,
                             comm_address(comm, RECEIVE, 1, CHANNEL_STREAM, 0));
    FTCT_TRY(comm_agree(comm, FTCT_OK));
    if (sends)
        submit_byte_transfer(&options, values, 8 * sizeof *values,
                             comm_address(comm, SEND, 0, CHANNEL_STREAM, 0));
    FTCT_TRY(comm_settle(comm));
    return comm_agree(comm, FTCT_OK);
}

static ftct_status start_and_exchange(Platform *platform, const char *expected)
{
    const Settings settings = {0};
    int64_t count = 0;
    HostRanks host;
    Cores cores;
    FTCT_TRY(ftct_start());
    FTCT_TRY(parse_integer("the count", expected, 1, 16, &count));
    FTCT_TRY(platform_open(MPI_COMM_WORLD, platform));
    FTCT_TRY(platform_check(platform, &settings));
    FTCT_TRY(host_ranks_open(MPI_COMM_WORLD, &host));
    FTCT_TRY(cores_claim(&host, (CoreRequest){.wanted = 1}, &cores));
    const ftct_status status =
        platform_start(platform, &settings,
                       (PlatformRequest){.ranks = MPI_COMM_WORLD,
                                         .solver = &(ftct_solver){.name = "none"},
                                         .cores = &cores,
                                         .workers = 1});
    cores_release(&cores);
    host_ranks_close(&host);
    return status == FTCT_OK ? exchange(&platform->comm, (size_t)count) : status;
}

int main(int argc, char **argv)
{
    Platform platform = {0};
    const ftct_status status = start_and_exchange(&platform, argc > 1 ? argv[1] : "");
    printf("%s\n", status == FTCT_OK ? "agreed" : ftct_message());
    platform_close(&platform);
    ftct_finish();
    return 0;
}
