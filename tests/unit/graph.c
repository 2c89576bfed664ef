/* Latches under contention, and what a transfer tells StarPU-MPI. */
#include "codelets/transfer.h"
#include "src/runtime/platform/platform.h"
#include "tests/unit/unit.h"

enum { THREADS = 4, TURNS = 20000 };

static Graph *idle_graph(void)
{
    static const int threads[] = {1};
    Graph *graph = NULL;
    REQUIRE_OK(graph_create(&(GraphSetting){.worker_count = 1, .threads = threads}, &graph));
    return graph;
}

static void *open_and_close(void *latch)
{
    for (int turn = 0; turn < TURNS; turn++) {
        latch_open(latch);
        latch_close(latch);
    }
    latch_close(latch);
    return NULL;
}

static void latches_close_when_all_is_counted_out(void)
{
    Graph *graph = idle_graph();
    Latch latches[2] = {{.graph = graph}, {.graph = graph}};
    pthread_t threads[THREADS];
    for (int i = 0; i < THREADS; i++)
        latch_open(&latches[i % 2]);
    CU_ASSERT(!latch_wait(&graph->everything, 0));
    for (int i = 0; i < THREADS; i++)
        REQUIRE(pthread_create(&threads[i], NULL, open_and_close, &latches[i % 2]) == 0);
    CU_ASSERT(latch_wait(&graph->everything, 60));
    CU_ASSERT(latch_is_closed(&latches[0]) && latch_is_closed(&latches[1]));
    for (int i = 0; i < THREADS; i++)
        REQUIRE(pthread_join(threads[i], NULL) == 0);
    graph_free(graph);
}

static ftct_status do_nothing(const void *arguments, void *const *buffers, Workspace *workspace)
{
    (void)arguments, (void)buffers, (void)workspace;
    return FTCT_OK;
}

static void note_end(void *ended, ftct_status status, double seconds)
{
    (void)seconds;
    latch_close(ended);
    CU_ASSERT(status == FTCT_OK);
}

static int sent_priority;

/* Stands in for StarPU's. */
int starpu_mpi_isend_detached_prio(starpu_data_handle_t data_handle, int dest,
                                   starpu_mpi_tag_t data_tag, int prio, MPI_Comm comm,
                                   void (*callback)(void *), void *arg)
{
    (void)data_handle, (void)dest, (void)data_tag, (void)comm;
    sent_priority = prio;
    callback(arg);
    return 0;
}

static void start(Platform *platform)
{
    static Cores cores;
    const Settings settings = {0};
    REQUIRE(setenv("XDG_CACHE_HOME", ".", 1) == 0);
    REQUIRE_OK(platform_open(MPI_COMM_NULL, platform));
    REQUIRE_OK(platform_check(platform, &settings));
    REQUIRE_OK(cores_claim(&(HostRanks){.communicator = MPI_COMM_NULL, .size = 1},
                           (CoreRequest){.wanted = 1}, &cores));
    REQUIRE_OK(platform_start(platform, &settings,
                              (PlatformRequest){.solver = &(ftct_solver){.name = "none"},
                                                .cores = &cores,
                                                .workers = 1}));
    cores_release(&cores);
}

static void tasks_need_no_lock_and_transfers_keep_their_priority(void)
{
    static TaskType type = TASK_TYPE(type, TASK_BLOCK, "nothing", do_nothing);
    static Platform platform;
    start(&platform);
    Graph *other = idle_graph();
    Latch tasks = {.graph = platform.graph}, ended = {.graph = other};
    Data data;
    REQUIRE_OK(data_create(&data, 1));

    latch_open(&tasks);
    latch_open(&ended);
    graph_lock(platform.graph);
    task_submit(&(TaskOptions){.latch = &tasks, .done = note_end, .context = &ended},
                &(Call){.type = &type, .arguments = "", .output = &data});
    CU_ASSERT(latch_wait(&ended, 60));
    graph_unlock(platform.graph);
    latch_close(&tasks);

    submit_transfer(&(TaskOptions){.latch = &tasks, .priority = 7}, &data,
                    (Address){.direction = SEND});
    CU_ASSERT(latch_wait(&tasks, 60) && sent_priority == 7);
    data_destroy(&data);
    platform_close(&platform);
    graph_free(other);
}

int main(void)
{
    const UnitTest tests[] = {UNIT_TEST(latches_close_when_all_is_counted_out),
                              UNIT_TEST(tasks_need_no_lock_and_transfers_keep_their_priority)};
    return unit_run("graph", tests, COUNT_OF(tests));
}
