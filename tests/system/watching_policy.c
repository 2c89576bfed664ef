/* A scheduling policy that prints what it can read of each task, and runs them as they come. */
#include <ftct.h>
#include <pthread.h>
#include <starpu.h>
#include <stdio.h>

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct starpu_task_list ready;

static void begin(unsigned context)
{
    (void)context;
    starpu_task_list_init(&ready);
}

static int push(struct starpu_task *task)
{
    pthread_mutex_lock(&lock);
    (void)fprintf(stderr, "task %s %s grid %lld round %lld priority %d seconds %g\n",
                  ftct_task_kind(task), ftct_task_label(task), (long long)ftct_task_grid(task),
                  (long long)ftct_task_round(task), task->priority,
                  ftct_task_predicted_seconds(task));
    starpu_task_list_push_back(&ready, task);
    starpu_push_task_end(task);
    pthread_mutex_unlock(&lock);
    starpu_wake_all_blocked_workers();
    return 0;
}

static struct starpu_task *pop(unsigned context)
{
    (void)context;
    pthread_mutex_lock(&lock);
    struct starpu_task *task =
        starpu_task_list_empty(&ready) ? NULL : starpu_task_list_pop_front(&ready);
    pthread_mutex_unlock(&lock);
    return task;
}

FTCT_API struct starpu_sched_policy **starpu_get_sched_lib_policies(void);
struct starpu_sched_policy **starpu_get_sched_lib_policies(void)
{
    static struct starpu_sched_policy watching = {.policy_name = "watching",
                                                  .init_sched = begin,
                                                  .push_task = push,
                                                  .pop_task = pop,
                                                  .worker_type = STARPU_WORKER_LIST};
    static struct starpu_sched_policy unfinished = {.policy_name = "unfinished"};
    static struct starpu_sched_policy *policies[] = {&watching, &unfinished, NULL};
    return policies;
}
