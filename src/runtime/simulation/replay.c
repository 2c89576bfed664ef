#include "src/runtime/simulation/replay.h"

/* Nothing is linked, so SimGrid's headers are all that the build needs. */
#if !__has_include(<simgrid/engine.h>)

ftct_status replay_check(void)
{
    return ftct_fail(FTCT_BAD_INPUT, "this build cannot simulate; install SimGrid "
                                     "(libsimgrid-dev) and build again, or leave out --simulate");
}

ftct_status replay(Activities *graph, const char *platform, bool sets_model, double *seconds)
{
    (void)graph, (void)platform, (void)sets_model;
    *seconds = 0;
    return replay_check();
}

#else

#include <dlfcn.h>
#include <simgrid/actor.h>
#include <simgrid/engine.h>
#include <simgrid/host.h>
#include <simgrid/semaphore.h>
#include <simgrid/version.h>
#include <stdio.h>
#include <string.h>

#include "src/base/base.h"

/* From a task's end through both ranks' MPI threads, which nap while idle, to the next task. */
static const double HANDOVER_SECONDS = 6e-5;

/* Waits that are much shorter than that are not worth an event. */
static const double NEGLIGIBLE_SECONDS = 3e-6;

/* MPI sends a longer message only after the receiver has answered its announcement. */
static const double EAGER_BYTES = 65536;

/* A rank's messages share its link. Among thousands of ranks, SimGrid would take hours to work out
 * the shares, so there each rank sends one message at a time. */
enum { MOST_LANES = 32, LANES_OF_ALL_RANKS = 256 };

// clang-format off
#define SIMGRID_FUNCTIONS(F)                                                                      \
    F(simgrid_init) F(simgrid_load_platform) F(simgrid_run) F(simgrid_get_clock) F(sg_host_count) \
    F(sg_host_list) F(sg_host_get_name) F(sg_host_get_speed) F(sg_host_core_count)                \
    F(sg_host_get_route_latency) F(sg_host_sendto) F(sg_actor_init) F(sg_actor_set_data)          \
    F(sg_actor_start_) F(sg_actor_self_get_data) F(sg_actor_sleep_for) F(sg_sem_init)             \
    F(sg_sem_acquire) F(sg_sem_release)
// clang-format on

/* SimGrid is loaded only when it is used, so that ftct runs where it is not installed. */
#define DECLARE(name) __typeof__(name) *(name);
static struct {
    SIMGRID_FUNCTIONS(DECLARE)
} simgrid;

typedef struct {
    ActivityId first, last;
} Queue;

/* Queues in order of urgency, and the actors that wait for them. */
typedef struct {
    Queue queues[URGENCY_COUNT];
    sg_sem_t bell;
    int sleepers;
} Desk;

typedef struct Replay Replay;

typedef struct {
    Replay *replay;
    sg_host_t host;
    double slowness;
    Desk tasks, messages;
} Rank;

struct Replay {
    Activities *graph;
    Rank *ranks;
    Desk handovers; /* messages that have arrived; `amount` has become the time of their end */
    size_t unfinished;
    double end;
};

static void ring(Desk *desk)
{
    desk->sleepers--;
    simgrid.sg_sem_release(desk->bell);
}

static void enqueue(const Replay *replay, Desk *desk, ActivityId id)
{
    Activity *items = replay->graph->items;
    Queue *queue = &desk->queues[items[id].urgency];
    items[id].next = 0;
    *(queue->first ? &items[queue->last].next : &queue->first) = id;
    queue->last = id;
}

/* Waits for an activity. Gives 0 once all have ended. */
static ActivityId dequeue(const Replay *replay, Desk *desk)
{
    while (replay->unfinished > 0) {
        for (Queue *queue = desk->queues; queue < desk->queues + URGENCY_COUNT; queue++) {
            const ActivityId id = queue->first;
            if (id != 0) {
                queue->first = replay->graph->items[id].next;
                return id;
            }
        }
        desk->sleepers++;
        simgrid.sg_sem_acquire(desk->bell);
    }
    return 0;
}

static Desk *desk_of(const Replay *replay, const Activity *activity)
{
    Rank *rank = &replay->ranks[activity->rank];
    return activity->receiver < 0 ? &rank->tasks : &rank->messages;
}

