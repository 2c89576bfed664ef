/* A StarPU scheduling policy that starts the longest grids first, so that the short ones fill the
 * gaps at the end of a round. It learns each grid's time from the round before. */
#include <ftct.h>
#include <math.h>
#include <pthread.h>
#include <starpu.h>
#include <string.h>

enum { MOST_GRIDS = 1 << 16 };

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct starpu_task_list ready;
static struct {
    int64_t round;
    double seconds; /* of its blocks in that round */
} past[MOST_GRIDS];
static double started[STARPU_NMAXWORKERS];

/* A grid's round begins with a fill or a sample. Any other task carries on what has begun. */
static double urgency(const struct starpu_task *task)
{
    const char *kind = ftct_task_kind(task);
    if (!kind || (strcmp(kind, "fill") != 0 && strcmp(kind, "sample") != 0))
        return INFINITY;
    const int64_t grid = ftct_task_grid(task);
    const bool measured = grid >= 0 && grid < MOST_GRIDS && past[grid].round > 0;
    return measured ? past[grid].seconds : ftct_task_predicted_seconds(task);
}

static void begin(unsigned context)
{
    (void)context;
    starpu_task_list_init(&ready);
    memset(past, 0, sizeof past); /* a study starts the policy anew for each run */
}

/* StarPU calls this when all that a task needs is ready. */
static int push(struct starpu_task *task)
{
    pthread_mutex_lock(&lock);
    starpu_task_list_push_back(&ready, task);
    starpu_push_task_end(task);
    pthread_mutex_unlock(&lock);
    starpu_wake_all_blocked_workers();
    return 0;
}

/* An idle worker calls this again and again. */
static struct starpu_task *pop(unsigned context)
{
    (void)context;
    pthread_mutex_lock(&lock);
    struct starpu_task *best = starpu_task_list_front(&ready);
    for (struct starpu_task *task = best; task; task = starpu_task_list_next(task))
        if (urgency(task) > urgency(best))
            best = task;
    if (best)
        starpu_task_list_erase(&ready, best);
    pthread_mutex_unlock(&lock);
    started[starpu_worker_get_id()] = starpu_timing_now();
    return best;
}

static void learn(struct starpu_task *task, unsigned context)
{
    (void)context;
    const int64_t grid = ftct_task_grid(task), round = ftct_task_round(task);
    if (grid < 0 || grid >= MOST_GRIDS || strcmp(ftct_task_kind(task), "block") != 0)
        return;
    const double seconds = 1e-6 * (starpu_timing_now() - started[starpu_worker_get_id()]);
    pthread_mutex_lock(&lock);
    past[grid].seconds = seconds + (past[grid].round == round ? past[grid].seconds : 0);
    past[grid].round = round;
    pthread_mutex_unlock(&lock);
}

struct starpu_sched_policy **starpu_get_sched_lib_policies(void);
struct starpu_sched_policy **starpu_get_sched_lib_policies(void)
{
    static struct starpu_sched_policy policy = {.policy_name = "longest-first",
                                                .init_sched = begin,
                                                .push_task = push,
                                                .pop_task = pop,
                                                .post_exec_hook = learn,
                                                .worker_type = STARPU_WORKER_LIST};
    static struct starpu_sched_policy *policies[] = {&policy, NULL};
    return policies;
}
