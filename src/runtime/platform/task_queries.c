/* The public view of a task, for schedulers. */
#include "codelets/task.h"
#include "ftct/scheduler.h"

const char *ftct_task_kind(const struct starpu_task *task)
{
    TaskFacts facts;
    return task_facts(task, &facts) ? task_kind_name(facts.kind) : NULL;
}

int64_t ftct_task_grid(const struct starpu_task *task)
{
    TaskFacts facts;
    return task_facts(task, &facts) ? (int64_t)facts.grid - 1 : -1;
}

const char *ftct_task_label(const struct starpu_task *task)
{
    TaskFacts facts;
    return task_facts(task, &facts) ? facts.options->label : NULL;
}

int64_t ftct_task_round(const struct starpu_task *task)
{
    TaskFacts facts;
    return task_facts(task, &facts) ? facts.options->round : 0;
}

double ftct_task_predicted_seconds(const struct starpu_task *task)
{
    TaskFacts facts;
    return task_facts(task, &facts)
               ? graph_predict_seconds(facts.options->latch->graph, facts.kind, facts.work)
               : 0;
}