static void hand_in(const Replay *replay, Desk *desk, ActivityId id)
{
    enqueue(replay, desk, id);
    if (desk->sleepers > 0)
        ring(desk);
}

static void close_desk(Desk *desk)
{
    while (desk->sleepers > 0)
        ring(desk);
}

static void finish(Replay *replay, ActivityId id)
{
    const Activities *graph = replay->graph;
    for (uint32_t i = graph->items[id].first_successor; i != 0; i = graph->successors[i].next) {
        const ActivityId later = graph->successors[i].activity;
        if (--graph->items[later].awaited == 0)
            hand_in(replay, desk_of(replay, &graph->items[later]), later);
    }
    if (--replay->unfinished > 0)
        return;
    replay->end = simgrid.simgrid_get_clock();
    close_desk(&replay->handovers);
    for (int rank = 0; rank < graph->ranks; rank++) {
        close_desk(&replay->ranks[rank].tasks);
        close_desk(&replay->ranks[rank].messages);
    }
}

static void work(int argc, char **argv)
{
    Rank *rank = simgrid.sg_actor_self_get_data();
    (void)argc, (void)argv;
    for (ActivityId id = 0; (id = dequeue(rank->replay, &rank->tasks)) != 0;) {
        simgrid.sg_actor_sleep_for(rank->replay->graph->items[id].amount * rank->slowness);
        finish(rank->replay, id);
    }
}

static void send(int argc, char **argv)
{
    Rank *rank = simgrid.sg_actor_self_get_data();
    Replay *replay = rank->replay;
    (void)argc, (void)argv;
    for (ActivityId id = 0; (id = dequeue(replay, &rank->messages)) != 0;) {
        Activity *message = &replay->graph->items[id];
        sg_host_t receiver = replay->ranks[message->receiver].host;
        const double handshake = 2 * simgrid.sg_host_get_route_latency(rank->host, receiver);
        if (message->amount > EAGER_BYTES && handshake > NEGLIGIBLE_SECONDS)
            simgrid.sg_actor_sleep_for(handshake);
        simgrid.sg_host_sendto(rank->host, receiver, message->amount);
        message->amount = simgrid.simgrid_get_clock() + HANDOVER_SECONDS;
        hand_in(replay, &replay->handovers, id);
    }
}

/* All handovers take the same time, so they end in the order in which they begin. */
static void hand_over(int argc, char **argv)
{
    Replay *replay = ((Rank *)simgrid.sg_actor_self_get_data())->replay;
    (void)argc, (void)argv;
    for (ActivityId id = 0; (id = dequeue(replay, &replay->handovers)) != 0;) {
        const double left = replay->graph->items[id].amount - simgrid.simgrid_get_clock();
        if (left > NEGLIGIBLE_SECONDS)
            simgrid.sg_actor_sleep_for(left);
        finish(replay, id);
    }
}

static void start_actor(Rank *rank, xbt_main_func_t code)
{
    sg_actor_t actor = simgrid.sg_actor_init("ftct", rank->host);
    simgrid.sg_actor_set_data(actor, rank);
    simgrid.sg_actor_start_(actor, code, 0, NULL);
}

static ftct_status load_simgrid(void)
{
    char name[64];
    char patch[16] = "";
    if (SIMGRID_VERSION_PATCH > 0)
        (void)snprintf(patch, sizeof patch, ".%d", SIMGRID_VERSION_PATCH);
    (void)snprintf(name, sizeof name, "libsimgrid.so.%d.%d%s", SIMGRID_VERSION_MAJOR,
                   SIMGRID_VERSION_MINOR, patch);
    void *library = dlopen(name, RTLD_NOW | RTLD_GLOBAL);
    bool complete = library != NULL;
#define LOAD(name) complete = complete && (*(void **)&simgrid.name = dlsym(library, #name));
    SIMGRID_FUNCTIONS(LOAD)
    if (!complete)
        return ftct_fail(FTCT_BAD_INPUT,
                         "cannot load SimGrid (%s); install it (libsimgrid-dev), or add its "
                         "directory to LD_LIBRARY_PATH",
                         dlerror());
    return FTCT_OK;
}

static int by_name(const void *left, const void *right)
{
    return strverscmp(simgrid.sg_host_get_name(*(const sg_host_t *)left),
                      simgrid.sg_host_get_name(*(const sg_host_t *)right));
}

/* Ranks take the hosts in the order of their names. Where those are too few, neighbours share. */
static ftct_status place_ranks(Replay *replay, const char *platform)
{
    const size_t count = simgrid.sg_host_count(), ranks = (size_t)replay->graph->ranks;
    sg_host_t *hosts = simgrid.sg_host_list();
    qsort(hosts, count, sizeof(sg_host_t), by_name);
    const size_t sharing = count > 0 ? (ranks - 1) / count + 1 : 1;
    double fastest = 0;
    size_t placed = 0;
    for (size_t i = 0; i < count && placed < ranks; i++) {
        const size_t cores = (size_t)simgrid.sg_host_core_count(hosts[i]);
        fastest = MAX(fastest, simgrid.sg_host_get_speed(hosts[i]));
        for (size_t core = 0; core < MIN(cores, sharing) && placed < ranks; core++)
            replay->ranks[placed++] = (Rank){.replay = replay, .host = hosts[i]};
    }
    free(hosts);
    if (placed < ranks)
        return ftct_fail(FTCT_BAD_INPUT,
                         "the %zu hosts of %s have cores for only %zu ranks; add hosts to it, or "
                         "give fewer --ranks",
                         count, platform, placed);
    for (Rank *rank = replay->ranks; rank < replay->ranks + ranks; rank++)
        rank->slowness = fastest / simgrid.sg_host_get_speed(rank->host);
    return FTCT_OK;
}

static void start_simgrid(const char *platform, bool sets_model)
{
    /* SimGrid's own choice models TCP across the internet, with 13 times the latency. */
    char words[][40] = {"ftct",
                        "--log=root.thresh:error",
                        "--log=root.fmt:%m%n",
                        "--cfg=contexts/stack-size:64",
                        "--cfg=contexts/guard-size:0",
                        "--cfg=network/model:CM02",
                        "--cfg=network/crosstraffic:0",
                        "--cfg=network/TCP-gamma:0"};
    int count = (int)COUNT_OF(words) - (sets_model ? 3 : 0);
    char *arguments[COUNT_OF(words) + 1] = {0};
    for (int i = 0; i < count; i++)
        arguments[i] = words[i];
    simgrid.simgrid_init(&count, arguments);
    simgrid.simgrid_load_platform(platform);
}

static void start_ranks(Replay *replay)
{
    const Activities *graph = replay->graph;
    const int lanes = MAX(MIN(LANES_OF_ALL_RANKS / graph->ranks, MOST_LANES), 1);
    replay->handovers.bell = simgrid.sg_sem_init(0);
    start_actor(replay->ranks, hand_over);
    for (Rank *rank = replay->ranks; rank < replay->ranks + graph->ranks; rank++) {
        rank->tasks.bell = simgrid.sg_sem_init(0);
        rank->messages.bell = simgrid.sg_sem_init(0);
        start_actor(rank, work);
        for (int lane = 0; lane < lanes; lane++)
            start_actor(rank, send);
    }
    for (ActivityId id = 1; id <= graph->count; id++)
        if (graph->items[id].awaited == 0)
            enqueue(replay, desk_of(replay, &graph->items[id]), id);
}

ftct_status replay_check(void)
{
    return FTCT_OK;
}

ftct_status replay(Activities *graph, const char *platform, bool sets_model, double *seconds)
{
    Replay state = {.graph = graph, .unfinished = graph->count};
    FTCT_TRY(load_simgrid());
    FTCT_TRY(ALLOCATE(state.ranks, (size_t)graph->ranks));
    start_simgrid(platform, sets_model);
    ftct_status status = place_ranks(&state, platform);
    if (status == FTCT_OK) {
        start_ranks(&state);
        simgrid.simgrid_run();
    }
    free(state.ranks);
    *seconds = state.end;
    if (status == FTCT_OK && state.unfinished > 0)
        status = ftct_fail(FTCT_BAD_INPUT,
                           "the round never ends on %s; take out its failures of hosts and links",
                           platform);
    return status;
}

#endif
